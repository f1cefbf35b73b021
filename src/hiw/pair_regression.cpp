#include "hiw/pair_regression.h"

#include <cmath>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The step is skipped where a residual variance is below this share of its variance, since the
// rounding error grows as the square of their ratio.
constexpr double kLeastResidualShare = 1e-7;

}  // namespace

PairRegression::Block::Block(const Entries& pair)
    : first_unit(1 / pair[0]),
      shared(pair[1] * first_unit),
      second_unit(1 / (pair[2] - shared * pair[1])) {}

PairRegression::Fit PairRegression::Block::fit(const Entries& third) const {
  const double left = third[1] - shared * third[0];
  const double slope = left * second_unit;
  return {{third[0] * first_unit - shared * slope, slope},
          third[2] - square(third[0]) * first_unit - slope * left};
}

PairRegression::PairRegression(double delta, const Entries& scale, const Entries& covariance)
    : delta_(delta),
      scale_(scale),
      covariance_(covariance),
      scatter_(scale),
      is_usable_(scatter_.second_unit > 0 && scatter_.second_unit < kInfinity &&
                 covariance_.second_unit > 0 &&
                 covariance_.second_unit * kLeastResidualShare * covariance[2] < 1) {
  information_[1] = 1 / scatter_.second_unit;
  information_[0] = information_[1] * scale[0] / scale[2];
  for (const int side : {0, 1}) root_information_[side] = std::sqrt(information_[side] / (2 * kPi));
}

bool PairRegression::regress(const Entries& scale, const Entries& covariance,
                             const std::array<double, 2>& joins) {
  const Fit current = covariance_.fit(covariance);
  least_squares_ = scatter_.fit(scale);
  residual_ = current.residual;
  precision_ = old_column_[2] = 1 / residual_;
  for (const int side : {0, 1}) {
    old_column_[side] = -precision_ * current.slopes[side];
    cut_values_[side] = old_column_[side] - joins[side];
  }
  return is_usable_ && residual_ > kLeastResidualShare * covariance[2] &&
         least_squares_.residual > 0;
}

// In u = log(precision), the log density is shape u - (rate e^u + pull e^-u) / 2. The proposal is
// the gamma distribution with the same mode and curvature, which is exact when `pull` is zero.
void PairRegression::move_precision(int cut, RandomStream& random) {
  double shape = delta_ / 2 + 1;
  double rate = least_squares_.residual;
  double pull = 0;
  if (cut != kNeither) {
    shape -= 0.5;
    rate += square(least_squares_.slopes[cut]) * information_[cut];
    pull = square(cut_values_[cut]) * information_[cut];
  }
  const double curvature = std::sqrt(square(shape) + rate * pull);
  const double mode = (shape + curvature) / rate;
  const double proposal = mode / curvature * random.gamma(curvature);
  const double log_ratio = (shape - curvature) * std::log(proposal / precision_) +
                           (curvature / mode - rate / 2) * (proposal - precision_) -
                           pull / 2 * (1 / proposal - 1 / precision_);
  if (random.uniform() < std::exp(log_ratio)) precision_ = proposal;
}

std::array<double, 2> PairRegression::ratios_without() const {
  const double spread = std::sqrt(residual_);
  const auto ratio = [&](int side) {
    const double deviation = cut_values_[side] + precision_ * least_squares_.slopes[side];
    return std::exp(-square(deviation) * information_[side] * residual_ / 2) *
           root_information_[side] * spread;
  };
  return {ratio(0), ratio(1)};
}

PairRegression::Entries PairRegression::propose(int cut, RandomStream& random) {
  const int first = cut == kNeither ? 0 : cut;
  const int second = 1 - first;
  const std::array<double, 2>& slopes = least_squares_.slopes;
  const double deviation = cut == kNeither
                               ? std::sqrt(precision_ / information_[first]) * random.normal()
                               : cut_values_[first] + precision_ * slopes[first];
  const double unit = 1 / scale_[second == 0 ? 0 : 2];
  Entries& column = new_column_;
  column[first] = deviation - precision_ * slopes[first];
  column[second] = std::sqrt(precision_ * unit) * random.normal() - precision_ * slopes[second] -
                   scale_[1] * unit * deviation;
  column[2] = precision_;
  const auto shared = [](const Entries& v) { return v[0] * v[1] / v[2]; };
  return {column[0] - cut_values_[0], column[1] - cut_values_[1],
          shared(column) - shared(old_column_)};
}

}  // namespace wishgraph
