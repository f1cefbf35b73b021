#include "skew_normal/edge_limit.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/random.h"
#include "kernels/special.h"
#include "skew_normal/least_distance.h"
#include "skew_normal/zeta.h"

namespace wishgraph {
namespace {

constexpr int kMaxRounds = 30;
constexpr int kLocalSteps = 40;

Vector unit_along(const SkewDesign& design, Vector direction) {
  direction.resize(design.size());
  normalise(direction);
  return direction;
}

// u' z + shift, for each row, padded with infinities.
Vector projections(const SkewDesign& design, Vector unit, double shift) {
  unit.push_back(shift);
  Vector result;
  design.project(unit, kInfinity, result);
  return result;
}

// How far the data reach in the direction opposite to `unit`.
double distance_to_end(const SkewDesign& design, const Vector& unit) {
  const Vector values = projections(design, unit, 0);
  return -kernels().least(values.data(), length(values));
}

// The plane that minimises (gamma_0 - centre)^2 + |gamma|^2. The centre stands for tau / k.
Vector plane_about(const SkewDesign& design, const Vector& unit, double centre) {
  Vector gamma = least_distance(design, projections(design, unit, centre), kInfinity);
  gamma[0] += centre;
  gamma.insert(gamma.begin(), unit.begin(), unit.end());
  return gamma;
}

EdgeLimit with_best_k(const SkewDesign& design, const Vector& plane, double tau) {
  const double squares = dot(plane.data(), plane.data(), length(plane));
  const double pull = tau * plane[design.size()];
  const double k = (pull + std::sqrt(square(pull) + 4 * squares)) / (2 * squares);
  const double each =
      std::log(k) + (1 - k * k * squares - tau * tau) / 2 + k * pull - zeta(tau).log_cdf;
  return {plane, tau, k, design.rows() * each};
}

// Bisection on the slope by tau, which is k gamma_0 less the mean of the truncated variable.
EdgeLimit with_best_tau(const SkewDesign& design, const Vector& plane) {
  double low = kLowestTau;
  double high = kHighestTau;
  while (high - low > 1e-7) {
    const double tau = (low + high) / 2;
    const double slope =
        with_best_k(design, plane, tau).k * plane[design.size()] - tau - zeta(tau).first;
    (slope > 0 ? low : high) = tau;
  }
  return with_best_k(design, plane, low);
}

// Maximises in turn over the plane, and over the parameters that `fit` finds for a plane.
template <typename Fit>
EdgeLimit alternate(const SkewDesign& design, const Vector& unit, double centre, const Fit& fit) {
  EdgeLimit edge = fit(plane_about(design, unit, centre));
  for (int round = 0; round < kMaxRounds; ++round) {
    EdgeLimit next = fit(plane_about(design, unit, edge.tau / edge.k));
    if (!(next.gain > edge.gain + 1e-5)) break;
    edge = std::move(next);
  }
  return edge;
}

// `reach` measures a unit vector, and may be inexact above its second argument.
template <typename Reach>
std::vector<Vector> nearest_ends(const std::vector<Vector>& units, int most, const Poll& poll,
                                 const Reach& reach) {
  const int size = length(units.front());
  RandomStream random(Seed(1));
  std::vector<std::pair<double, Vector>> ends;
  for (Vector unit : units) {
    double distance = reach(unit, kInfinity);
    // A random local search, whose steps shrink.
    for (int step = 0; step < kLocalSteps && size > 1; ++step) {
      poll();
      Vector moved = unit;
      for (double& value : moved) value += 4 * random.normal() / (4 + step) / std::sqrt(size);
      normalise(moved);
      if (const double nearer = reach(moved, distance); nearer < distance) {
        distance = nearer;
        unit = moved;
      }
    }
    ends.emplace_back(distance, unit);
  }
  std::sort(ends.begin(), ends.end());
  std::vector<Vector> kept;
  for (const auto& end : ends) {
    const auto is_near = [&](const Vector& other) {
      return dot(other.data(), end.second.data(), size) > 0.995;
    };
    if (length(kept) < most && std::none_of(kept.begin(), kept.end(), is_near))
      kept.push_back(end.second);
  }
  return kept;
}

}  // namespace

Vector EdgeLimit::start(int size, double sharpness, double margin) const {
  Vector theta = plane;
  for (double& value : theta) value *= sharpness;
  theta[size] += margin;
  return theta;
}

EdgeLimit edge_at(const SkewDesign& design, const Vector& direction, double tau) {
  return alternate(design, unit_along(design, direction), tau,
                   [&](const Vector& plane) { return with_best_k(design, plane, tau); });
}

// With covariates there can be a peak where the plane has almost no slopes and tau is about its
// distance, and another at a lower tau, where the plane tilts to come nearer.
EdgeLimit edge_at_best_tau(const SkewDesign& design, const Vector& direction) {
  const Vector unit = unit_along(design, direction);
  const auto fit = [&](const Vector& plane) { return with_best_tau(design, plane); };
  const EdgeLimit level = alternate(design, unit, distance_to_end(design, unit), fit);
  const EdgeLimit tilted = alternate(design, unit, 0, fit);
  return tilted.gain > level.gain ? tilted : level;
}

std::vector<Vector> edge_directions(const SkewDesign& design, const std::vector<Vector>& units,
                                    int most, const Poll& poll) {
  std::vector<Vector> directions = nearest_ends(
      units, most, poll, [&](const Vector& unit, double) { return distance_to_end(design, unit); });
  if (design.size() == 1 || design.columns() == design.size() + 1) return directions;
  const auto tilted = nearest_ends(units, most, poll, [&](const Vector& unit, double bound) {
    const Vector gamma = least_distance(design, projections(design, unit, 0), bound);
    return dot(gamma.data(), gamma.data(), length(gamma));
  });
  directions.insert(directions.end(), tilted.begin(), tilted.end());
  return directions;
}

}  // namespace wishgraph
