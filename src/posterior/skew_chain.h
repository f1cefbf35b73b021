// The Markov chain over skew-normal graphs: the concentration chain on the variables and one hidden
// variable, which comes last. A variable is skewed if it is joined to that one, and two variables
// share an edge if they are joined or both skewed. docs/methods.md derives the moves.
#ifndef WISHGRAPH_POSTERIOR_SKEW_CHAIN_H_
#define WISHGRAPH_POSTERIOR_SKEW_CHAIN_H_

#include <memory>

#include "posterior/chain.h"
#include "posterior/graph_model.h"
#include "rows/hidden_column.h"

namespace wishgraph {

// `hidden` is null for the prior alone. Otherwise the chain redraws it, and its column of the
// model's posterior scale. Both must outlive the chain.
std::unique_ptr<Chain> skew_chain(GraphModel& model, HiddenColumn* hidden, const SparseDraw& start,
                                  const Memory& memory);

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_SKEW_CHAIN_H_
