#include "rows/box_probability.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// Further out than this, the limits are moved in, and the normal density makes up for it.
constexpr double kFarthestLimit = 30;
constexpr double kLeastWidth = 1e-5;
// A rule for a standard normal variable: evenly spaced nodes, weighted by its density.
constexpr std::array<double, 7> kNodes{-3.6, -2.4, -1.2, 0, 1.2, 2.4, 3.6};

struct Truncated {
  double log_probability;
  double mean;
  double variance;
};

// Of a standard normal variable. The sums are taken in the upper tail, where they keep their
// digits.
Truncated truncated(double lower, double upper) {
  const double sign = lower < -upper ? -1 : 1;
  const double nearest = std::min(sign * lower, sign * upper);
  const double from = std::clamp(nearest, -kFarthestLimit, kFarthestLimit);
  const double to =
      from + std::clamp(std::max(sign * lower, sign * upper) - std::max(nearest, from), kLeastWidth,
                        2 * kFarthestLimit);
  const double mass = (std::erfc(from / std::sqrt(2)) - std::erfc(to / std::sqrt(2))) / 2;
  const auto ratio = [mass](double x) { return std::exp(-(kLogTwoPi + x * x) / 2) / mass; };
  const double at_from = ratio(from);
  const double at_to = ratio(to);
  const double mean = at_from - at_to;
  const double moved = std::max(nearest - from, 0.0);
  return {std::log(mass) - moved * (from + moved / 2), sign * (mean + moved),
          std::clamp(1 + from * at_from - to * at_to - square(mean), 0.0, 1.0)};
}

// Gives variable j this mean and variance in standard units, and updates the later ones to match.
void condition(int j, double mean, double variance, Matrix& covariance, Vector& means) {
  const int size = length(means);
  const double* own = covariance.column(j);
  const double step = mean / std::sqrt(own[j]);
  const double share = (1 - variance) / own[j];
  for (int k = j + 1; k < size; ++k) {
    means[k] += own[k] * step;
    add_scaled(-share * own[k], own + k, covariance.column(k) + k, size - k);
  }
}

// The covariances are divided by the square of `root`.
double log_normal_probability(const Box& box, const Vector& centres, double root) {
  Matrix covariance = box.covariance;
  Vector means(centres.size());
  double result = 0;
  for (int j = box.given; j < length(means); ++j) {
    const auto standard = [&](double limit) {
      return ((limit - centres[j]) * root - means[j]) / std::sqrt(covariance(j, j));
    };
    const Truncated part = truncated(standard(box.lower[j]), standard(box.upper[j]));
    result += part.log_probability;
    condition(j, part.mean, part.variance, covariance, means);
  }
  return result;
}

}  // namespace

double log_box_probability(Box box, double nu) {
  Vector centres(box.lower.size());
  double distance = 0;
  for (int j = 0; j < box.given; ++j) {
    const double standard = (box.lower[j] - centres[j]) / std::sqrt(box.covariance(j, j));
    distance += square(standard);
    condition(j, standard, 0, box.covariance, centres);
  }
  if (std::isinf(nu)) return log_normal_probability(box, centres, 1);
  // The row's weight is gamma, and so its cube root nearly normal (Wilson and Hilferty 1931).
  const double variance = 2 / (9 * (nu + box.given));
  std::array<double, kNodes.size()> logs{};
  double total = 0;
  std::transform(kNodes.begin(), kNodes.end(), logs.begin(), [&](double node) {
    const double cube_root = std::max(1 - variance + node * std::sqrt(variance), 0.05);
    const double weight = cube_root * square(cube_root) * (nu + box.given) / (nu + distance);
    total += std::exp(-square(node) / 2);
    return log_normal_probability(box, centres, std::sqrt(weight)) - square(node) / 2;
  });
  const double top = *std::max_element(logs.begin(), logs.end());
  double mass = 0;
  for (const double value : logs) mass += std::exp(value - top);
  return top + std::log(mass / total);
}

}  // namespace wishgraph
