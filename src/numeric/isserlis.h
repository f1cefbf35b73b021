// The Isserlis matrix (Roverato 2002, section 2.1), on the diagonal and the edges of a graph.
#ifndef WISHGRAPH_NUMERIC_ISSERLIS_H_
#define WISHGRAPH_NUMERIC_ISSERLIS_H_

#include <vector>

#include "graph/graph.h"
#include "numeric/matrix.h"

namespace wishgraph {

// The greatest order of an Isserlis matrix that the core will factorise.
constexpr int kMaxIsserlisOrder = 5000;

// The pairs (v, v) for each vertex, and then the edges.
std::vector<Edge> free_entries(const Graph& graph);

// The entry for the pairs (i, j) and (r, s) is x_ir x_js + x_is x_jr.
Matrix isserlis(const Matrix& x, const std::vector<Edge>& pairs);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_ISSERLIS_H_
