#include "skew_normal/starts.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/random.h"
#include "skew_normal/ridge.h"

namespace wishgraph {
namespace {

// Small samples have the most local maxima, and afford the most starts.
int starts_for(int rows, int size) {
  return std::clamp(24000 / rows, size == 1 ? 4 : 2,
                    size == 1 ? 4 : std::min(12 * size * size, 300));
}

}  // namespace

SkewStarts::SkewStarts(const SkewDesign& design)
    : design_(design), count_(starts_for(design.rows(), design.size())) {
  find_directions();
}

// Power iteration on the third moments, shifted so that the skewness rises steadily.
SkewStarts::Direction SkewStarts::towards_skewness(Vector direction, int steps) const {
  Vector squares;
  Vector pull;
  for (int step = 0;; ++step) {
    normalise(direction);
    design_.project(direction, 0, squares);
    kernels().multiply(squares.data(), squares.data(), squares.data(), length(squares));
    design_.inner_products(squares, design_.size(), pull);
    for (double& value : pull) value /= design_.rows();
    const double skewness = dot(pull.data(), direction.data(), design_.size());
    const double strength = norm(pull);
    if (step == steps || strength == 0) return {direction, skewness};
    add_scaled(skewness < 0 ? -0.5 * strength : 0.5 * strength, direction.data(), pull.data(),
               design_.size());
    direction = pull;
  }
}

// First the distinct peaks of skewness, and then directions at random. The stream is fixed, so that
// a fit depends on its data alone.
void SkewStarts::find_directions() {
  const int size = design_.size();
  RandomStream random(Seed(0));
  const auto random_direction = [&] {
    Vector direction(size);
    for (double& value : direction) value = random.normal();
    return direction;
  };
  if (size == 1) {
    directions_ = {towards_skewness({1}, 0), towards_skewness({-1}, 0)};
  }
  for (int attempt = 0; size > 1 && attempt < std::clamp(count_, 4, 30); ++attempt) {
    Direction peak = towards_skewness(random_direction(), 10);
    const bool is_known = std::any_of(
        directions_.begin(), directions_.end(),
        [&](const Direction& d) { return dot(d.unit.data(), peak.unit.data(), size) > 0.97; });
    if (!is_known) directions_.push_back(std::move(peak));
  }
  std::stable_sort(directions_.begin(), directions_.end(),
                   [](const Direction& a, const Direction& b) { return a.skewness > b.skewness; });
  // With many rows, directions at random are hopeless beside the peaks.
  if (count_ <= 4) count_ = std::min(count_, length(directions_) * (size == 1 ? 2 : 1));
  while (2 * length(directions_) < count_) {
    directions_.push_back(towards_skewness(random_direction(), 0));
  }
}

// Matches the mean and variance along the direction, and a soft start matches its skewness too.
Vector SkewStarts::start(int index, int total, double tau) const {
  const bool pairs_up = total > length(directions_);
  const bool is_sharp = pairs_up && index % 2 == 1;
  const Direction& direction = directions_[pairs_up ? index / 2 : index];
  const Ridge ridge(tau);
  double low = 0.3;
  double high = (is_sharp ? 12 : 5) * ridge.reach();
  for (int step = 0; step < 20 && !is_sharp; ++step) {
    const double alpha = std::sqrt(low * high);
    (ridge.skewness(alpha) < std::abs(direction.skewness) ? low : high) = alpha;
  }
  const double eta_norm = ridge.eta_norm(high);
  Vector theta = direction.unit;
  for (double& value : theta) value *= eta_norm;
  theta.push_back(ridge.intercept(square(eta_norm)).value);
  theta.resize(design_.columns(), 0.0);
  return theta;
}

std::vector<Vector> SkewStarts::units() const {
  std::vector<Vector> units(std::max(count_, length(directions_)));
  for (int a = 0; a < length(units); ++a) units[a] = directions_[a % length(directions_)].unit;
  return units;
}

}  // namespace wishgraph
