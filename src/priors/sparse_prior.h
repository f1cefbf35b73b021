// The prior odds of an edge in a graph that changes one edge at a time, in memory that follows the
// edges. It has the interface of a GraphPrior and of its graph, for edges that share one
// probability, and with the surrogate J_G as it stands.
#ifndef WISHGRAPH_PRIORS_SPARSE_PRIOR_H_
#define WISHGRAPH_PRIORS_SPARSE_PRIOR_H_

#include <algorithm>
#include <iterator>
#include <vector>

#include "graph/graph.h"
#include "priors/edge_prior.h"

namespace wishgraph {

class SparsePrior {
 public:
  // The edge prior must outlive the object. Under a slab there is no constant.
  SparsePrior(const EdgePrior& edge_prior, double delta, const Graph& graph, bool has_constant);

  const SparsePrior& graph() const { return *this; }
  int edge_count() const { return edge_count_; }
  int degree(int v) const { return length(neighbours_[v]); }
  // In increasing order.
  const Vertices& neighbours(int v) const { return neighbours_[v]; }
  bool adjacent(int i, int j) const {
    return std::binary_search(neighbours_[j].begin(), neighbours_[j].end(), i);
  }
  int common(int i, int j) const;
  template <typename Visit>
  void for_neighbours(int i, const Visit& visit) const {
    for (const int v : neighbours_[i]) visit(v);
  }
  // Of either i or j. The visits may flip edges.
  template <typename Visit>
  void for_neighbours(int i, int j, const Visit& visit) const {
    Vertices either;
    std::set_union(neighbours_[i].begin(), neighbours_[i].end(), neighbours_[j].begin(),
                   neighbours_[j].end(), std::back_inserter(either));
    for (const int v : either) visit(v);
  }
  void flip(int i, int j);

  static bool is_free(int /*i*/, int /*j*/) { return true; }
  static double pair_odds(int /*i*/, int /*j*/) { return 1; }
  double shared_odds(int other_edges) const { return edge_prior_.size_odds(other_edges); }
  double own_odds(int i, int j) const {
    return has_constant_ ? edge_factor(common(i, j)) * triangle_factor(i, j) : 1;
  }
  double edge_factor(int triangles) const { return edge_factors_[triangles]; }
  static double degree_factor(int /*others*/) { return 1; }
  double triangle_factor(int i, int j) const;

 private:
  const EdgePrior& edge_prior_;
  bool has_constant_;
  int edge_count_;
  std::vector<Vertices> neighbours_;
  Vector edge_factors_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_SPARSE_PRIOR_H_
