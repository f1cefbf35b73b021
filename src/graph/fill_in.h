// Fill-in: the edges that make a graph decomposable.
#ifndef WISHGRAPH_GRAPH_FILL_IN_H_
#define WISHGRAPH_GRAPH_FILL_IN_H_

#include <vector>

#include "graph/graph.h"
#include "graph/poll.h"

namespace wishgraph {

// For each vertex, in increasing order, its later neighbours once the vertices are eliminated in
// the order 0, 1, ...: the pattern of the rows of the Cholesky factor.
std::vector<Vertices> elimination_rows(const Graph& graph);

// The fill-in from always eliminating a vertex of least degree. It is quick on sparse graphs, but
// may hold edges that are not needed.
std::vector<Edge> least_degree_fill_in(const Graph& graph, const Poll& poll);

// A fill-in of which no edge can be spared, by the MCS-M algorithm of Berry, Blair, Heggernes and
// Peyton (2004). It takes time proportional to vertices times edges.
std::vector<Edge> minimal_fill_in(const Graph& graph, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_GRAPH_FILL_IN_H_
