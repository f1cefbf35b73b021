#include "posterior/skew_gain.h"

#include <cmath>

namespace wishgraph {
namespace {

// The mean and the variance of a skew-normal variable with location 0 and scale 1.
double skewed_mean(double squared_shape) {
  return std::sqrt(2 / kPi * squared_shape / (1 + squared_shape));
}
double skewed_variance(double squared_shape) { return 1 - square(skewed_mean(squared_shape)); }

}  // namespace

// The sample mean of that variable.
double SkewGain::offset(double squared_shape) const {
  return skewed_mean(squared_shape) +
         error_ * std::sqrt(skewed_variance(squared_shape) / (model_.data_degrees + 1));
}

void SkewGain::draw_location(double squared_shape, double hidden_mean, RandomStream& random) {
  const double rows = model_.data_degrees + 1;
  const double offset = std::sqrt(squared_shape) * hidden_mean / (1 + squared_shape) +
                        random.normal() / std::sqrt(rows * (1 + squared_shape));
  error_ = (offset - skewed_mean(squared_shape)) * std::sqrt(rows / skewed_variance(squared_shape));
}

const Selection& SkewGain::selection(const Skewness& skewness) {
  const double unit = std::sqrt(skewed_variance(skewness.squared_shape) / kHalfNormalVariance);
  selection_.slopes = skewness.loadings;
  for (Term& slope : selection_.slopes) slope.coefficient *= unit;
  selection_.intercept = std::sqrt(skewness.squared_shape) * offset(skewness.squared_shape);
  return selection_;
}

double SkewGain::operator()(const Skewness& skewness) {
  const double variance = skewed_variance(skewness.squared_shape);
  const double squared_unit = variance / kHalfNormalVariance;
  // The powers of the determinant, and the Jacobian from the loadings to the slopes.
  const double prior = (model_.posterior_delta() - 2) / 2 * std::log(variance) +
                       (length(skewness.loadings) + 2) / 2.0 * std::log(squared_unit);
  if (hidden_ == nullptr) return prior;
  double squares = 0;
  for (const auto [j, first] : skewness.loadings) {
    squares -= square(first);
    for (const auto [k, second] : skewness.loadings) {
      squares += first * model_.posterior_scale(k, j) * second;
    }
  }
  return prior + std::log(variance) / 2 + (squared_unit - 1) * squares / 2 -
         (model_.data_degrees + 1) * square(offset(skewness.squared_shape)) / 2 +
         hidden_->log_chance(selection(skewness));
}

}  // namespace wishgraph
