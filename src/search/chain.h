// The Markov chain over concentration graphs. It updates one variable at a time: that variable's
// edges with its column of K integrated out, and then the column.
//
// Its target has J_G (prior_surrogate.h) times exp(tilt) in place of the prior constant I_G. The
// model's prior scale must be the identity.
#ifndef WISHGRAPH_SEARCH_CHAIN_H_
#define WISHGRAPH_SEARCH_CHAIN_H_

#include <vector>

#include "graph/poll.h"
#include "numeric/random.h"
#include "search/graph_model.h"
#include "search/sparse_draws.h"

namespace wishgraph {

struct ChainSettings {
  std::vector<int> batch_sizes;  // the number of draws to keep in each batch
  int thinning = 1;              // sweeps for each draw
  Vector tilt;                   // by number of edges; empty for none
};

// A random graph of about this mean degree that the prior allows, with a K that suits it.
SparseDraw starting_state(const GraphModel& model, double mean_degree, Seed seed, const Poll& poll);

// Returns the draws, of which the last is the chain's state. For one batch after another, writes to
// `edge_means` the mean conditional probability of the edge at each pair.
std::vector<SparseDraw> run_chain(const GraphModel& model, const SparseDraw& start,
                                  const ChainSettings& settings, double* edge_means, Seed seed,
                                  const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_SEARCH_CHAIN_H_
