// The extended skew-normal fit on one complete set of variables. The gain has a stationary point at
// alpha = 0, often several local maxima, and a supremum at infinity for each face of the data's
// convex hull, so the search starts from many directions. An *edge* here is one of the data, not of
// a graph: a plane that has every row on one side (edge_limit.h).
#ifndef WISHGRAPH_SKEW_NORMAL_CLIQUE_FIT_H_
#define WISHGRAPH_SKEW_NORMAL_CLIQUE_FIT_H_

#include <vector>

#include "numeric/runner.h"
#include "skew_normal/ascent.h"
#include "skew_normal/edge_limit.h"
#include "skew_normal/starts.h"

namespace wishgraph {

class CliqueFit {
 public:
  // `residuals` are from least squares on `covariates`, whose first column is ones and whose mean
  // squares and products are the identity. Throws a Failure if the residuals are singular.
  CliqueFit(const Matrix& residuals, const Matrix& covariates, const Vertices& clique,
            bool penalised);

  const SkewDesign& design() const { return design_; }
  bool is_penalised() const { return penalised_; }

  // The directions of the edges that lie nearest to the mean; none if no edge can matter up to this
  // tau.
  std::vector<Vector> find_edges(double highest_tau, const Runner& runner) const;
  // The best for each of `taus`. The first form finds the edges itself.
  std::vector<Ascent> profile(const Vector& taus, const Runner& runner) const;
  std::vector<Ascent> profile(const Vector& taus, const std::vector<Vector>& edges,
                              const Runner& runner) const;
  // Local searches: at `tau` from a fit for another tau, and from an edge at its own tau.
  Ascent continued(const Ascent& from, double tau, const Runner& runner) const;
  Ascent from_edge(const EdgeLimit& edge, const Runner& runner) const;
  // theta, with eta for the residuals themselves rather than the whitened ones.
  Vector unwhitened(Vector theta) const;

 private:
  bool needs_edges(double tau) const;
  std::vector<Vector> edge_starts(const std::vector<Vector>& directions, double tau,
                                  const Runner& runner) const;
  Ascent search(double tau, int start_count, const std::vector<Vector>& warm_starts,
                const Runner& runner) const;
  Ascent try_nearby_faces(Ascent best, const Runner& runner) const;
  Vector softened(const Ascent& ascent) const;

  bool penalised_;
  SkewDesign design_;
  Matrix factor_;
  SkewStarts starts_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_CLIQUE_FIT_H_
