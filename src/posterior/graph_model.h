// The model whose posterior over graphs is wanted: a prior on graphs, a Wishart prior given the
// graph, and the data.
#ifndef WISHGRAPH_POSTERIOR_GRAPH_MODEL_H_
#define WISHGRAPH_POSTERIOR_GRAPH_MODEL_H_

#include <array>
#include <cmath>
#include <utility>
#include <vector>

#include "numeric/matrix.h"

namespace wishgraph {

class EdgePrior {
 public:
  // Independent edges with these probabilities, where 0 forbids an edge and 1 forces it.
  explicit EdgePrior(Matrix probabilities) : odds_(std::move(probabilities)) {
    for (int j = 0; j < odds_.columns(); ++j) {
      for (int i = 0; i < odds_.rows(); ++i) odds_(i, j) /= 1 - odds_(i, j);
    }
  }
  // Edges that share one probability, which has a beta(a, b) distribution.
  EdgePrior(int size, double a, double b) : pairs_(size * (size - 1.0) / 2), a_(a), b_(b) {}

  // The odds of the edge (i, j), given the other edges, are the product of these two.
  double pair_odds(int i, int j) const { return odds_.rows() > 0 ? odds_(i, j) : 1; }
  double size_odds(int other_edges) const {
    return odds_.rows() > 0 ? 1 : (a_ + other_edges) / (b_ + (pairs_ - 1 - other_edges));
  }
  bool is_shared() const { return odds_.rows() == 0; }
  std::array<double, 2> shapes() const { return {a_, b_}; }
  bool is_forced(int i, int j) const { return std::isinf(pair_odds(i, j)); }
  bool is_free(int i, int j) const { return pair_odds(i, j) > 0 && !is_forced(i, j); }

 private:
  Matrix odds_;
  double pairs_ = 0;
  double a_ = 1;
  double b_ = 1;
};

// Covariance graphs are the homogeneous ones under the covariance Wishart prior, or all of them
// under a G-Wishart prior on Sigma.
enum class GraphFamily { kConcentration, kHomogeneous, kCovariance, kSkewNormal };

// Two variables whose combination looks skewed, and the loadings that would make it so.
struct SkewedPair {
  Edge ends;
  std::array<double, 2> loadings;
};

struct GraphModel {
  GraphFamily family;
  EdgePrior edge_prior;
  double delta;
  Matrix prior_scale;                    // D
  double data_degrees;                   // m; zero for the prior alone
  Matrix posterior_scale;                // D + W
  std::vector<SkewedPair> skewed_pairs;  // only as hints for a skew-normal chain

  int size() const { return prior_scale.rows(); }
  // The edge prior is on these. A skew-normal model has one more vertex, for its hidden variable.
  int observed_size() const { return size() - int{family == GraphFamily::kSkewNormal}; }
  double posterior_delta() const { return delta + data_degrees; }
};

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_GRAPH_MODEL_H_
