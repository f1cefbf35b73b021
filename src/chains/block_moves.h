// Variables that are much alike have nearly the same covariances with any other. So a covariance
// graph joins all of one such group to all of another, or none, and single edges cannot get from
// the one state to the other. These moves add or drop the whole block.
#ifndef WISHGRAPH_CHAINS_BLOCK_MOVES_H_
#define WISHGRAPH_CHAINS_BLOCK_MOVES_H_

#include "covariance/covariance_column.h"
#include "graph/poll.h"
#include "priors/graph_prior.h"

namespace wishgraph {

// Tries a few blocks, between sweeps. The correlations of `scale` say which variables are alike.
void move_blocks(const Matrix& scale, GraphPrior& prior, CovarianceColumn& state,
                 RandomStream& random, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_BLOCK_MOVES_H_
