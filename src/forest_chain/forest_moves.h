// The proposals of the chain over rooted forests.
#ifndef WISHGRAPH_FOREST_CHAIN_FOREST_MOVES_H_
#define WISHGRAPH_FOREST_CHAIN_FOREST_MOVES_H_

#include <algorithm>
#include <utility>

#include "forest_chain/forest_target.h"
#include "graph/homogeneous.h"
#include "kernels/random.h"
#include "kernels/special.h"

namespace wishgraph {

// Each proposal changes a forest, and returns its reverse probability over its own.
class ForestMoves {
 public:
  explicit ForestMoves(int size) : total_weights_(size), chances_(size, size) {
    for (int choices = 0; choices < size; ++choices) {
      for (int k = 0; k <= choices; ++k) total_weights_[choices] += weight(k, choices);
      double sets = 1;
      for (int k = 0; k <= choices; sets *= (choices - k) / (k + 1.0), ++k) {
        chances_(k, choices) = weight(k, choices) / total_weights_[choices] / sets;
      }
    }
  }

  double propose(Forest& forest, RandomStream& random) {
    const int v = random.below(length(forest));
    // Any other vertex, or none.
    const int pick = random.below(length(forest));
    const int u = pick == v ? kNoParent : pick;
    const double kind = random.uniform();
    if (kind < kReinsertShare) return reinsert(forest, v, u, random);
    if (kind < kReinsertShare + kRegraftShare) return regraft(forest, v, u);
    if (kind < kReinsertShare + kRegraftShare + kRotateShare) return rotate(forest, v, random);
    if (u == kNoParent) return 1;
    std::swap(forest[v], forest[u]);
    for (int& parent : forest) parent = parent == v ? u : (parent == u ? v : parent);
    return 1;
  }

 private:
  // The shares of the proposals; the rest exchange two vertices. Reinserting succeeds most often,
  // but cannot move a whole branch.
  static constexpr double kReinsertShare = 0.45;
  static constexpr double kRegraftShare = 0.25;
  static constexpr double kRotateShare = 0.2;

  // Moves the first `count` elements of a random permutation to the front.
  static void shuffle_front(Vertices& vertices, int count, RandomStream& random) {
    for (int i = 0; i < count; ++i)
      std::swap(vertices[i], vertices[i + random.below(length(vertices) - i)]);
  }

  // Moves v with all its descendants below u.
  static double regraft(Forest& forest, int v, int u) {
    for (int above = u; above != kNoParent; above = forest[above]) {
      if (above == v) return 0;
    }
    forest[v] = u;
    return 1;
  }

  // Takes v out alone, and puts it below u with some of u's children below it.
  double reinsert(Forest& forest, int v, int u, RandomStream& random) {
    const int old_parent = forest[v];
    int old_children = 0;
    int old_choices = 0;
    siblings_.clear();
    for (int w = 0; w < length(forest); ++w) {
      if (w == v) continue;
      if (forest[w] == v) {
        forest[w] = old_parent;
        ++old_children;
      }
      if (forest[w] == old_parent) ++old_choices;
      if (forest[w] == u) siblings_.push_back(w);
    }
    forest[v] = u;
    return chances_(old_children, old_choices) / adopt(forest, v, random);
  }

  // Puts v in the place of its parent, which goes below it with its other children and some of
  // v's. So the branches keep their order, and a long path can change its middle.
  double rotate(Forest& forest, int v, RandomStream& random) {
    const int parent = forest[v];
    if (parent == kNoParent) return 1;
    int kept = -1;
    siblings_.clear();
    for (int w = 0; w < length(forest); ++w) {
      if (forest[w] == v) siblings_.push_back(w);
      if (forest[w] == parent) ++kept;
    }
    forest[v] = std::exchange(forest[parent], v);
    const double chance = adopt(forest, parent, random);
    const int choices = static_cast<int>(std::count(forest.begin(), forest.end(), parent));
    return chances_(kept, choices) / chance;
  }

  // Makes v the parent of some of `siblings_`. Returns the chance of those.
  double adopt(Forest& forest, int v, RandomStream& random) {
    const int choices = length(siblings_);
    int children = 0;
    for (double left = random.uniform() * total_weights_[choices]; children < choices; ++children) {
      left -= weight(children, choices);
      if (left < 0) break;
    }
    shuffle_front(siblings_, children, random);
    for (int i = 0; i < children; ++i) forest[siblings_[i]] = v;
    return chances_(children, choices);
  }

  // Adopting nearly none or nearly all is what most often succeeds.
  static double weight(int children, int choices) {
    return 1 / square(1 + std::min(children, choices - children));
  }

  Vector total_weights_;
  Matrix chances_;  // of one particular set of so many children, among so many choices
  Vertices siblings_;
};

}  // namespace wishgraph

#endif  // WISHGRAPH_FOREST_CHAIN_FOREST_MOVES_H_
