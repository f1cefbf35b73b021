// The stand-in for the prior constant I_G(delta, I) that the chain over graphs uses:
//
//   log J_G = p log I(one vertex) + the sum over edges of share(triangles on the edge),
//
// where share(k) is an edge's equal part of the exact log constant of a clique of k + 2 vertices.
// J_G is exact on decomposable graphs whose cliques meet in single vertices. Changing an edge costs
// no more than the degree of its ends, however dense the graph. prior_weights.h removes the rest of
// the error.
#ifndef WISHGRAPH_POSTERIOR_PRIOR_SURROGATE_H_
#define WISHGRAPH_POSTERIOR_PRIOR_SURROGATE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "graph/graph.h"
#include "numeric/matrix.h"

namespace wishgraph {

// A graph that changes one edge at a time, with its J_G.
class PriorSurrogate {
 public:
  PriorSurrogate(double delta, const Graph& graph);

  int edge_count() const { return edge_count_; }
  // In no particular order.
  const Vertices& neighbours(int v) const { return neighbours_[v]; }
  bool adjacent(int i, int j) const { return cell(i, j).is_edge; }
  void flip(int i, int j);

  double log_constant() const;
  // J_G without the edge (i, j) over J_G with it. Quickest with j fixed and i running.
  double odds_factor(int i, int j) const {
    return cell(i, j).common == 0 ? edge_factors_[0] : odds_factor_in_triangles(i, j);
  }

 private:
  struct Cell {
    std::uint16_t common = 0;  // the number of common neighbours
    bool is_edge = false;
  };

  const Cell& cell(int i, int j) const { return cells_[static_cast<std::size_t>(j) * size_ + i]; }
  Cell& cell(int i, int j) { return cells_[static_cast<std::size_t>(j) * size_ + i]; }
  double odds_factor_in_triangles(int i, int j) const;

  std::uint64_t* bits(int v) { return &bits_[static_cast<std::size_t>(v) * words_]; }
  const std::uint64_t* bits(int v) const { return &bits_[static_cast<std::size_t>(v) * words_]; }

  int size_;
  int words_;
  int edge_count_ = 0;
  double log_vertex_constant_;
  Vector shares_;
  Vector edge_factors_;      // exp(-share(k))
  Vector triangle_factors_;  // exp(share(k) - share(k + 1))
  std::vector<Cell> cells_;
  std::vector<Vertices> neighbours_;
  std::vector<std::uint64_t> bits_;  // the same sets, which intersect without a branch
};

}  // namespace wishgraph

#endif  // WISHGRAPH_POSTERIOR_PRIOR_SURROGATE_H_
