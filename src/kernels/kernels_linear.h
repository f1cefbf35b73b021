// The kernels of linear algebra. Included by kernels_body.h.

// Two packs of a linear combination at once, which halves the loads of its terms.
inline void combination_at(Arrays arrays, const Term* terms, int count, int i, Pack& low,
                           Pack& high) {
  low = high = Pack{};
  for (int k = 0; k < count; ++k) {
    const double* source = arrays[terms[k].array] + i;
    low += terms[k].coefficient * load<Pack>(source);
    high += terms[k].coefficient * load<Pack>(source + kWidth);
  }
}

// Calls use(i, pack) for each pack of a linear combination.
template <typename Use>
inline void for_combination(Arrays arrays, const Term* terms, int count, int n, const Use use) {
  int i = 0;
  // Four sums at once hide the latency of addition.
  for (; i + 4 * kWidth <= n; i += 4 * kWidth) {
    Pack a{};
    Pack b{};
    Pack c{};
    Pack d{};
    for (int k = 0; k < count; ++k) {
      const double* source = arrays[terms[k].array] + i;
      a += terms[k].coefficient * load<Pack>(source);
      b += terms[k].coefficient * load<Pack>(source + kWidth);
      c += terms[k].coefficient * load<Pack>(source + 2 * kWidth);
      d += terms[k].coefficient * load<Pack>(source + 3 * kWidth);
    }
    use(i, a);
    use(i + kWidth, b);
    use(i + 2 * kWidth, c);
    use(i + 3 * kWidth, d);
  }
  if (i == n) return;
  Pack low;
  Pack high;
  combination_at(arrays, terms, count, i, low, high);
  use(i, low);
  use(i + kWidth, high);
}

// The uses are classes, since a lambda is not compiled for the target of the code around it.
struct StorePack {
  double* out;
  void operator()(int i, Pack pack) const { store(out + i, pack); }
};

struct ApplyRow {
  RowEffect effect;
  double* row;
  double* variances;
  double* residuals;
  void operator()(int i, Pack pack) const {
    pack *= effect.unit;
    store(row + i, pack);
    store(variances + i, load<Pack>(variances + i) + effect.sign * (pack * pack));
    store(residuals + i, load<Pack>(residuals + i) + effect.slope * pack);
  }
};

inline void combine(Arrays arrays, const Term* terms, int count, double* out, int n) {
  for_combination(arrays, terms, count, n, StorePack{out});
}

inline void regress(Arrays arrays, const Term* terms, int count, RowEffect effect, double* row,
                    double* variances, double* residuals, int n) {
  for_combination(arrays, terms, count, n, ApplyRow{effect, row, variances, residuals});
}

inline void add_square(Arrays arrays, const Term* terms, int count, double* out, int n) {
  for (int i = 0; i < n; i += 2 * kWidth) {
    Pack low;
    Pack high;
    combination_at(arrays, terms, count, i, low, high);
    store(out + i, load<Pack>(out + i) + low * low);
    store(out + i + kWidth, load<Pack>(out + i + kWidth) + high * high);
  }
}

inline void negated_quotients(Arrays sums, const int* slots, int count, const double* divisor,
                              Arrays out, int n) {
  for (int i = 0; i < n; i += 2 * kWidth) {
    const Pack low = -1 / load<Pack>(divisor + i);
    const Pack high = -1 / load<Pack>(divisor + i + kWidth);
    for (int k = 0; k < count; ++k) {
      const double* source = sums[slots[k]] + i;
      store(out[k] + i, low * load<Pack>(source));
      store(out[k] + i + kWidth, high * load<Pack>(source + kWidth));
    }
  }
}

