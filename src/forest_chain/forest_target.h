// The posterior over homogeneous graphs, carried to rooted forests. A graph joins each vertex to
// its ancestors. Twins may stand in any order along their branch, so the graph's probability is
// shared equally among those orders.
#ifndef WISHGRAPH_FOREST_CHAIN_FOREST_TARGET_H_
#define WISHGRAPH_FOREST_CHAIN_FOREST_TARGET_H_

#include <cstdint>
#include <vector>

#include "model/complete_gain.h"
#include "model/graph_model.h"

namespace wishgraph {

// The parent of each vertex, or kNoParent.
using Forest = std::vector<int>;

Graph ancestor_graph(const Forest& forest);

class ForestTarget {
 public:
  explicit ForestTarget(const GraphModel& model);

  // Up to a constant; minus infinity if the edge prior rules the graph out.
  double log_density(const Forest& forest);
  bool is_allowed(const Forest& forest) const;
  // For when the model's posterior scale has changed.
  void forget_evidence() {
    ++era_;
    gain_.forget();
  }

 private:
  struct Node {
    int children;
    int waiting;  // children that have not been summed yet
    int size;
    int twins_below;
    std::uint64_t hash;  // of the vertex and its descendants
  };

  // A cached log f. `era_` counts the changes of the posterior scale, and so marks stale entries.
  struct Known {
    std::uint64_t hash;
    std::uint64_t era;
    double evidence;
  };

  double log_pair_odds(const Forest& forest) const;
  // log f of the descendants of v, and of v too if `with_top`.
  double log_evidence(const Forest& forest, int v, bool with_top);

  const GraphModel& model_;
  Vector log_size_priors_;  // by number of edges
  Matrix log_odds_;         // empty if all pairs are alike
  int forced_count_ = 0;
  std::vector<std::uint64_t> keys_;
  Vector log_twin_orders_;  // log (k + 1)!
  CompleteGain gain_;
  std::vector<Known> known_;  // indexed by the low bits of the hash; a new set overwrites
  std::uint64_t era_ = 1;
  std::vector<Node> nodes_;
  Vertices ready_;  // children before parents
  Vertices is_below_;
  Vertices members_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_FOREST_CHAIN_FOREST_TARGET_H_
