// A symmetric matrix that is specified on the diagonal and on the edges of a graph only (an
// incomplete matrix in Roverato 2002, section 2.1). Its memory follows the edges.
#ifndef WISHGRAPH_NUMERIC_PARTIAL_MATRIX_H_
#define WISHGRAPH_NUMERIC_PARTIAL_MATRIX_H_

#include <cstddef>
#include <utility>

#include "graph/graph.h"
#include "numeric/matrix.h"

namespace wishgraph {

class PartialMatrix {
 public:
  // Takes each specified entry from entry(i, j), which is called with i <= j, and for the edges in
  // the order of Graph::edges().
  template <typename Entry>
  PartialMatrix(Graph graph, const Entry& entry)
      : graph_(std::move(graph)),
        diagonal_(graph_.size()),
        arcs_(2 * static_cast<std::size_t>(graph_.edge_count())) {
    for (int i = 0; i < size(); ++i) {
      diagonal_[i] = entry(i, i);
      for (const int j : graph_.neighbours(i)) {
        if (i < j) arcs_[graph_.arc(i, j)] = arcs_[graph_.arc(j, i)] = entry(i, j);
      }
    }
  }
  static PartialMatrix identity(Graph graph);

  const Graph& graph() const { return graph_; }
  int size() const { return graph_.size(); }
  // For i = j or an edge.
  double operator()(int i, int j) const { return i == j ? diagonal_[i] : arcs_[graph_.arc(i, j)]; }
  // Whether every edge holds a zero.
  bool is_diagonal() const;

  // The part on increasing `vertices`.
  PartialMatrix induced(const Vertices& vertices) const;
  // Rescaled to a diagonal of ones.
  PartialMatrix correlations() const;
  // With zeros for the unspecified entries.
  Matrix dense() const;
  // The block on a complete set.
  Matrix block(const Vertices& vertices) const;

 private:
  Graph graph_;
  Vector diagonal_;
  Vector arcs_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_PARTIAL_MATRIX_H_
