// The bodies of the kernels that kernels.h describes, for any width of vector. This file is
// included once for each width, inside an unnamed namespace that defines kWidth, Pack, Words,
// root(), lane_flags() and look_up_pairs().

template <typename Value>
inline Value load(const void* source) {
  Value value;
  std::memcpy(&value, source, sizeof value);
  return value;
}

template <typename Value>
inline void store(void* target, Value value) {
  std::memcpy(target, &value, sizeof value);
}

inline Pack filled(double value) { return value - Pack{}; }

inline Pack smaller(Pack a, Pack b) { return a < b ? a : b; }

inline Words rotate_left(Words x, int by) { return (x << by) | (x >> (64 - by)); }

// Uniform on [1, 2).
inline Pack one_plus_uniform(Words bits) {
  return reinterpret_cast<Pack>((bits >> 12) | 0x3FF0000000000000U);
}

// Appends start + lane to the list, for each lane in which `passed` is false.
template <typename Mask>
inline int list_failures(Mask passed, int start, int* list, int count) {
  unsigned failed = lane_flags(reinterpret_cast<Words>(passed)) ^ ((1U << kWidth) - 1);
  for (; failed != 0; failed &= failed - 1) list[count++] = start + __builtin_ctz(failed);
  return count;
}

inline void random_bits(GeneratorState& state, std::uint64_t* out, int n) {
  for (int lane = 0; lane < 4; lane += kWidth) {
    auto a = load<Words>(&state[lane]);
    auto b = load<Words>(&state[lane + 4]);
    auto c = load<Words>(&state[lane + 8]);
    auto d = load<Words>(&state[lane + 12]);
    for (int i = lane; i < n; i += 4) {
      store(out + i, rotate_left(a + d, 23) + a);
      const Words shifted = b << 17;
      c ^= a;
      d ^= b;
      b ^= c;
      a ^= d;
      c ^= shifted;
      d = rotate_left(d, 45);
    }
    store(&state[lane], a);
    store(&state[lane + 4], b);
    store(&state[lane + 8], c);
    store(&state[lane + 12], d);
  }
}

inline int quick_normals(const std::uint64_t* bits, const double* widths, double* out,
                         int* doubtful, int n) {
  int count = 0;
  for (int i = 0; i < n; i += kWidth) {
    Pack width;
    Pack width_above;
    look_up_pairs(widths, bits + i, kZigguratLayers - 1, width, width_above);
    const Pack x = (2 * one_plus_uniform(load<Words>(bits + i)) - 3) * width;
    store(out + i, x);
    const auto size = reinterpret_cast<Pack>(reinterpret_cast<Words>(x) & 0x7FFFFFFFFFFFFFFFU);
    count = list_failures(size < width_above, i, doubtful, count);
  }
  return count;
}

// With t = normal / sqrt(9 d), the log of the acceptance probability is -3 d times the integral of
// s^3 / (1 + s) from 0 to t, which is at least -3 d t^4 / (4 min(1, 1 + t)). This bound settles
// nearly every draw that will be accepted, without a logarithm.
inline int quick_root_gammas(const std::uint64_t* bits, const double* normals, double d,
                             double scale, double* out, int* doubtful, int n) {
  const double spread = 1 / std::sqrt(9 * d);
  const double factor = scale * std::sqrt(d);
  int count = 0;
  for (int i = 0; i < n; i += kWidth) {
    const Pack t = spread * load<Pack>(normals + i);
    const Pack v = 1 + t;
    const Pack slack = (2 - one_plus_uniform(load<Words>(bits + i))) * smaller(v, filled(1));
    store(out + i, factor * v * root(v > 0 ? v : Pack{}));
    count = list_failures(0.75 * d * ((t * t) * (t * t)) < slack, i, doubtful, count);
  }
  return count;
}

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

inline void combine(Arrays arrays, const Term* terms, int count, double* out, int n) {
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
    store(out + i, a);
    store(out + i + kWidth, b);
    store(out + i + 2 * kWidth, c);
    store(out + i + 3 * kWidth, d);
  }
  if (i == n) return;
  Pack low;
  Pack high;
  combination_at(arrays, terms, count, i, low, high);
  store(out + i, low);
  store(out + i + kWidth, high);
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

