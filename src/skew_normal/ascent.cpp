#include "skew_normal/ascent.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "skew_normal/ridge.h"

namespace wishgraph {
namespace {

constexpr int kMaxIterations = 400;
constexpr double kTolerance = 1e-9;
// Steps follow the ridge up to this |eta|. Beyond it the rows nearest the boundary matter more, and
// their arguments are linear in theta.
constexpr double kRidgeEnd = 3;
// As a share of |theta|. A longer step could land beside the stationary point at zero.
constexpr double kLongestStep = 0.7;
// The plane on which Phi's argument is zero can hardly turn once theta is large. So theta is not
// scaled up while a Newton step promises more than this.
constexpr double kCentred = 0.2;

class NewtonAscent {
 public:
  NewtonAscent(const SkewDesign& design, double tau, bool penalised, Vector start)
      : gain_(design, tau, penalised),
        ridge_(tau),
        size_(design.size()),
        point_(gain_.evaluate(std::move(start))) {}

  Ascent run(double alpha_limit, const Poll& poll) {
    for (int iteration = 0; iteration < kMaxIterations && std::isfinite(point_.objective);
         ++iteration) {
      poll();
      const bool is_separated = point_.least_argument > 0 && point_.k < 0.2;
      if (is_separated && point_.k * alpha_limit < 1) return {point_, true, true};
      gain_.differentiate(point_, gradient_, curvature_);
      follows_ridge_ = !is_separated && eta_squared(point_.theta) < square(kRidgeEnd);
      if (follows_ridge_) measure_from_ridge();
      if (!find_direction()) break;
      const double promise = dot(gradient_.data(), direction_.data(), length(gradient_));
      const bool moved = promise > kTolerance && search_line();
      const bool is_centred = !moved || promise < kCentred;
      if (is_separated && is_centred && point_.least_argument > 0 && sharpen(moved)) continue;
      if (!moved) {
        // With every row far from the boundary, the gain is on a plateau that extends to infinity.
        return {point_, promise < 1e-4 || is_separated,
                is_separated && (point_.k < 1e-4 || point_.least_argument > 4.5)};
      }
    }
    return {point_};
  }

 private:
  double eta_squared(const Vector& theta) const { return dot(theta.data(), theta.data(), size_); }

  // Restates the derivatives, with the distance of gamma_0 from the ridge in place of gamma_0.
  void measure_from_ridge() {
    const Vector& eta = point_.theta;
    const Ridge::Intercept ridge = ridge_.intercept(eta_squared(eta));
    const int count = length(gradient_);
    const double pull = gradient_[size_];
    for (int j = 0; j < size_; ++j) {
      const double rise = 2 * ridge.slope * eta[j];
      gradient_[j] += rise * pull;
      for (int a = 0; a < count; ++a) curvature_(a, j) += rise * curvature_(a, size_);
      for (int a = 0; a < count; ++a) curvature_(j, a) += rise * curvature_(size_, a);
      for (int a = 0; a < size_; ++a) curvature_(a, j) -= 4 * pull * ridge.bend * eta[a] * eta[j];
      curvature_(j, j) -= 2 * pull * ridge.slope;
    }
  }

  bool factorise(double damping) {
    factor_ = curvature_;
    for (int j = 0; j < factor_.rows(); ++j) factor_(j, j) += damping;
    return try_cholesky(factor_);
  }

  // The Newton direction, with the least damping of a rising sequence that makes it an ascent.
  bool find_direction() {
    double largest = 0;
    for (int j = 0; j < curvature_.rows(); ++j) {
      largest = std::max(largest, std::abs(curvature_(j, j)));
    }
    if (!factorise(0)) {
      damping_ = std::max(damping_ / 64, 1e-13 * largest);
      for (int attempt = 0; !factorise(damping_); ++attempt, damping_ *= 4) {
        if (attempt == 40) return false;
      }
    }
    direction_ = gradient_;
    solve(factor_, direction_.data());
    return true;
  }

  bool move_if_better(Vector theta) {
    GainPoint trial = gain_.evaluate(std::move(theta));
    const bool is_better = trial.objective > point_.objective;
    if (is_better) point_ = std::move(trial);
    return is_better;
  }

  // Returns whether some step along the direction raised the objective.
  bool search_line() {
    double step = std::min(1.0, kLongestStep * norm(point_.theta) / norm(direction_));
    for (int attempt = 0; attempt < 30; ++attempt, step /= 3) {
      Vector theta = point_.theta;
      add_scaled(step, direction_.data(), theta.data(), length(theta));
      if (follows_ridge_) {
        theta[size_] += ridge_.intercept(eta_squared(theta)).value -
                        ridge_.intercept(eta_squared(point_.theta)).value;
      }
      if (move_if_better(std::move(theta))) return true;
    }
    return false;
  }

  // Once Phi's argument is positive in every row, the gain may rise for ever as theta grows.
  // Newton's method follows that slowly, so this triples theta, but keeps the least argument nearly
  // as it is.
  bool sharpen(bool will_go_on) {
    Vector theta = point_.theta;
    for (double& value : theta) value *= 3;
    theta[size_] += 0.25 - 2 * point_.least_argument;
    if (move_if_better(std::move(theta))) return true;
    // The next derivatives are taken at the point that was evaluated last.
    if (will_go_on) gain_.evaluate(point_.theta);
    return false;
  }

  SkewGain gain_;
  Ridge ridge_;
  int size_;
  GainPoint point_;
  bool follows_ridge_ = false;
  double damping_ = 0;  // the last that was needed
  Vector gradient_;
  Vector direction_;
  Matrix curvature_;
  Matrix factor_;
};

}  // namespace

Ascent ascend(const SkewDesign& design, double tau, bool penalised, Vector start,
              double alpha_limit, const Poll& poll) {
  return NewtonAscent(design, tau, penalised, std::move(start)).run(alpha_limit, poll);
}

}  // namespace wishgraph
