#include "priors/graph_prior.h"

#include <cmath>

#include "numeric/failure.h"

namespace wishgraph {

GraphPrior::GraphPrior(const EdgePrior& edge_prior, double delta, int observed, const Graph& graph,
                       const Memory& memory, bool has_constant)
    : edge_prior_(edge_prior),
      observed_(observed),
      has_constant_(has_constant),
      graph_(delta, graph, has_constant ? Shape() : kNoConstant),
      correction_(delta, graph.size(), memory),
      pair_odds_(graph.size(), graph.size()),
      tilt_odds_(pair_count(graph.size()) + 2),
      size_odds_(pair_count(observed_) + 2) {
  for (int k = 0; k < pair_count(observed_); ++k) size_odds_[k + 1] = edge_prior_.size_odds(k);
  tabulate();
}

void GraphPrior::learn(Arrays odds, RandomStream& random, const Poll& poll) {
  graph_.reshape({});
  try {
    correction_.learn(graph_, odds, random, poll);
  } catch (const Failure&) {
    // With a delta near 1, a rare draw from the prior is singular to within rounding. That probe
    // teaches nothing, and the chain is unharmed.
  }
  tabulate();
}

void GraphPrior::tabulate() {
  if (has_constant_) graph_.reshape(correction_.shape());
  const Vector& offsets = correction_.offsets();
  const Matrix& boosts = edge_prior_.boosts();
  const Vector& tilt = correction_.tilt();
  for (int j = 1, pair = 0; j < observed_; ++j) {
    for (int i = 0; i < j; ++i, ++pair) {
      const double offset_odds = std::exp(offsets[pair]) * (boosts.rows() > 0 ? boosts(i, j) : 1);
      pair_odds_.set_symmetric(i, j, edge_prior_.pair_odds(i, j) * offset_odds);
      if (offset_odds_.rows() > 0) offset_odds_.set_symmetric(i, j, offset_odds);
    }
  }
  for (int k = 0; k < length(offsets); ++k) tilt_odds_[k + 1] = std::exp(tilt[k] - tilt[k + 1]);
}

// The hidden vertex's edges are beta-Bernoulli(1, 1). Its neighbours all share edges, so no two of
// them may be a forbidden pair.
double GraphPrior::hidden_odds(int j) const {
  bool is_allowed = true;
  graph_.for_neighbours(observed_, [&](int k) { is_allowed = is_allowed && pair_odds_(k, j) > 0; });
  if (!is_allowed) return 0;
  const int others = graph_.degree(observed_);
  return (1.0 + others) / (observed_ - others) * tilt_odds_[graph_.edge_count() + 1] *
         std::exp(correction_.offsets()[pair_index(j, observed_)]) *
         graph_.odds_factor(j, observed_);
}

}  // namespace wishgraph
