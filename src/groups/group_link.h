// The chains of several groups, whose graphs share a prior on patterns. Where the graphs are alike,
// an edge could hardly come or go in one group at a time. So each edge's whole pattern is drawn at
// once.
#ifndef WISHGRAPH_GROUPS_GROUP_LINK_H_
#define WISHGRAPH_GROUPS_GROUP_LINK_H_

#include <vector>

#include "chains/linkable_chain.h"
#include "groups/pattern_prior.h"
#include "model/graph_model.h"

namespace wishgraph {

class GroupLink {
 public:
  // The first group's model and the chains must outlive the link. The chains' own edge priors must
  // not be beta-Bernoulli. There is a memory for each chain.
  GroupLink(const GraphModel& model, std::vector<LinkableChain*> chains,
            const std::vector<Memory>& memories);

  void sweep(bool is_kept, RandomStream& random, const Poll& poll);
  // Gives each chain the prior odds that the last sweep left it, with the other groups' edges
  // summed out. A probe then weighs the edges that are truly in doubt.
  void prepare_probes();
  void save(int group, Memory& memory) const;

 private:
  int count() const { return length(chains_); }
  void read_patterns();
  void sweep_alone(RandomStream& random, const Poll& poll);
  void exchange(int first, int second, int j, RandomStream& random);
  // kCount is 2 for two groups, so that the compiler can unroll their loops, and otherwise 0.
  template <int kCount>
  void scan_column(int j, bool is_kept, RandomStream& random);
  template <int kCount>
  void draw_pattern(int k, int j, bool is_kept, RandomStream& random);

  const EdgePrior& edge_prior_;
  bool has_slab_;
  std::vector<LinkableChain*> chains_;
  int size_;
  PatternPrior prior_;
  std::vector<Edge> correlated_;  // pairs of variables that can stand in for each other
  std::vector<Pattern> patterns_;
  // For each group and pair: the edge's odds from everything but the group's own data, and two sums
  // over the kept sweeps whose ratio is the Bayes factor of those data.
  std::vector<Vector> outside_odds_;
  std::vector<Vector> factor_sums_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_GROUPS_GROUP_LINK_H_
