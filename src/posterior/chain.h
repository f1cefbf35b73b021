// The Markov chain over concentration graphs. It updates one variable at a time: that variable's
// edges with its column of K integrated out, and then the column.
//
// Its target has J_G (prior_surrogate.h) times exp(tilt) in place of the prior constant I_G. The
// model's prior scale must be the identity.
#ifndef WISHGRAPH_POSTERIOR_CHAIN_H_
#define WISHGRAPH_POSTERIOR_CHAIN_H_

#include <vector>

#include "graph/poll.h"
#include "kernels/random.h"
#include "posterior/graph_model.h"
#include "posterior/sparse_draws.h"

namespace wishgraph {

struct ChainSettings {
  int draws = 1;
  int thinning = 1;      // sweeps for each draw
  Vector tilt;           // by number of edges; empty for none
  int graph_sweeps = 1;  // with latent data: ordinary sweeps for each draw of the latent cells
};

struct ChainOutput {
  std::vector<SparseDraw> draws;  // the last is the chain's state
  Vector edge_means;              // for each pair, the mean conditional probability of its edge
};

// A random graph of about this mean degree that the prior allows, with a K that suits it.
SparseDraw starting_state(const GraphModel& model, double mean_degree, Seed seed, const Poll& poll);

ChainOutput run_chain(const GraphModel& model, const SparseDraw& start,
                      const ChainSettings& settings, Seed seed, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_CHAIN_H_
