// The prior odds of an edge, given the rest of a graph that changes one edge at a time. They hold
// the edge prior, the surrogate J_G for the prior constant I_G, and the correction to J_G.
#ifndef WISHGRAPH_PRIORS_GRAPH_PRIOR_H_
#define WISHGRAPH_PRIORS_GRAPH_PRIOR_H_

#include "kernels/special.h"
#include "priors/correction.h"
#include "priors/edge_prior.h"
#include "priors/prior_surrogate.h"

namespace wishgraph {

class GraphPrior {
 public:
  // The edge prior is on the first `observed` vertices, and must outlive the object. The correction
  // is that in `memory`, if any. Under a slab there is no constant, and so neither J_G nor a
  // correction.
  GraphPrior(const EdgePrior& edge_prior, double delta, int observed, const Graph& graph,
             const Memory& memory, bool has_constant);

  const PriorSurrogate& graph() const { return graph_; }
  void flip(int i, int j) { graph_.flip(i, j); }
  bool is_free(int i, int j) const { return pair_odds_(i, j) > 0 && pair_odds_(i, j) < kInfinity; }

  // The odds of the edge (i, j) are own_odds() times shared_odds(). Quickest with j fixed and i
  // running.
  double own_odds(int i, int j) const { return pair_odds_(i, j) * graph_.odds_factor(i, j); }
  double pair_odds(int i, int j) const { return pair_odds_(i, j); }
  double shared_odds(int other_edges) const {
    const int hidden_edges = observed_ < graph_.size() ? graph_.degree(observed_) : 0;
    return tilt_odds_[other_edges + 1] * size_odds_[other_edges - hidden_edges + 1];
  }
  // The whole odds of joining j to the hidden vertex, for which own_odds() is zero.
  double hidden_odds(int j) const;

  // For the chain of one group among several, whose link gives the edges their prior odds.
  void link() {
    offset_odds_.reset(observed_, observed_);
    tabulate();
  }
  // After link(): own_odds() without the edge prior.
  double even_odds(int i, int j) const { return offset_odds_(i, j) * graph_.odds_factor(i, j); }
  // After link(): takes odds(i, j) as the edge prior of each free edge, until the next learn().
  template <typename Odds>
  void set_edge_odds(const Odds& odds) {
    for (int j = 1; j < observed_; ++j) {
      for (int i = 0; i < j; ++i) {
        if (!edge_prior_.is_free(i, j)) continue;
        pair_odds_.set_symmetric(i, j, odds(i, j) * offset_odds_(i, j));
      }
    }
  }

  // Improves the correction; see Correction::learn().
  void learn(Arrays odds, RandomStream& random, const Poll& poll);
  void copy_correction(const GraphPrior& other) {
    correction_ = other.correction_;
    tabulate();
  }
  void save(Memory& memory) const { correction_.save(memory); }

 private:
  void tabulate();

  const EdgePrior& edge_prior_;
  int observed_;
  bool has_constant_;
  PriorSurrogate graph_;
  Correction correction_;
  Matrix pair_odds_;
  Matrix offset_odds_;  // empty without a link
  // By the number of other edges, from -1 to all pairs, with 0 at those two ends.
  Vector tilt_odds_;
  Vector size_odds_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_GRAPH_PRIOR_H_
