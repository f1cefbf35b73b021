// Homogeneous graphs (Khare and Rajaratnam 2011, section 2.4): those in which each vertex is joined
// to exactly its ancestors and descendants in some rooted forest. A Hasse order puts every vertex
// before its ancestors.
#ifndef WISHGRAPH_GRAPH_HOMOGENEOUS_H_
#define WISHGRAPH_GRAPH_HOMOGENEOUS_H_

#include <optional>
#include <vector>

#include "graph/graph.h"

namespace wishgraph {

constexpr int kNoParent = -1;

// The parent of each vertex, if 0, 1, ... is a Hasse order of the graph.
std::optional<std::vector<int>> hasse_parents(const Graph& ordered);

// The vertices by increasing degree, with ties left as they are in `order`. This is a Hasse order
// exactly when the graph is homogeneous.
Vertices by_degree(const Graph& graph, Vertices order);

bool is_homogeneous(const Graph& graph);

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_HOMOGENEOUS_H_
