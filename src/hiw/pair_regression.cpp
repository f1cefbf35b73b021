#include "hiw/pair_regression.h"

#include <cmath>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// The step loses digits as the square of a variance over its residual variance.
constexpr double kLeastResidualShare = 1e-7;

struct Fit {
  std::array<double, 2> slopes;
  double residual;
  bool is_precise;
};

// The regression of the last vertex on the other two, under the matrix that `entry` gives.
template <typename Entry>
Fit regress(const Entry& entry, const std::array<int, 3>& vertices) {
  const auto [i, k, j] = vertices;
  const double first_square = entry(i, i);
  const double product = entry(i, k);
  const double first = entry(i, j);
  const double shared = product / first_square;
  const double second = entry(k, j) - shared * first;
  const double second_square = entry(k, k) - shared * product;
  const double slope = second / second_square;
  const double residual = entry(j, j) - square(first) / first_square - slope * second;
  return {{first / first_square - shared * slope, slope},
          residual,
          residual > kLeastResidualShare * entry(j, j) &&
              second_square > kLeastResidualShare * entry(k, k)};
}

}  // namespace

PairRegression::PairRegression(const ColumnUpdate& state, double delta, const Matrix& scale,
                               const std::array<int, 3>& vertices)
    : delta_(delta),
      vertices_(vertices),
      squares_{scale(vertices[0], vertices[0]), scale(vertices[1], vertices[1])},
      product_(scale(vertices[0], vertices[1])),
      determinant_(squares_[0] * squares_[1] - square(product_)) {
  const Fit current = regress([&](int a, int b) { return state.inverse_at(a, b); }, vertices);
  const Fit best = regress(scale, vertices);
  precision_ = old_column_[2] = 1 / current.residual;
  slopes_ = best.slopes;
  residual_square_ = best.residual;
  is_usable_ = current.is_precise && best.residual > 0 && determinant_ > 0;
  for (const int side : {0, 1}) {
    old_column_[side] = -precision_ * current.slopes[side];
    cut_values_[side] = old_column_[side] - state.matrix()(vertices[side], vertices[2]);
  }
}

// In u = log(precision), the log density is shape u - (rate e^u + pull e^-u) / 2. The proposal is
// the gamma distribution with the same mode and curvature, which is exact when `pull` is zero.
void PairRegression::move_precision(int cut, RandomStream& random) {
  double shape = delta_ / 2 + 1;
  double rate = residual_square_;
  double pull = 0;
  if (cut != kNeither) {
    shape -= 0.5;
    rate += square(slopes_[cut]) / spread(cut);
    pull = square(cut_values_[cut]) / spread(cut);
  }
  const double curvature = std::sqrt(square(shape) + rate * pull);
  const double mode = (shape + curvature) / rate;
  const double proposal = mode / curvature * random.gamma(curvature);
  const double log_ratio = (shape - curvature) * std::log(proposal / precision_) +
                           (curvature / mode - rate / 2) * (proposal - precision_) -
                           pull / 2 * (1 / proposal - 1 / precision_);
  if (random.uniform() < std::exp(log_ratio)) precision_ = proposal;
}

double PairRegression::ratio_without(int side) const {
  const double variance = precision_ * spread(side);
  return std::exp(-square(cut_values_[side] + precision_ * slopes_[side]) / (2 * variance)) /
         std::sqrt(2 * kPi * variance);
}

void PairRegression::draw(int cut, ColumnUpdate& state, RandomStream& random) const {
  const int first = cut == kNeither ? 0 : cut;
  const int second = 1 - first;
  const double deviation = cut == kNeither ? std::sqrt(precision_ * spread(first)) * random.normal()
                                           : cut_values_[first] + precision_ * slopes_[first];
  std::array<double, 3> column{};
  column[first] = deviation - precision_ * slopes_[first];
  column[second] = std::sqrt(precision_ / squares_[second]) * random.normal() -
                   precision_ * slopes_[second] - product_ / squares_[second] * deviation;
  column[2] = precision_;
  state.exchange_regression(vertices_, old_column_, column);
  if (cut != kNeither) state.clear_entry(vertices_[cut], vertices_[2]);
}

}  // namespace wishgraph
