// The Markov chain over all covariance graphs. It updates one variable at a time: that variable's
// edges with its column of Sigma integrated out, and then the column. The prior's constant is that
// of concentration graphs, so the same GraphPrior serves. The model's prior scale must be the
// identity, and only sets the units.
#ifndef WISHGRAPH_CHAINS_COVARIANCE_CHAIN_H_
#define WISHGRAPH_CHAINS_COVARIANCE_CHAIN_H_

#include <memory>

#include "chains/chain.h"
#include "model/graph_model.h"

namespace wishgraph {

// The pairs that are plainly correlated, and a random graph of about this mean degree, as far as
// the prior allows; with a Sigma that suits them. From the empty graph, a chain may never join
// large groups of correlated variables.
SparseDraw starting_covariance(const GraphModel& model, double mean_degree, RandomStream& random,
                               const Poll& poll);

// The model must outlive the chain.
std::unique_ptr<Chain> covariance_chain(const GraphModel& model, const SparseDraw& start,
                                        const Memory& memory);

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_COVARIANCE_CHAIN_H_
