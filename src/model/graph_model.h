// The model whose posterior over graphs is wanted: a prior on graphs, a Wishart prior given the
// graph or a slab for each edge, and the data.
#ifndef WISHGRAPH_MODEL_GRAPH_MODEL_H_
#define WISHGRAPH_MODEL_GRAPH_MODEL_H_

#include <array>
#include <vector>

#include "numeric/matrix.h"
#include "priors/edge_prior.h"
#include "priors/slab.h"

namespace wishgraph {

// Covariance graphs are the homogeneous ones under the covariance Wishart prior, or all of them
// under a G-Wishart prior on Sigma.
enum class GraphFamily { kConcentration, kHomogeneous, kCovariance, kSkewNormal };

// Two variables whose combination looks skewed, and the loadings that would make it so.
struct SkewedPair {
  Edge ends;
  std::array<double, 2> loadings;
};

// How a chain over concentration graphs may take its column steps by local solves.
struct LocalSteps {
  double sweep_work = 0;   // the most that a sweep of them may cost; zero if there are to be none
  double solve_error = 0;  // as for a LocalInverse
  // A *wide* model has no dense scales. D is the identity, and W is R'R for this root R, whose rows
  // are padded with zeros.
  Matrix root = {};
  // Its *listed* pairs, which every sweep visits: the pair_index() of each, in increasing order.
  std::vector<int> listed_pairs = {};
  double least_listed_score = 0;  // a survey gives every pair whose score is as large
};

struct GraphModel {
  GraphFamily family;
  EdgePrior edge_prior;
  double delta;
  Matrix prior_scale;                    // D
  double data_degrees;                   // m; zero for the prior alone
  Matrix posterior_scale;                // D + W
  std::vector<SkewedPair> skewed_pairs;  // only as hints for a skew-normal chain
  Slab slab;                             // only for a concentration chain
  // Under the prior, a hidden variable's marginal precision has so many degrees of freedom. With
  // fewer than `delta`, small effects need not mean slight skewness.
  double hidden_delta;
  LocalSteps local = {};

  bool is_wide() const { return local.root.columns() > 0; }
  int size() const { return is_wide() ? local.root.columns() : prior_scale.rows(); }
  // The edge prior is on these. A skew-normal model has one more vertex, for its hidden variable.
  int observed_size() const { return size() - int{family == GraphFamily::kSkewNormal}; }
  double posterior_delta() const { return delta + data_degrees; }
};

}  // namespace wishgraph

#endif  // WISHGRAPH_MODEL_GRAPH_MODEL_H_
