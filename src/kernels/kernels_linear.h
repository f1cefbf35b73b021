// The kernels of linear algebra. Included by kernels_body.h.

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
