// Connectivity, collapsibility, and the chordless cycles that a failure of collapsibility reveals.
#ifndef WISHGRAPH_GRAPH_COLLAPSIBILITY_H_
#define WISHGRAPH_GRAPH_COLLAPSIBILITY_H_

#include <optional>
#include <vector>

#include "graph/graph.h"

namespace wishgraph {

// The vertices of each connected component, in increasing order.
std::vector<Vertices> connected_components(const Graph& graph);

// Two non-adjacent vertices of `onto` that a path outside `onto` joins. There are none exactly when
// the graph is collapsible onto that set (Roverato 2002, section 2.1).
std::optional<Edge> collapsibility_gap(const Graph& graph, const Vertices& onto);

// A cycle of four or more vertices without a chord, in order; empty if the graph is decomposable.
Vertices chordless_cycle(const Graph& graph);

// An edge whose addition makes a non-decomposable graph decomposable, if one is enough.
std::optional<Edge> single_missing_chord(const Graph& graph);

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_COLLAPSIBILITY_H_
