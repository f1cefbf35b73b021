#include "skew_normal/ascent.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

namespace wishgraph {
namespace {

constexpr int kMaxIterations = 400;
constexpr double kTolerance = 1e-9;

// The Newton direction, with the least damping of a rising sequence that makes it an ascent.
std::optional<Vector> newton_direction(const Vector& gradient, const Matrix& curvature) {
  double largest = 0;
  for (int j = 0; j < curvature.rows(); ++j) largest = std::max(largest, std::abs(curvature(j, j)));
  double damping = 0;
  for (int attempt = 0; attempt < 40; ++attempt) {
    Matrix factor = curvature;
    for (int j = 0; j < factor.rows(); ++j) factor(j, j) += damping;
    if (try_cholesky(factor)) {
      Vector direction = gradient;
      solve(factor, direction.data());
      return direction;
    }
    damping = std::max(4 * damping, 1e-13 * largest);
  }
  return std::nullopt;
}

double norm_of(const Vector& x) { return std::sqrt(dot(x.data(), x.data(), length(x))); }

// Returns whether some step along `direction` raised the objective.
bool search_line(SkewGain& gain, const Vector& direction, GainPoint& point) {
  double step = std::min(1.0, norm_of(point.theta) / norm_of(direction));
  for (int attempt = 0; attempt < 30; ++attempt, step /= 3) {
    Vector theta = point.theta;
    add_scaled(step, direction.data(), theta.data(), length(theta));
    GainPoint trial = gain.evaluate(std::move(theta));
    if (trial.objective > point.objective) {
      point = std::move(trial);
      return true;
    }
  }
  return false;
}

// Once every row is on the bright side of the selection, the gain may rise for ever as that
// boundary sharpens. Newton's method follows that slowly, so this sharpens it outright, about the
// nearest row.
bool sharpen(SkewGain& gain, int size, GainPoint& point) {
  Vector theta = point.theta;
  for (double& value : theta) value *= 3;
  theta[size] += 0.25 - 2 * point.least_argument;
  GainPoint trial = gain.evaluate(std::move(theta));
  const bool is_better = trial.objective > point.objective;
  point = is_better ? std::move(trial) : gain.evaluate(point.theta);
  return is_better;
}

}  // namespace

Ascent ascend(SkewGain& gain, int size, Vector start, double alpha_limit, const Poll& poll) {
  Ascent ascent{gain.evaluate(std::move(start))};
  GainPoint& point = ascent.point;
  Vector gradient;
  Matrix curvature;
  for (int iteration = 0; iteration < kMaxIterations && std::isfinite(point.objective);
       ++iteration) {
    poll();
    gain.differentiate(point, gradient, curvature);
    const std::optional<Vector> direction = newton_direction(gradient, curvature);
    if (!direction) break;
    const double promise = dot(gradient.data(), direction->data(), length(gradient));
    const bool is_separated = point.least_argument > 0 && point.k < 0.2;
    if (is_separated && point.k * alpha_limit < 1) {
      ascent.converged = ascent.diverged = true;
      break;
    }
    const bool moved = promise > kTolerance && search_line(gain, *direction, point);
    if (is_separated && point.least_argument > 0 && sharpen(gain, size, point)) continue;
    if (!moved) {
      ascent.converged = promise < 1e-4 || is_separated;
      // With every row far from the boundary, the gain is on a plateau that extends to infinity.
      ascent.diverged = is_separated && (point.k < 1e-4 || point.least_argument > 4.5);
      break;
    }
  }
  return ascent;
}

}  // namespace wishgraph
