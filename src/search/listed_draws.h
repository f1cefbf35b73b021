// Draws of the matrix for graphs that were drawn from an enumerated posterior.
#ifndef WISHGRAPH_SEARCH_LISTED_DRAWS_H_
#define WISHGRAPH_SEARCH_LISTED_DRAWS_H_

#include <vector>

#include "numeric/random.h"
#include "numeric/runner.h"
#include "search/graph_model.h"
#include "search/sparse_draws.h"

namespace wishgraph {

// One draw for each of `codes` (see decode_graph()), in their order.
std::vector<SparseDraw> draw_for_graphs(const GraphModel& model, const std::vector<int>& codes,
                                        Seed seed, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_SEARCH_LISTED_DRAWS_H_