inline void add_products(Arrays factors, const Product* products, int count, Arrays sums, int n) {
  for (int k = 0; k < count; ++k) {
    const double* left = factors[products[k].left];
    const double* right = factors[products[k].right];
    double* sum = sums[products[k].sum];
    const bool starts_sum = products[k].starts_sum;
    for (int i = 0; i < n; i += 2 * kWidth) {
      Pack low = load<Pack>(left + i) * load<Pack>(right + i);
      Pack high = load<Pack>(left + i + kWidth) * load<Pack>(right + i + kWidth);
      if (!starts_sum) {
        low += load<Pack>(sum + i);
        high += load<Pack>(sum + i + kWidth);
      }
      store(sum + i, low);
      store(sum + i + kWidth, high);
    }
  }
}

inline void multiply(const double* a, const double* b, double* out, int n) {
  for (int i = 0; i < n; i += kWidth) store(out + i, load<Pack>(a + i) * load<Pack>(b + i));
}

// Takes four arrays at once, and repeats the last to make up the number. Each has four running sums
// whatever the width, so that rounding does not depend on it.
inline void inner_products(Arrays arrays, const int* indices, int count, const double* x,
                           double* out, int n) {
  for (int first = 0; first < count; first += 4) {
    const double* sources[4];
    for (int k = 0; k < 4; ++k) {
      sources[k] = arrays[indices[first + k < count ? first + k : count - 1]];
    }
    double sums[4] = {};
    for (int start = 0; start < 4; start += kWidth) {
      Pack a{};
      Pack b{};
      Pack c{};
      Pack d{};
      for (int i = start; i < n; i += 4) {
        const auto value = load<Pack>(x + i);
        a += value * load<Pack>(sources[0] + i);
        b += value * load<Pack>(sources[1] + i);
        c += value * load<Pack>(sources[2] + i);
        d += value * load<Pack>(sources[3] + i);
      }
      for (int lane = 0; lane < kWidth; ++lane) {
        sums[0] += a[lane];
        sums[1] += b[lane];
        sums[2] += c[lane];
        sums[3] += d[lane];
      }
    }
    for (int k = 0; k < 4 && first + k < count; ++k) out[first + k] = sums[k];
  }
}

// The running sums of one array's products with two others.
struct ProductPair {
  Pack first{};
  Pack second{};
};

inline void add_to_pair(ProductPair& sums, Pack value, Pack first, Pack second) {
  sums.first += value * first;
  sums.second += value * second;
}

// Four arrays by two at once, and otherwise as inner_products().
inline void cross_products(Arrays left, int left_count, Arrays right, int right_count, Arrays out,
                           int n) {
  for (int a = 0; a < left_count; a += 4) {
    const double* sources[4];
    for (int k = 0; k < 4; ++k) sources[k] = left[smaller(a + k, left_count - 1)];
    for (int b = 0; b < right_count; b += 2) {
      const int next = smaller(b + 1, right_count - 1);
      const double* first = right[b];
      const double* second = right[next];
      double sums[4][2] = {};
      for (int start = 0; start < 4; start += kWidth) {
        ProductPair w;
        ProductPair x;
        ProductPair y;
        ProductPair z;
        for (int i = start; i < n; i += 4) {
          const auto one = load<Pack>(first + i);
          const auto other = load<Pack>(second + i);
          add_to_pair(w, load<Pack>(sources[0] + i), one, other);
          add_to_pair(x, load<Pack>(sources[1] + i), one, other);
          add_to_pair(y, load<Pack>(sources[2] + i), one, other);
          add_to_pair(z, load<Pack>(sources[3] + i), one, other);
        }
        const ProductPair pairs[4] = {w, x, y, z};
        for (int k = 0; k < 4; ++k) {
          for (int lane = 0; lane < kWidth; ++lane) {
            sums[k][0] += pairs[k].first[lane];
            sums[k][1] += pairs[k].second[lane];
          }
        }
      }
      for (int k = 0; k < 4 && a + k < left_count; ++k) {
        out[b][a + k] = sums[k][0];
        out[next][a + k] = sums[k][1];
      }
    }
  }
}

