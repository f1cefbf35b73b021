// The surrogate for the prior constant I_G(delta, I) that the chain over graphs uses:
//
//   log J_G = p log I(one vertex) + the sum over edges of share(triangles on the edge),
//
// where share(k) is an edge's equal part of the exact log constant of a clique of k + 2 vertices.
// J_G is exact on decomposable graphs whose cliques meet in single vertices. Changing an edge costs
// no more than the degree of its ends, however dense the graph.
//
// Elsewhere J_G makes too much of triangles and too little of degrees, which a Shape can mend.
#ifndef WISHGRAPH_PRIORS_PRIOR_SURROGATE_H_
#define WISHGRAPH_PRIORS_PRIOR_SURROGATE_H_

#include <cstddef>
#include <cstdint>
#include <vector>

#include "graph/graph.h"
#include "numeric/matrix.h"

namespace wishgraph {

// Multiplies each share by 1 + `triangles`, and divides J_G by the product over vertices of
// Gamma(delta + degree) / Gamma(delta), to the power `degrees`.
struct Shape {
  double triangles = 0;
  double degrees = 0;
};
// This gives every graph the same J_G. A surrogate that begins with it counts no common neighbours,
// and must keep it.
constexpr Shape kNoConstant{-1, 0};

// share(k), for each k below `count`.
Vector clique_shares(double delta, int count);

// A graph that changes one edge at a time, with its J_G.
class PriorSurrogate {
 public:
  PriorSurrogate(double delta, const Graph& graph, Shape shape = {});
  void reshape(Shape shape);

  int size() const { return size_; }
  int edge_count() const { return edge_count_; }
  int degree(int v) const { return degrees_[v]; }
  const Vertices& degrees() const { return degrees_; }
  bool adjacent(int i, int j) const { return (cell(i, j) & kIsEdge) != 0; }
  // Neither adjacent nor with a common neighbour.
  bool are_apart(int i, int j) const { return cell(i, j) == 0; }
  int common(int i, int j) const { return cell(i, j) / 2; }
  // Calls visit(k) for each neighbour k of i, or of either i or j, in increasing order.
  template <typename Visit>
  void for_neighbours(int i, const Visit& visit) const {
    for_neighbours(i, i, visit);
  }
  template <typename Visit>
  void for_neighbours(int i, int j, const Visit& visit) const {
    for (int word = 0; word < words_; ++word) for_bits(bits(i)[word] | bits(j)[word], word, visit);
  }
  void flip(int i, int j);

  double log_constant() const;
  // J_G without the edge (i, j) over J_G with it. Quickest with j fixed and i running.
  double odds_factor(int i, int j) const {
    const int own = cell(i, j) & kIsEdge;
    return edge_factor(common(i, j)) * triangle_factor(i, j) *
           (degree_factor(degree(i) - own) * degree_factor(degree(j) - own));
  }
  // The parts of odds_factor(): from the edge's own share, from an end with so many other edges,
  // and from the shares of the other sides of its triangles.
  double edge_factor(int triangles) const { return edge_factors_[triangles]; }
  double degree_factor(int others) const { return degree_factors_[others]; }
  double triangle_factor(int i, int j) const {
    double factor = 1;
    if (!counts_triangles_) return factor;
    const double* triangles = triangle_factors_.data() + 1 - (cell(i, j) & kIsEdge);
    for (int word = 0; word < words_; ++word) {
      for_bits(bits(i)[word] & bits(j)[word], word,
               [&](int v) { factor *= triangles[common(v, i)] * triangles[common(v, j)]; });
    }
    return factor;
  }

 private:
  // A pair's cell is twice its number of common neighbours, plus this if it is an edge.
  using Cell = std::uint16_t;
  static constexpr Cell kIsEdge = 1;

  template <typename Visit>
  static void for_bits(std::uint64_t set, int word, const Visit& visit) {
    for (; set != 0; set &= set - 1) visit(64 * word + __builtin_ctzll(set));
  }
  Cell cell(int i, int j) const { return cells_[static_cast<std::size_t>(j) * size_ + i]; }
  Cell& cell(int i, int j) { return cells_[static_cast<std::size_t>(j) * size_ + i]; }
  std::uint64_t* bits(int v) { return &bits_[static_cast<std::size_t>(v) * words_]; }
  const std::uint64_t* bits(int v) const { return &bits_[static_cast<std::size_t>(v) * words_]; }

  int size_;
  int words_;
  int edge_count_ = 0;
  double delta_;
  bool counts_triangles_;
  Shape shape_;
  Vector shares_;
  Vector edge_factors_;      // exp(-share(k))
  Vector triangle_factors_;  // exp(share(k - 1) - share(k))
  Vector degree_factors_;
  Vertices degrees_;
  std::vector<Cell> cells_;
  std::vector<std::uint64_t> bits_;  // each vertex's neighbours
};

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_PRIOR_SURROGATE_H_
