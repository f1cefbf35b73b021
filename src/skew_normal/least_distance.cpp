#include "skew_normal/least_distance.h"

#include <algorithm>
#include <cmath>
#include <vector>

#include "kernels/special.h"

namespace wishgraph {
namespace {

constexpr double kSlackTolerance = 1e-10;

// The inequalities that hold with equality. The point is always the sum of their normals, each
// times its multiplier, and no multiplier is negative.
class ActiveSet {
 public:
  explicit ActiveSet(int size) : size_(size), factor_(size, size) {}

  // Moves `point` until the inequality with this `normal`, now short by `shortfall`, is met. It
  // releases those in the way, and returns false if rounding leaves no way to go.
  bool enforce(const Vector& normal, double shortfall, Vector& point) {
    const double negligible = 1e-12 * dot(normal.data(), normal.data(), size_);
    double multiplier = 0;
    for (;;) {
      const int count = length(normals_);
      Vector weights = components(normal, count);
      solve_upper(factor_, count, weights.data());
      Vector direction = normal;
      for (int a = 0; a < count; ++a)
        add_scaled(-weights[a], normals_[a].data(), direction.data(), size_);
      const double rate = dot(direction.data(), direction.data(), size_);
      double step = count < size_ && rate > negligible ? shortfall / rate : kInfinity;
      const int blocking = shorten(weights, step);
      if (!std::isfinite(step)) return false;
      add_scaled(step, direction.data(), point.data(), size_);
      add_scaled(-step, weights.data(), multipliers_.data(), count);
      shortfall -= step * rate;
      multiplier += step;
      if (blocking < 0) break;
      normals_.erase(normals_.begin() + blocking);
      multipliers_.erase(multipliers_.begin() + blocking);
      factorise_from(blocking);
    }
    normals_.push_back(normal);
    multipliers_.push_back(multiplier);
    factorise_from(length(normals_) - 1);
    return true;
  }

 private:
  // The coordinates of `normal` in an orthonormal basis of the first `count` normals.
  Vector components(const Vector& normal, int count) const {
    Vector result(count);
    for (int a = 0; a < count; ++a) result[a] = dot(normals_[a].data(), normal.data(), size_);
    solve_lower(factor_, count, result.data());
    return result;
  }

  // Cuts `step` where a multiplier first reaches zero, and returns which one, or -1.
  int shorten(const Vector& weights, double& step) const {
    int blocking = -1;
    for (int a = 0; a < length(weights); ++a) {
      if (weights[a] > 0 && multipliers_[a] < step * weights[a]) {
        step = multipliers_[a] / weights[a];
        blocking = a;
      }
    }
    return blocking;
  }

  void factorise_from(int first) {
    for (int a = first; a < length(normals_); ++a) {
      const Vector row = components(normals_[a], a);
      for (int j = 0; j < a; ++j) factor_(a, j) = row[j];
      const double squares = dot(normals_[a].data(), normals_[a].data(), size_);
      factor_(a, a) =
          std::sqrt(std::max(squares - dot(row.data(), row.data(), a), 1e-14 * squares));
    }
  }

  int size_;
  Matrix factor_;  // the Cholesky factor of the normals' inner products
  std::vector<Vector> normals_;
  Vector multipliers_;
};

}  // namespace

Vector least_distance(const SkewDesign& design, const Vector& offsets, double bound) {
  const int count = design.columns() - design.size();
  ActiveSet active(count);
  Vector point(count, 0.0);
  Vector normal(count);
  Vector slacks;
  bool can_move = count > 1;
  for (int step = 0;; ++step) {
    slacks = offsets;
    for (int j = 0; j < count && step > 0; ++j)
      add_scaled(point[j], design.column(design.size() + j), slacks.data(), design.rows());
    const double worst = kernels().least(slacks.data(), length(slacks));
    if (!can_move || worst > -kSlackTolerance || step > 50 * count ||
        dot(point.data(), point.data(), count) > bound) {
      // The intercept makes up whatever is still short.
      point[0] += std::max(-worst, 0.0);
      return point;
    }
    const int row =
        static_cast<int>(std::find(slacks.begin(), slacks.end(), worst) - slacks.begin());
    for (int j = 0; j < count; ++j) normal[j] = design.column(design.size() + j)[row];
    can_move = active.enforce(normal, -worst, point);
  }
}

}  // namespace wishgraph