// exp(-x) for x > -700, to a relative 1e-11; below 1e-150 and for NaN it gives 1e-150, whose square
// is still a normal number. It splits off a power of two and takes a Pade approximant of the rest.
inline Pack exp_of_minus(Pack x) {
  constexpr double kRounder = 6755399441055744.0;  // 1.5 * 2^52: adding it rounds to an integer
  const Pack y = -smaller(x, filled(345));
  const Pack rounded = y * (1 / kLogTwo) + kRounder;
  const Pack r = y - (rounded - kRounder) * kLogTwo;
  const Pack r2 = r * r;
  const Pack even = 1680 + r2 * (180 + r2);
  const Pack odd = r * (840 + 20 * r2);
  const Pack rest = (even + odd) / (even - odd);
  return reinterpret_cast<Pack>(reinterpret_cast<Words>(rest) +
                                (reinterpret_cast<Words>(rounded) << 52));
}

inline WeightSums weigh(const double* penalties, double* weights, int n) {
  Pack low = filled(kInfinity);
  Pack high = low;
  for (int i = 0; i < n; i += 2 * kWidth) {
    low = smaller(load<Pack>(penalties + i), low);
    high = smaller(load<Pack>(penalties + i + kWidth), high);
  }
  low = smaller(low, high);
  WeightSums result{kInfinity, 0, 0};
  for (int lane = 0; lane < kWidth; ++lane) {
    if (low[lane] < result.least_penalty) result.least_penalty = low[lane];
  }
  // Four running sums whatever the width, so that rounding does not depend on it.
  for (int start = 0; start < 4; start += kWidth) {
    Pack sum{};
    Pack sum_of_squares{};
    for (int i = start; i < n; i += 4) {
      const Pack weight = exp_of_minus(0.5 * (load<Pack>(penalties + i) - result.least_penalty));
      store(weights + i, weight);
      sum += weight;
      sum_of_squares += weight * weight;
    }
    for (int lane = 0; lane < kWidth; ++lane) {
      result.sum += sum[lane];
      result.sum_of_squares += sum_of_squares[lane];
    }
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

inline void normal_ratios(const double* residuals, const double* variances, double factor,
                          double offset, double* out, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const auto residual = load<Pack>(residuals + i);
    const Pack precision = 1 / -smaller(-load<Pack>(variances + i), filled(-1e-100));
    const Pack exponent = smaller(factor * (residual * residual) * precision - offset, filled(345));
    store(out + i, exp_of_minus(-exponent) * root(precision));
  }
}

// The point of an interval that is nearest to zero.
inline Pack nearest_to_zero(Pack lower, double width) {
  return smaller(lower > 0 ? lower : Pack{}, lower + width);
}

// The excess, with probability exp(-loss), and otherwise -1.
inline Pack accepted(Pack excess, Pack loss, const std::uint64_t* bits) {
  return 2 - one_plus_uniform(load<Words>(bits)) <= exp_of_minus(loss) ? excess : filled(-1);
}

inline void try_narrow_normals(const double* lowers, double width, const std::uint64_t* bits,
                               double* out, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const auto lower = load<Pack>(lowers + i);
    const Pack nearest = nearest_to_zero(lower, width);
    const Pack excess = width * (one_plus_uniform(load<Words>(bits + n + i)) - 1);
    const Pack x = lower + excess;
    store(out + i, accepted(excess, 0.5 * (x - nearest) * (x + nearest), bits + i));
  }
}

// The proposal is a normal about the point nearest to zero, folded if that is an end.
inline void try_wide_normals(const double* lowers, double width, const std::uint64_t* bits,
                             double* out, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const auto lower = load<Pack>(lowers + i);
    const auto normal = load<Pack>(out + i);
    const Pack nearest = nearest_to_zero(lower, width);
    const Pack step = nearest * normal < 0 ? -normal : normal;
    const Pack excess = (nearest - lower) + step;
    store(out + i, accepted(excess <= width ? excess : filled(-1), nearest * step, bits + i));
  }
}

constexpr Kernels kKernels{random_bits,        quick_normals,
                           quick_root_gammas,  combine,
                           add_square,         negated_quotients,
                           add_products,       weigh,
                           update_triangle,    rotate,
                           add_scaled_square,  normal_ratios,
                           try_narrow_normals, try_wide_normals};
