// Vertex orders, and the test of decomposability that rests on them (Tarjan and Yannakakis 1984).
#ifndef WISHGRAPH_GRAPH_ORDERING_H_
#define WISHGRAPH_GRAPH_ORDERING_H_

#include <optional>

#include "graph/graph.h"

namespace wishgraph {

// Which of the vertices with most visited neighbours goes next: the one that reached that count
// first, or last.
enum class TieBreak { kOldest, kNewest };

// Maximum-cardinality search, reversed: the vertex visited first stands last. The search starts
// with the complete set `last`. The result is a perfect elimination order exactly when the graph is
// decomposable.
Vertices elimination_order(const Graph& graph, const Vertices& last = {},
                           TieBreak ties = TieBreak::kOldest);

// The last vertex of `order` whose later neighbours are incomplete, if there is one.
std::optional<int> imperfect_vertex(const Graph& graph, const Vertices& order);

bool is_decomposable(const Graph& graph);

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_ORDERING_H_
