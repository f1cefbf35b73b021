// The kernels that find the odds of edges. They take vectors of up to eight.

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
