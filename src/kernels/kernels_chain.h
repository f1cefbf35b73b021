// The linear algebra in which a dense chain spends its time. It takes vectors of up to eight.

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
  if (i + 2 * kWidth <= n) {
    Pack low;
    Pack high;
    combination_at(arrays, terms, count, i, low, high);
    use(i, low);
    use(i + kWidth, high);
    i += 2 * kWidth;
  }
  if (i == n) return;
  Pack last{};
  for (int k = 0; k < count; ++k)
    last += terms[k].coefficient * load<Pack>(arrays[terms[k].array] + i);
  use(i, last);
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

// The running sums of one array's products with two others.
struct ProductPair {
  Pack first{};
  Pack second{};
};

inline void add_to_pair(ProductPair& sums, Pack value, Pack first, Pack second) {
  sums.first += value * first;
  sums.second += value * second;
}

// Takes four arrays by two at once, and repeats the last to make up the number. Each product has
// eight running sums whatever the width, so that rounding does not depend on it.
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
      for (int start = 0; start < kVectorStep; start += kWidth) {
        ProductPair w;
        ProductPair x;
        ProductPair y;
        ProductPair z;
        for (int i = start; i < n; i += kVectorStep) {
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

// One or two packs of a column of a matrix, held in registers while terms are added to them.
template <int kPacks>
struct ColumnTile {
  explicit ColumnTile(const double* source)
      : low(load<Pack>(source)), high(load<Pack>(source + (kPacks - 1) * kWidth)) {}
  void add(const ColumnTile& source, Pack coefficient) {
    low += coefficient * source.low;
    if (kPacks == 2) high += coefficient * source.high;
  }
  void put(double* target) const {
    store(target, low);
    if (kPacks == 2) store(target + kWidth, high);
  }

  Pack low;
  Pack high;
};

// Adds the terms to four columns, from row i. Each term has kVectorStep coefficients.
template <int kPacks>
inline void update_tiles(const double* const* sources, const double* coefficients, int count,
                         Arrays columns, int i) {
  ColumnTile<kPacks> a(columns[0] + i);
  ColumnTile<kPacks> b(columns[1] + i);
  ColumnTile<kPacks> c(columns[2] + i);
  ColumnTile<kPacks> d(columns[3] + i);
  for (int k = 0; k < count; ++k, coefficients += kVectorStep) {
    const ColumnTile<kPacks> source(sources[k] + i);
    a.add(source, filled(coefficients[0]));
    b.add(source, filled(coefficients[1]));
    c.add(source, filled(coefficients[2]));
    d.add(source, filled(coefficients[3]));
  }
  a.put(columns[0] + i);
  b.put(columns[1] + i);
  c.put(columns[2] + i);
  d.put(columns[3] + i);
}

// Eight columns go down together, so that the second four find the terms in the nearest cache.
inline void update_triangle(Arrays arrays, const Term* terms, int count, Arrays matrix, int n) {
  const double* sources[kMaxUpdateRank];
  double coefficients[kMaxUpdateRank][kVectorStep];
  for (int k = 0; k < count; ++k) sources[k] = arrays[terms[k].array];
  for (int j = 0; j < n; j += kVectorStep) {
    for (int k = 0; k < count; ++k) {
      for (int c = 0; c < kVectorStep; c += kWidth) {
        store(&coefficients[k][c], terms[k].coefficient * load<Pack>(sources[k] + j + c));
      }
    }
    const int end = smaller(n - j, kVectorStep);
    for (int i = j; i < n; i += 2 * kWidth) {
      for (int c = 0; c < end; c += 4) {
        const Arrays columns{matrix[j + c], matrix.stride};
        i + kWidth < n ? update_tiles<2>(sources, &coefficients[0][c], count, columns, i)
                       : update_tiles<1>(sources, &coefficients[0][c], count, columns, i);
      }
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
