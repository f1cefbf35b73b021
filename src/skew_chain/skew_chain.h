// The Markov chain over skew-normal graphs. Its graphs have one hidden vertex, which comes last. A
// variable is skewed if it is joined to that, and two variables share an edge if they are joined or
// both skewed.
//
// Real rows are often skewed in several ways, of which the model can hold only one at a time. To
// cross between them, the chain can keep replicas in which the skewness's part of the likelihood is
// raised to falling powers.
#ifndef WISHGRAPH_SKEW_CHAIN_SKEW_CHAIN_H_
#define WISHGRAPH_SKEW_CHAIN_SKEW_CHAIN_H_

#include <memory>

#include "chains/chain.h"
#include "model/graph_model.h"
#include "rows/hidden_column.h"

namespace wishgraph {

// In `memory`, "powers" are those of the replicas, and "seeded_rank" asks the first sweep for
// SkewReplica::seed_skewness(). The chain saves the greatest "merit" that it has met.
//
// `hidden` is null for the prior alone. It and the model must outlive the chain.
std::unique_ptr<Chain> skew_chain(const GraphModel& model, HiddenColumn* hidden,
                                  const SparseDraw& start, const Memory& memory);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_CHAIN_SKEW_CHAIN_H_
