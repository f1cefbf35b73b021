// Measures I_G without an edge over I_G with it, for every pair of vertices at once, from a few
// draws of K from the prior on G. docs/methods.md derives it.
#ifndef WISHGRAPH_PRIORS_PRIOR_PROBE_H_
#define WISHGRAPH_PRIORS_PRIOR_PROBE_H_

#include "graph/poll.h"
#include "hiw/column_gibbs.h"
#include "kernels/random.h"
#include "priors/prior_surrogate.h"

namespace wishgraph {

class PriorProbe {
 public:
  explicit PriorProbe(double delta);

  // The ratio for a pair (i, j) is measured twice, at (i, j) and at (j, i). Each measurement is
  // unbiased for the ratio if the pair is an edge, and otherwise for its reciprocal.
  Matrix measure(const PriorSurrogate& graph, RandomStream& random, const Poll& poll) const;

 private:
  // 1 / h(shared), where h(s) is the mean of (2 pi (s + chi-squared(delta + 1)))^(-1/2).
  double inverse_density(double shared) const;
  // Adds the measurements of one sweep for the pairs of j, whose update `state` has begun.
  void measure_column(const PriorSurrogate& graph, int j, ColumnGibbs& state, double* sums) const;

  double delta_;
  Vector excesses_;  // 1 / (2 pi h^2) - s, on an even grid of sqrt(s / (s + delta))
};

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_PRIOR_PROBE_H_