inline void add_multiples(Arrays arrays, const Term* terms, int count, const double* x, int n) {
  for (int k = 0; k < count; ++k) {
    double* out = arrays[terms[k].array];
    const Pack coefficient = filled(terms[k].coefficient);
    for (int i = 0; i < n; i += 2 * kWidth) {
      store(out + i, load<Pack>(out + i) + coefficient * load<Pack>(x + i));
      store(out + i + kWidth,
            load<Pack>(out + i + kWidth) + coefficient * load<Pack>(x + i + kWidth));
    }
  }
}

inline double least(const double* values, int n) {
  Pack low = filled(kInfinity);
  Pack high = low;
  for (int i = 0; i < n; i += 2 * kWidth) {
    low = smaller(load<Pack>(values + i), low);
    high = smaller(load<Pack>(values + i + kWidth), high);
  }
  low = smaller(low, high);
  double result = kInfinity;
  for (int lane = 0; lane < kWidth; ++lane) {
    if (low[lane] < result) result = low[lane];
  }
  return result;
}

// Two packs of one column of a matrix, held in registers while terms are added to them.
struct ColumnTile {
  Pack low;
  Pack high;
};

inline void add_to_tile(ColumnTile& tile, const ColumnTile& source, Pack coefficient) {
  tile.low += coefficient * source.low;
  tile.high += coefficient * source.high;
}

inline ColumnTile load_tile(const double* source) {
  return {load<Pack>(source), load<Pack>(source + kWidth)};
}

inline void store_tile(double* target, const ColumnTile& tile) {
  store(target, tile.low);
  store(target + kWidth, tile.high);
}

inline void update_triangle(Arrays arrays, const Term* terms, int count, Arrays matrix, int n) {
  const double* sources[kMaxUpdateRank];
  Pack coefficients[kMaxUpdateRank][4];
  for (int k = 0; k < count; ++k) sources[k] = arrays[terms[k].array];
  for (int j = 0; j < n; j += 4) {
    for (int k = 0; k < count; ++k) {
      for (int c = 0; c < 4; ++c) {
        coefficients[k][c] = filled(terms[k].coefficient * sources[k][j + c]);
      }
    }
    for (int i = j / kVectorStep * kVectorStep; i < n; i += 2 * kWidth) {
      ColumnTile a = load_tile(matrix[j] + i);
      ColumnTile b = load_tile(matrix[j + 1] + i);
      ColumnTile c = load_tile(matrix[j + 2] + i);
      ColumnTile d = load_tile(matrix[j + 3] + i);
      for (int k = 0; k < count; ++k) {
        const ColumnTile source = load_tile(sources[k] + i);
        add_to_tile(a, source, coefficients[k][0]);
        add_to_tile(b, source, coefficients[k][1]);
        add_to_tile(c, source, coefficients[k][2]);
        add_to_tile(d, source, coefficients[k][3]);
      }
      store_tile(matrix[j] + i, a);
      store_tile(matrix[j + 1] + i, b);
      store_tile(matrix[j + 2] + i, c);
      store_tile(matrix[j + 3] + i, d);
    }
  }
}

// Whole packs are stored, so that they can be loaded again at once.
inline void symmetric_column(Arrays matrix, int k, double* out, int n) {
  const int block = k / kWidth * kWidth;
  for (int i = 0; i < block; i += kWidth)
    store(out + i, load_strided(matrix[i] + k, matrix.stride));
  const Pack above = load_strided(matrix[block] + k, matrix.stride);
  store(out + block, lane_numbers() < k - block ? above : load<Pack>(matrix[k] + block));
  for (int i = block + kWidth; i < n; i += kWidth) store(out + i, load<Pack>(matrix[k] + i));
}

inline void rotate(double cosine, double sine, double* a, double* b, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const auto first = load<Pack>(a + i);
    const auto second = load<Pack>(b + i);
    store(a + i, cosine * first + sine * second);
    store(b + i, cosine * second - sine * first);
  }
}

inline void add_scaled_square(double coefficient, const double* x, double* out, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const auto value = load<Pack>(x + i);
    store(out + i, load<Pack>(out + i) + coefficient * (value * value));
  }
}
