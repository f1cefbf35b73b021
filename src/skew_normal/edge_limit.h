// The limit of the gain as alpha diverges. The model is then a normal one cut off at a plane, with
// every row on one side: w = u' z + gamma_0 + gamma' x >= 0, for a unit vector u and the rows of
// design.h. With 1 / k the scale of w before the cut, the gain tends to
//
//   n {log k + (1 - k^2 (1 + |gamma|^2) - (tau - k gamma_0)^2) / 2 - log Phi(tau)}.
//
// Given u, k and tau, the best plane solves a convex quadratic programme. Given the plane, k has a
// closed form, and the gain has one peak in tau.
#ifndef WISHGRAPH_SKEW_NORMAL_EDGE_LIMIT_H_
#define WISHGRAPH_SKEW_NORMAL_EDGE_LIMIT_H_

#include <vector>

#include "graph/poll.h"
#include "skew_normal/design.h"

namespace wishgraph {

// An estimated tau stays between these. The distribution has all but reached its limits there.
constexpr double kLowestTau = -40;
constexpr double kHighestTau = 7;

struct EdgeLimit {
  Vector plane;  // u, gamma_0 and gamma
  double tau = 0;
  double k = 1;
  double gain = 0;

  // A theta with this |eta|, at which the least argument of Phi is `margin` or more.
  Vector start(int size, double sharpness, double margin) const;

  static bool is_higher(const EdgeLimit& a, const EdgeLimit& b) { return a.gain > b.gain; }
};

// The best plane whose u is along the first elements of `direction`: at this `tau`, or at any.
EdgeLimit edge_at(const SkewDesign& design, const Vector& direction, double tau);
EdgeLimit edge_at_best_tau(const SkewDesign& design, const Vector& direction);

// The nearer the plane can come to the mean, the higher the limit. These are the distinct
// directions in which it comes nearest, from a local search that begins at each of `units`: up to
// `most` with the slopes gamma at zero, which suits a high tau, and as many again with the slopes
// that suit tau = 0.
std::vector<Vector> edge_directions(const SkewDesign& design, const std::vector<Vector>& units,
                                    int most, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_EDGE_LIMIT_H_
