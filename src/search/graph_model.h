// The model whose posterior over graphs is wanted: a prior on graphs, a G-Wishart prior given the
// graph, and the data.
#ifndef WISHGRAPH_SEARCH_GRAPH_MODEL_H_
#define WISHGRAPH_SEARCH_GRAPH_MODEL_H_

#include <cmath>

#include "numeric/matrix.h"

namespace wishgraph {

class EdgePrior {
 public:
  // Independent edges with these probabilities, where 0 forbids an edge and 1 forces it.
  explicit EdgePrior(const Matrix& probabilities) : log_odds_(probabilities) {
    for (int j = 0; j < log_odds_.columns(); ++j) {
      for (int i = 0; i < log_odds_.rows(); ++i) {
        log_odds_(i, j) = std::log(probabilities(i, j)) - std::log1p(-probabilities(i, j));
      }
    }
  }
  // Edges that share one probability, which has a beta(a, b) distribution.
  EdgePrior(int size, double a, double b) : pairs_(size * (size - 1.0) / 2), a_(a), b_(b) {}

  // The log odds of the edge (i, j), given the number of other edges in the graph.
  double log_odds(int i, int j, int other_edges) const {
    if (log_odds_.rows() > 0) return log_odds_(i, j);
    return std::log((a_ + other_edges) / (b_ + (pairs_ - 1 - other_edges)));
  }
  bool is_free(int i, int j) const { return std::isfinite(log_odds(i, j, 0)); }
  bool is_forced(int i, int j) const { return !is_free(i, j) && log_odds(i, j, 0) > 0; }

 private:
  Matrix log_odds_;
  double pairs_ = 0;
  double a_ = 1;
  double b_ = 1;
};

struct GraphModel {
  EdgePrior edge_prior;
  double delta;
  Matrix prior_scale;      // D
  double data_degrees;     // m; zero for the prior alone
  Matrix posterior_scale;  // D + W

  int size() const { return prior_scale.rows(); }
  bool has_diagonal_prior() const {
    for (int j = 0; j < size(); ++j) {
      for (int i = 0; i < j; ++i) {
        if (prior_scale(i, j) != 0) return false;
      }
    }
    return true;
  }
};

}  // namespace wishgraph

#endif  // WISHGRAPH_SEARCH_GRAPH_MODEL_H_
