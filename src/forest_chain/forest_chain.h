// The Markov chain over homogeneous covariance graphs: Metropolis-Hastings on rooted forests, with
// Sigma integrated out. Its target is the exact posterior. Any replicas raise that whole posterior
// to a power, which is valid only if the scatter matrix never changes.
#ifndef WISHGRAPH_FOREST_CHAIN_FOREST_CHAIN_H_
#define WISHGRAPH_FOREST_CHAIN_FOREST_CHAIN_H_

#include <memory>

#include "chains/chain.h"
#include "model/graph_model.h"

namespace wishgraph {

// A random graph of about this mean degree, and a draw of Sigma. Throws a Failure if no homogeneous
// graph has the forced edges without a forbidden one.
SparseDraw starting_forest(const GraphModel& model, double mean_degree, RandomStream& random,
                           const Poll& poll);

// The model must outlive the chain.
std::unique_ptr<Chain> forest_chain(const GraphModel& model, const SparseDraw& start,
                                    const Memory& memory);

}  // namespace wishgraph

#endif  // WISHGRAPH_FOREST_CHAIN_FOREST_CHAIN_H_
