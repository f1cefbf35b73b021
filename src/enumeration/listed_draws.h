// Draws of the matrix for graphs that were drawn from an enumerated posterior.
#ifndef WISHGRAPH_ENUMERATION_LISTED_DRAWS_H_
#define WISHGRAPH_ENUMERATION_LISTED_DRAWS_H_

#include <vector>

#include "draws/sparse_draws.h"
#include "kernels/random.h"
#include "model/graph_model.h"
#include "numeric/runner.h"

namespace wishgraph {

// One draw for each of `codes` (see decode_graph()), in their order.
std::vector<SparseDraw> draw_for_graphs(const GraphModel& model, const std::vector<int>& codes,
                                        Seed seed, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_ENUMERATION_LISTED_DRAWS_H_
