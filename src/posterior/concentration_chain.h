// The Markov chain over concentration graphs. It updates one variable at a time: that variable's
// edges with its column of K integrated out, and then the column. The model's prior scale must be
// the identity.
#ifndef WISHGRAPH_POSTERIOR_CONCENTRATION_CHAIN_H_
#define WISHGRAPH_POSTERIOR_CONCENTRATION_CHAIN_H_

#include <memory>

#include "posterior/chain.h"
#include "posterior/graph_model.h"

namespace wishgraph {

// A random graph of about this mean degree that the prior allows, with a K that suits it.
SparseDraw starting_concentration(const GraphModel& model, double mean_degree, RandomStream& random,
                                  const Poll& poll);

// The model must outlive the chain.
std::unique_ptr<Chain> concentration_chain(const GraphModel& model, const SparseDraw& start,
                                           const Memory& memory);

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_CONCENTRATION_CHAIN_H_
