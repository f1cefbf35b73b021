// The kernels that take weights and normal probabilities. Included by kernels_body.h.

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
