#include "posterior/graph_prior.h"

#include <cmath>

#include "numeric/failure.h"

namespace wishgraph {

GraphPrior::GraphPrior(const GraphModel& model, const Graph& graph, const Memory& memory)
    : edge_prior_(model.edge_prior),
      graph_(model.delta, graph),
      correction_(model.delta, graph.size(), memory),
      pair_odds_(graph.size(), graph.size()),
      shared_odds_(pair_count(graph.size()) + 2) {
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
  graph_.reshape(correction_.shape());
  const Vector& offsets = correction_.offsets();
  const Vector& tilt = correction_.tilt();
  for (int j = 1, pair = 0; j < pair_odds_.rows(); ++j) {
    for (int i = 0; i < j; ++i, ++pair) {
      pair_odds_.set_symmetric(i, j, edge_prior_.pair_odds(i, j) * std::exp(offsets[pair]));
      shared_odds_[pair + 1] = edge_prior_.size_odds(pair) * std::exp(tilt[pair] - tilt[pair + 1]);
    }
  }
}

}  // namespace wishgraph
