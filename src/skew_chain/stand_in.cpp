#include "skew_chain/stand_in.h"

#include <cmath>

namespace wishgraph {
namespace {

// What merit() charges for each loading. It is roughly a parameter's cost in the log evidence,
// between that of one which the data need and that of one which they barely support.
constexpr double kLoadingCost = 2;

// The mean and the variance of a skew-normal variable with location 0 and scale 1.
double skewed_mean(double squared_shape) {
  return std::sqrt(2 / kPi * squared_shape / (1 + squared_shape));
}
double skewed_variance(double squared_shape) { return 1 - square(skewed_mean(squared_shape)); }

}  // namespace

// The sample mean of the most skewed combination, at location 0 and scale 1.
double StandInGain::offset(const Skewness& skewness) const {
  const double squared_shape = skewness.squared_shape;
  return skewed_mean(squared_shape) +
         skewness.error * std::sqrt(skewed_variance(squared_shape) / (model_.data_degrees + 1));
}

double StandInGain::draw_error(double squared_shape, double hidden_mean,
                               RandomStream& random) const {
  const double rows = model_.data_degrees + 1;
  const double offset = std::sqrt(squared_shape) * hidden_mean / (1 + squared_shape) +
                        random.normal() / std::sqrt(rows * (1 + squared_shape));
  return (offset - skewed_mean(squared_shape)) * std::sqrt(rows / skewed_variance(squared_shape));
}

const Selection& StandInGain::selection(const Skewness& skewness) {
  const double unit = std::sqrt(skewed_variance(skewness.squared_shape) / kHalfNormalVariance);
  selection_.slopes = skewness.loadings;
  for (Term& slope : selection_.slopes) slope.coefficient *= unit;
  selection_.intercept = std::sqrt(skewness.squared_shape) * offset(skewness);
  return selection_;
}

double StandInGain::scatter_along(const Skewness& skewness) const {
  double squares = 0;
  for (const auto [j, first] : skewness.loadings) {
    squares -= square(first);
    for (const auto [k, second] : skewness.loadings) {
      squares += first * model_.posterior_scale(k, j) * second;
    }
  }
  return squares;
}

LogGain StandInGain::operator()(const Skewness& skewness) {
  const double squared_shape = skewness.squared_shape;
  const double variance = skewed_variance(squared_shape);
  const double squared_unit = variance / kHalfNormalVariance;
  // From the determinant, the Jacobian from the loadings to the slopes, and the hidden variable's
  // own degrees of freedom.
  const double prior = (model_.delta - 2) / 2 * std::log(variance) +
                       (length(skewness.loadings) + 2) / 2.0 * std::log(squared_unit) +
                       (model_.delta - model_.hidden_delta) / 2 * std::log1p(squared_shape);
  if (hidden_ == nullptr) return {prior, 0};
  const double rows = model_.data_degrees + 1;
  const double misfit = rows * (std::log(variance) - square(offset(skewness))) +
                        (squared_unit - 1) * scatter_along(skewness) + square(skewness.error);
  return {prior - square(skewness.error) / 2,
          misfit / 2 + hidden_->log_chance(selection(skewness))};
}

// The stand-in's loss from missing the variance along the loadings is part of the gain's fit, and
// must be given back.
double StandInGain::merit(const Skewness& skewness, const LogGain& gain) const {
  const double rows = model_.data_degrees + 1;
  const double ratio =
      scatter_along(skewness) / (rows * kHalfNormalVariance * skewness.squared_shape);
  double merit = gain.rest + gain.fit;
  if (ratio > 0 && ratio < kInfinity) merit -= rows * (ratio - 1 - std::log(ratio)) / 2;
  for (const Term& loading : skewness.loadings)
    merit -= square(loading.coefficient) / 2 + kLoadingCost;
  return merit;
}

}  // namespace wishgraph
