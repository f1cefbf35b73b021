#include "skew_normal/distribution_function.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/special.h"
#include "skew_normal/log_concave.h"
#include "skew_normal/zeta.h"

namespace wishgraph {
namespace {

// The positive half of the ten-point Gauss-Legendre rule.
constexpr std::array<double, 5> kNodes{0.1488743389816312, 0.4333953941292472, 0.6794095682990244,
                                       0.8650633666889845, 0.9739065285171717};
constexpr std::array<double, 5> kWeights{0.2955242247147529, 0.2692667193099963, 0.2190863625159820,
                                         0.1494513491505806, 0.0666713443086881};

// The integral of phi(x) Phi(shift + slope x), whose logarithm is concave. Panels start at its peak
// and are kept short against both its slope and its curvature, so that a sharp edge is not missed.
class SkewIntegral {
 public:
  SkewIntegral(double shift, double slope) : shift_(shift), slope_(slope) {}

  double log_below(double limit) const {
    const double peak = limit < kInfinity && gradient(limit) > 0 ? limit : std::min(mode(), limit);
    const double top = log_integrand(peak);
    if (top < kLogPeakSuffices) return top;
    const double sum = from_peak(peak, -kInfinity, top) + from_peak(peak, limit, top);
    return top + std::log(sum);
  }

 private:
  double log_integrand(double x) const {
    return zeta(shift_ + slope_ * x).log_cdf - (square(x) + kLogTwoPi) / 2;
  }
  double gradient(double x) const { return slope_ * zeta(shift_ + slope_ * x).first - x; }

  double mode() const {
    double low = -1;
    double high = 1;
    while (gradient(low) < 0) low *= 2;
    while (gradient(high) > 0) high *= 2;
    for (int step = 0; step < 52; ++step) {
      const double middle = (low + high) / 2;
      (gradient(middle) > 0 ? low : high) = middle;
    }
    // Phi can fall off a cliff within the last interval, so take the end that is on top of it.
    return slope_ > 0 ? high : low;
  }

  double panel_length(double x, double direction) const {
    const double length = std::min(1.0, 3 / std::abs(gradient(x)));
    // Phi is flat above 8. Below that a panel spans at most 1.5 of its argument.
    const double argument = shift_ + slope_ * x;
    if (argument > 8 && slope_ * direction >= 0) return length;
    return std::min(length, (1.5 + std::max(argument - 8, 0.0)) / std::abs(slope_));
  }

  // The integral from the peak to `end`, over exp(top).
  double from_peak(double x, double end, double top) const {
    const double direction = end > x ? 1 : -1;
    double sum = 0;
    for (int panel = 0; panel < 500 && x != end && log_integrand(x) > top - 38; ++panel) {
      const double length = panel_length(x, direction);
      const double half = std::min(length, std::abs(end - x)) / 2;
      const double centre = x + direction * half;
      for (std::size_t k = 0; k < kNodes.size(); ++k) {
        sum += half * kWeights[k] *
               (std::exp(log_integrand(centre - half * kNodes[k]) - top) +
                std::exp(log_integrand(centre + half * kNodes[k]) - top));
      }
      x = length < std::abs(end - x) ? x + direction * length : end;
    }
    return sum;
  }

  double shift_;
  double slope_;
};

// The integral over x_k, ..., x_d, given the earlier x. Those have been taken off the `limits` and
// added to the `shift` of Phi's argument. By Prekopa's theorem, every integrand is log-concave.
double log_integral_from(int k, const Vector& limits, double shift, const Matrix& factor,
                         const Vector& slopes, const Poll& poll) {
  const double limit = limits[k] / factor(k, k);
  if (k + 1 == length(limits)) return SkewIntegral(shift, slopes[k]).log_below(limit);
  poll();
  Vector rest = limits;
  const auto log_integrand = [&](double x) {
    for (int j = k + 1; j < length(limits); ++j) rest[j] = limits[j] - factor(j, k) * x;
    return log_integral_from(k + 1, rest, shift + slopes[k] * x, factor, slopes, poll) -
           (square(x) + kLogTwoPi) / 2;
  };
  return LogConcaveIntegral(log_integrand).log_below(limit);
}

}  // namespace

double log_skew_normal_cdf(double z, double alpha, double tau) {
  if (std::isnan(z)) return z;
  if (z < -1e100) return -kInfinity;
  const SkewIntegral integral(tau * std::hypot(1.0, alpha), alpha);
  return std::min(integral.log_below(z) - zeta(tau).log_cdf, 0.0);
}

double log_skew_normal_cdf(const Vector& z, const Matrix& factor, const Vector& alpha, double tau,
                           const Poll& poll) {
  const int size = length(z);
  Vector slopes(size);
  for (int k = 0; k < size; ++k) slopes[k] = dot(factor.column(k) + k, &alpha[k], size - k);
  const double shift = tau * std::hypot(1.0, norm(slopes));
  return std::min(log_integral_from(0, z, shift, factor, slopes, poll) - zeta(tau).log_cdf, 0.0);
}

}  // namespace wishgraph
