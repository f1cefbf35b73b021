// The Markov chain over homogeneous covariance graphs: Metropolis-Hastings on rooted forests, with
// Sigma integrated out. Its target is the exact posterior.
#ifndef WISHGRAPH_POSTERIOR_FOREST_CHAIN_H_
#define WISHGRAPH_POSTERIOR_FOREST_CHAIN_H_

#include "posterior/chain.h"

namespace wishgraph {

// The counterparts of starting_state() and run_chain(). The first throws a Failure if no
// homogeneous graph has the forced edges without a forbidden one.
SparseDraw starting_forest(const GraphModel& model, double mean_degree, Seed seed,
                           const Poll& poll);

ChainOutput run_forest_chain(const GraphModel& model, const SparseDraw& start,
                             const ChainSettings& settings, Seed seed, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_FOREST_CHAIN_H_
