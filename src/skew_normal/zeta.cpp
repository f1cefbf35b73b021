#include "skew_normal/zeta.h"

#include <array>
#include <cmath>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// For a standard normal variable above t > 0, the k-th moment of its excess over t is the product
// of the first k of these. They are the tails of Laplace's continued fraction for Mills' ratio.
std::array<double, 4> moment_ratios(double t, int depth) {
  std::array<double, 4> ratios{};
  double tail = 0;
  for (int k = depth; k >= 1; --k) {
    tail = k / (t + tail);
    if (k <= 4) ratios[k - 1] = tail;
  }
  return ratios;
}

}  // namespace

Zeta zeta(double x) {
  if (x < -20) {
    const double excess = moment_ratios(-x, 12)[0];
    const double first = excess - x;
    return {-(square(x) + kLogTwoPi) / 2 - std::log(first), first, -first * excess};
  }
  const double tail = std::erfc(std::abs(x) * std::sqrt(0.5)) / 2;
  const double cdf = x < 0 ? tail : 1 - tail;
  const double first = std::exp(-(square(x) + kLogTwoPi) / 2) / cdf;
  return {x > 3 ? std::log1p(-tail) : std::log(cdf), first, -first * (x + first)};
}

TruncatedCumulants truncated_cumulants(double x) {
  if (x > -2) {
    const Zeta z = zeta(x);
    const double third = -z.second * (x + z.first) - z.first * (1 + z.second);
    return {z.first, 1 + z.second, third,
            -third * (x + 2 * z.first) - 2 * z.second * (1 + z.second)};
  }
  const auto [a, b, c, d] = moment_ratios(-x, x < -10 ? 40 : 300);
  const double variance = a * (b - a);
  return {a - x, variance, a * (b * c - 3 * a * b + 2 * a * a),
          a * (b * c * d - 4 * a * b * c + 6 * a * a * b - 3 * a * a * a) - 3 * square(variance)};
}

}  // namespace wishgraph
