// The prior on which edges a graph has.
#ifndef WISHGRAPH_PRIORS_EDGE_PRIOR_H_
#define WISHGRAPH_PRIORS_EDGE_PRIOR_H_

#include <array>
#include <cmath>
#include <utility>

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
  // A further factor in each pair's odds, or none if it is empty. Only GraphPrior applies it.
  const Matrix& boosts() const { return boosts_; }
  void set_boosts(Matrix boosts) { boosts_ = std::move(boosts); }
  bool is_shared() const { return odds_.rows() == 0; }
  std::array<double, 2> shapes() const { return {a_, b_}; }
  bool is_forced(int i, int j) const { return std::isinf(pair_odds(i, j)); }
  bool is_free(int i, int j) const { return pair_odds(i, j) > 0 && !is_forced(i, j); }

 private:
  Matrix odds_;
  Matrix boosts_;
  double pairs_ = 0;
  double a_ = 1;
  double b_ = 1;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_EDGE_PRIOR_H_
