// The prior on an edge's *pattern*: the set of groups that have it. Its parameters are learned from
// all edges, so the groups borrow strength as far as their graphs are alike.
//
// Under a beta-Bernoulli edge prior, the patterns' probabilities are Dirichlet. Two groups have
// four patterns. With more, the patterns of each size share one probability. Under fixed
// probabilities, an edge is decided for all groups at once, or else for each alone, and the chance
// of the first has a uniform prior.
#ifndef WISHGRAPH_GROUPS_PATTERN_PRIOR_H_
#define WISHGRAPH_GROUPS_PATTERN_PRIOR_H_

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/random.h"
#include "numeric/memory.h"
#include "priors/edge_prior.h"

namespace wishgraph {

constexpr int kMaxGroups = 10;

// Bit g is set if group g has the edge.
using Pattern = std::uint16_t;

class PatternPrior {
 public:
  using Weights = std::array<double, kMaxGroups + 1>;

  // The edge prior must outlive it.
  PatternPrior(const EdgePrior& edge_prior, int groups, const Memory& memory);

  // `patterns` has one for each pair.
  void update(const std::vector<Pattern>& patterns, RandomStream& random);

  // The probability of a pattern is proportional to the weight for its size, times tilt() for each
  // of its groups. That factor lets two groups differ in density, and is not the correction's tilt.
  const Weights& weights(int i, int j) { return edge_prior_.is_shared() ? weights_ : mixed(i, j); }
  double tilt(int group) const { return tilts_[group]; }
  // The prior odds of a free edge in one group, given the rest of its pattern.
  double odds(int i, int j, int group, Pattern pattern);

  void save(Memory& memory) const { memory["link.together"] = together_; }

 private:
  const Weights& mixed(int i, int j);
  void update_shares(const std::vector<Pattern>& patterns, RandomStream& random);
  void update_together(const std::vector<Pattern>& patterns, RandomStream& random);

  const EdgePrior& edge_prior_;
  int groups_;
  Weights weights_{};
  Weights tilts_{};
  Vector together_{0.5};    // the chance of one decision for all groups
  double mixed_odds_ = -1;  // those that mixed() was last asked for
};

}  // namespace wishgraph

#endif  // WISHGRAPH_GROUPS_PATTERN_PRIOR_H_
