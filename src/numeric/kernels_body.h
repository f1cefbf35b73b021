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

inline Pack magnitude(Pack x) {
  return reinterpret_cast<Pack>(reinterpret_cast<Words>(x) & 0x7FFFFFFFFFFFFFFFU);
}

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
    count = list_failures(magnitude(x) < width_above, i, doubtful, count);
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

// exp(-x) for x > -700; below 1e-150 and for NaN it gives 1e-150, whose square is still a normal
// number. It splits off a power of two and takes a Pade approximant of the rest, which is good to a
// relative 1e-11, or to the rounding of x if `kIsPrecise`.
template <bool kIsPrecise = false>
inline Pack exp_of_minus(Pack x) {
  constexpr double kRounder = 6755399441055744.0;  // 1.5 * 2^52: adding it rounds to an integer
  const Pack y = -smaller(x, filled(345));
  const Pack rounded = y * (1 / kLogTwo) + kRounder;
  const Pack r = y - (rounded - kRounder) * kLogTwo;
  const Pack r2 = r * r;
  const Pack even = kIsPrecise ? 30240 + r2 * (3360 + 30 * r2) : 1680 + r2 * (180 + r2);
  const Pack odd = r * (kIsPrecise ? 15120 + r2 * (420 + r2) : 840 + 20 * r2);
  const Pack rest = (even + odd) / (even - odd);
  return reinterpret_cast<Pack>(reinterpret_cast<Words>(rest) +
                                (reinterpret_cast<Words>(rounded) << 52));
}

inline Pack cubic(Pack t, double a, double b, double c, double d) {
  return (a + b * t) + (t * t) * (c + d * t);
}

// phi(t) / Phi(-t) - t, for t from 0 to 1e25. The rational function is a least-squares fit at
// Chebyshev nodes in (4 - t) / (4 + t), and has a relative error below 2e-15.
inline Pack mean_excess(Pack t) {
  const Pack t2 = t * t;
  const Pack t4 = t2 * t2;
  const Pack above =
      cubic(t, 709737.5989439639, 948132.0090906423, 639548.5281264586, 279288.7596616483) +
      t4 *
          (cubic(t, 86049.71978956641, 19300.555052724918, 3149.9045091000457, 362.09801008113277) +
           t4 * (26.86025005882943 + 0.9999999999999989 * t));
  const Pack below =
      cubic(t, 889524.1665408295, 1593422.8654999572, 1405720.5234956262, 793875.5949992996) +
      t4 * (cubic(t, 315759.3240551141, 92188.36612984899, 20018.751094596806, 3203.625008976212) +
            t4 * (364.09801008252396 + 26.860250058826338 * t + t2));
  return above / below;
}

// With h = phi(x) / Phi(-|x|), Phi(x) is phi(x) / h on the left of zero and 1 - phi(x) / h on the
// right. The factors other than phi are multiplied up, with their powers of two set aside, so that
// only four logarithms are needed.
inline double sum_log_cdf(double* x, double* bends, int n) {
  constexpr double kFlat = 8.3;  // above this, Phi is 1 to rounding error
  constexpr std::uint64_t kFraction = 0x000FFFFFFFFFFFFFU;
  const auto one = reinterpret_cast<Words>(filled(1));
  double total = 0;
  for (int start = 0; start < 4; start += kWidth) {
    Pack exponents{};
    Pack product = filled(1);
    Words twos{};
    for (int i = start; i < n; i += 4) {
      const auto value = load<Pack>(x + i);
      const auto is_flat = value > kFlat;
      if (lane_flags(reinterpret_cast<Words>(is_flat)) == (1U << kWidth) - 1) {
        store(x + i, Pack{});
        store(bends + i, Pack{});
        continue;
      }
      const auto is_right = value > 0;
      const Pack t = smaller(magnitude(value), filled(1e25));
      const Pack exponent = 0.5 * (value * value + kLogTwoPi);
      const Pack density = is_flat ? Pack{} : exp_of_minus<true>(exponent);
      const Pack excess = mean_excess(t);
      const Pack hazard = t + excess;
      const Pack factor = (is_right ? hazard - density : filled(1)) / hazard;
      const Pack slope = is_right ? density / factor : hazard;
      store(x + i, slope);
      store(bends + i, slope * (is_right ? t + slope : excess));
      exponents += is_right ? Pack{} : exponent;
      const auto bits = reinterpret_cast<Words>(product * factor);
      twos += (bits >> 52) - 1023;
      product = reinterpret_cast<Pack>((bits & kFraction) | one);
    }
    for (int lane = 0; lane < kWidth; ++lane) {
      const auto power = static_cast<double>(static_cast<std::int64_t>(twos[lane]));
      total += std::log(product[lane]) + power * kLogTwo - exponents[lane];
    }
  }
  return total;
}

inline WeightSums weigh(const double* penalties, double* weights, int n) {
  WeightSums result{least(penalties, n), 0, 0};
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

constexpr Kernels kKernels{random_bits,
                           quick_normals,
                           quick_root_gammas,
                           combine,
                           add_square,
                           negated_quotients,
                           add_products,
                           multiply,
                           inner_products,
                           add_multiples,
                           least,
                           sum_log_cdf,
                           weigh,
                           update_triangle,
                           rotate,
                           add_scaled_square,
                           normal_ratios,
                           try_narrow_normals,
                           try_wide_normals};
