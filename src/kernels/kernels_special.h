// The kernels that take exponentials and normal probabilities. Included by kernels_body.h.

// exp(-x) for x > -700; below 1e-150 and for NaN it gives 1e-150, whose square is still a normal
// number. It splits off a power of two and takes a Pade approximant of the rest, which is good to a
// relative 1e-11, or to the rounding of x if `kIsPrecise`.
template <bool kIsPrecise = false>
inline Pack exp_of_minus(Pack x) {
  constexpr double kRounder = 6755399441055744.0;  // 1.5 * 2^52: adding it rounds to an integer
  const Pack y = -smaller(x, filled(kMaxExponent));
  const Pack rounded = y * (1 / kLogTwo) + kRounder;
  const Pack r = y - (rounded - kRounder) * kLogTwo;
  const Pack r2 = r * r;
  const Pack even = kIsPrecise ? 30240 + r2 * (3360 + 30 * r2) : 1680 + r2 * (180 + r2);
  const Pack odd = r * (kIsPrecise ? 15120 + r2 * (420 + r2) : 840 + 20 * r2);
  const Pack rest = (even + odd) / (even - odd);
  return reinterpret_cast<Pack>(reinterpret_cast<Words>(rest) +
                                (reinterpret_cast<Words>(rounded) << 52));
}

// For normal numbers, to 1e-11. It splits off a power of two, which leaves a factor between the
// roots of 1/2 and 2, and takes the series of atanh for that.
inline Pack logarithm(Pack x) {
  constexpr std::uint64_t kShift = 0x3FF0000000000000U - 0x3FE6A09E667F3BCDU;
  const auto bits = reinterpret_cast<Words>(x);
  const Words biased = (bits + kShift) >> 52;
  const auto factor = reinterpret_cast<Pack>(bits - ((biased - 1023) << 52));
  const Pack power = reinterpret_cast<Pack>(biased | 0x4330000000000000U) - (0x1p52 + 1023);
  const Pack s = (factor - 1) / (factor + 1);
  const Pack t = s * s;
  const Pack series = (2 + t * (2.0 / 3)) +
                      (t * t) * ((2.0 / 5 + t * (2.0 / 7)) + (t * t) * (2.0 / 9 + t * (2.0 / 11)));
  return power * kLogTwo + s * series;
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

inline void normal_ratios(const double* residuals, const double* variances, double factor,
                          double offset, double* out, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const auto residual = load<Pack>(residuals + i);
    const Pack precision = 1 / -smaller(-load<Pack>(variances + i), filled(-1e-100));
    const Pack exponent =
        smaller(factor * (residual * residual) * precision - offset, filled(kMaxExponent));
    store(out + i, exp_of_minus(-exponent) * root(precision));
  }
}

inline void mixture_ratios(const NormalPairs& pairs, const Candidates& candidates, double offset,
                           double* out, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const Pack unit = candidates.root * load<Pack>(candidates.roots + i);
    const Pack slope = load<Pack>(candidates.residuals + i) * unit;
    const Pack precision =
        larger(load<Pack>(candidates.variances + i), Pack{}) * (candidates.multiple * unit * unit);
    const Pack lean = pairs.lean * load<Pack>(candidates.signs + i);
    Pack total{};
    for (int c = 0; c < pairs.count; ++c) {
      const Pack variance = 1 / (precision + pairs.precisions[c]);
      const Pack above = slope + pairs.pulls[c];
      const Pack below = slope - pairs.pulls[c];
      const Pack least = filled(-kMaxExponent);
      const Pack positive = exp_of_minus(larger(offset - 0.5 * above * above * variance, least));
      const Pack negative = exp_of_minus(larger(offset - 0.5 * below * below * variance, least));
      total += pairs.factors[c] * root(variance) * ((1 + lean) * positive + (1 - lean) * negative);
    }
    store(out + i, total);
  }
}

inline void add_probabilities(const double* odds, double* sums, int n) {
  for (int i = 0; i < n; i += kWidth) {
    const Pack finite = smaller(load<Pack>(odds + i), filled(1e300));
    store(sums + i, load<Pack>(sums + i) + finite / (1 + finite));
  }
}
