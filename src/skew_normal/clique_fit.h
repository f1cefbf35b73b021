// The extended skew-normal fit on one complete set of variables. The gain has a stationary point at
// alpha = 0, often several local maxima, and a supremum at infinity for each face of the data's
// convex hull, so the search starts from many directions.
#ifndef WISHGRAPH_SKEW_NORMAL_CLIQUE_FIT_H_
#define WISHGRAPH_SKEW_NORMAL_CLIQUE_FIT_H_

#include <vector>

#include "numeric/runner.h"
#include "skew_normal/ascent.h"
#include "skew_normal/edge_limit.h"

namespace wishgraph {

class CliqueFit {
 public:
  // `residuals` are from least squares on `covariates`, whose first column is ones and whose mean
  // squares and products are the identity. Throws a Failure if the residuals are singular.
  CliqueFit(const Matrix& residuals, const Matrix& covariates, const Vertices& clique,
            bool penalised);

  // The best for each of `taus`.
  std::vector<Ascent> profile(const Vector& taus, const Runner& runner) const;
  // With a penalty, tau has one too: that of a normal prior with standard deviation 3.
  Ascent estimate_tau(const Runner& runner) const;
  // theta, with eta for the residuals themselves rather than the whitened ones.
  Vector unwhitened(Vector theta) const;

 private:
  struct Direction {
    Vector unit;
    double skewness;
  };

  Direction towards_skewness(Vector direction, int steps) const;
  void find_directions();
  bool needs_edges(double tau) const;
  std::vector<Vector> find_edges(double highest_tau, const Runner& runner) const;
  std::vector<Vector> edge_starts(const std::vector<Vector>& directions, double tau,
                                  const Runner& runner) const;
  Vector start_for(const Direction& direction, double tau, bool is_sharp) const;
  Ascent search(double tau, int start_count, const std::vector<Vector>& warm_starts,
                const Runner& runner) const;
  Ascent try_nearby_faces(Ascent best, const Runner& runner) const;
  Vector softened(const Ascent& ascent) const;
  Ascent continued(const Ascent& from, double tau, const Runner& runner) const;
  std::vector<Ascent> profile(const Vector& taus, const std::vector<Vector>& edges,
                              const Runner& runner) const;
  std::vector<Ascent> edge_peaks(const std::vector<Vector>& directions, const Runner& runner) const;
  Ascent with_tau_penalty(Ascent fit) const;
  Ascent refine_tau(Ascent best, double lowest, double highest, const Runner& runner) const;

  bool penalised_;
  Matrix factor_;
  SkewDesign design_;
  int start_count_;
  std::vector<Direction> directions_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_CLIQUE_FIT_H_
