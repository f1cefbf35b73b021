// Draws of a graph and the matrix that is zero off it, K or Sigma, in memory that follows the
// edges.
#ifndef WISHGRAPH_DRAWS_SPARSE_DRAWS_H_
#define WISHGRAPH_DRAWS_SPARSE_DRAWS_H_

#include <vector>

#include "draws/row_draw.h"
#include "graph/graph.h"
#include "numeric/sparse_symmetric.h"

namespace wishgraph {

struct SparseDraw {
  std::vector<int> pairs;  // the pair_index() of each edge, in increasing order
  Vector values;           // on those edges
  Vector diagonal;
  double log_determinant = 0;
  RowDraw rows;

  Graph graph() const {
    std::vector<Edge> edges;
    edges.reserve(pairs.size());
    for (const int pair : pairs) edges.push_back(pair_at(pair));
    return {length(diagonal), edges};
  }

  SparseSymmetric sparse() const {
    SparseSymmetric result(diagonal);
    for (int e = 0; e < length(pairs); ++e) {
      const auto [i, j] = pair_at(pairs[e]);
      result.set_symmetric(i, j, values[e]);
    }
    return result;
  }

  Matrix dense() const {
    Matrix result(length(diagonal), length(diagonal));
    for (int v = 0; v < length(diagonal); ++v) result(v, v) = diagonal[v];
    for (int e = 0; e < length(pairs); ++e) {
      const auto [i, j] = pair_at(pairs[e]);
      result.set_symmetric(i, j, values[e]);
    }
    return result;
  }
};

// `has_edge(i, j)` is asked for every i < j.
template <typename HasEdge>
SparseDraw sparse_draw(const Matrix& matrix, double log_determinant, const HasEdge& has_edge) {
  SparseDraw draw;
  draw.log_determinant = log_determinant;
  for (int j = 0; j < matrix.columns(); ++j) {
    draw.diagonal.push_back(matrix(j, j));
    for (int i = 0; i < j; ++i) {
      if (!has_edge(i, j)) continue;
      draw.pairs.push_back(pair_index(i, j));
      draw.values.push_back(matrix(i, j));
    }
  }
  return draw;
}

inline SparseDraw sparse_draw(const SparseSymmetric& matrix, double log_determinant) {
  SparseDraw draw{{}, {}, matrix.diagonal(), log_determinant, {}};
  for (int j = 0; j < matrix.size(); ++j) {
    for (const auto [i, value] : matrix.column(j)) {
      if (i > j) break;
      draw.pairs.push_back(pair_index(i, j));
      draw.values.push_back(value);
    }
  }
  return draw;
}

}  // namespace wishgraph

#endif  // WISHGRAPH_DRAWS_SPARSE_DRAWS_H_
