#include "posterior/forest_chain.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "graph/collapsibility.h"
#include "graph/homogeneous.h"
#include "kernels/special.h"
#include "numeric/failure.h"
#include "posterior/forest_target.h"
#include "posterior/homogeneous_model.h"

namespace wishgraph {
namespace {

// Moves the first `count` elements of a random permutation to the front.
void shuffle_front(Vertices& vertices, int count, RandomStream& random) {
  for (int i = 0; i < count; ++i)
    std::swap(vertices[i], vertices[i + random.below(length(vertices) - i)]);
}

// The shares of the proposals; the rest exchange two vertices. Reinserting succeeds most often, but
// cannot move a whole branch.
constexpr double kReinsertShare = 0.45;
constexpr double kRegraftShare = 0.25;
constexpr double kRotateShare = 0.2;
// A random start makes this many proposals for each vertex, which is enough to reach any density.
constexpr int kStartingMoves = 30;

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

// In each set that forced edges connect, some vertex must be joined to all the others. Any vertex
// that may be will do, and the rest is the same problem again.
void place_forced(const EdgePrior& prior, const Graph& forced, const Vertices& vertices, int parent,
                  Forest& forest) {
  for (Vertices part : connected_components(forced.induced(vertices))) {
    for (int& v : part) v = vertices[v];
    const auto root = std::find_if(part.begin(), part.end(), [&](int v) {
      return std::all_of(part.begin(), part.end(),
                         [&](int w) { return w == v || prior.pair_odds(v, w) > 0; });
    });
    if (root == part.end()) throw Failure("no_homogeneous_graph", part);
    const int top = *root;
    forest[top] = parent;
    part.erase(root);
    place_forced(prior, forced, part, top, forest);
  }
}

Forest forest_of(const Graph& graph) {
  const Vertices order = by_degree(graph, all_vertices(graph.size()));
  const auto parents = hasse_parents(graph.relabelled(order));
  if (!parents) throw Failure("damaged");
  Forest forest(graph.size(), kNoParent);
  for (int i = 0; i < graph.size(); ++i) {
    if ((*parents)[i] != kNoParent) forest[order[i]] = order[(*parents)[i]];
  }
  return forest;
}

// The forest that was saved, which also has the order of the graph's twins.
Forest recall_forest(const Memory& memory, const Graph& graph) {
  if (memory.count("forest") == 0) return forest_of(graph);
  const Vector parents = recall(memory, "forest", graph.size());
  for (int v = 0; v < graph.size(); ++v) {
    int depth = 0;
    for (double u = parents[v]; u != kNoParent; u = parents[static_cast<int>(u)]) {
      if (!(u >= 0 && u < graph.size() && ++depth < graph.size())) throw Failure("damaged");
    }
  }
  return {parents.begin(), parents.end()};
}

class ForestChain : public Chain {
 public:
  ForestChain(const GraphModel& model, const SparseDraw& start, const Memory& memory)
      : model_(model),
        target_(model),
        moves_(model.size()),
        forest_(recall_forest(memory, start.graph())),
        draw_(start) {}

  void sweep(RandomStream& random, const Poll& poll) override {
    const int size = length(forest_);
    double current = target_.log_density(forest_);
    for (int step = 0; step < size * std::min(size, kMaxMovesPerVertex); ++step) {
      if (step % kMovesPerPoll == 0) poll();
      proposal_ = forest_;
      const double ratio = moves_.propose(proposal_, random);
      if (proposal_ == forest_) continue;
      const double log_density = target_.log_density(proposal_);
      if (std::log(random.uniform() / ratio) < log_density - current) {
        forest_.swap(proposal_);
        current = log_density;
      }
    }
    draw_seed_ = random.seed();
  }

  void add_edge_probabilities(Matrix& sums) const override {
    for (int v = 0; v < length(forest_); ++v) {
      for (int u = forest_[v]; u != kNoParent; u = forest_[u]) sums(v, u) = sums(u, v) += 1;
    }
  }

  void observe() override { target_.forget_evidence(); }

  void rescale(const Vector& factors) override {
    draw_ = draw();
    for (int v = 0; v < length(factors); ++v) {
      draw_.diagonal[v] *= square(factors[v]);
      draw_.log_determinant += 2 * std::log(factors[v]);
    }
    for (int e = 0; e < length(draw_.pairs); ++e) {
      const auto [i, j] = pair_at(draw_.pairs[e]);
      draw_.values[e] *= factors[i] * factors[j];
    }
  }

  // The moves do not need Sigma, so it is drawn only when it is asked for.
  SparseDraw draw() override {
    if (draw_seed_) {
      RandomStream random(*draw_seed_);
      draw_ = draw_homogeneous(model_, ancestor_graph(forest_), 1, random, [] {}).front();
      draw_seed_.reset();
    }
    return draw_;
  }
  Matrix precision() override { return inverse(cholesky(draw().dense())); }
  Vector variances() override { return draw().diagonal; }
  Vector scale_degrees() const override {
    Vector result(forest_.size(), model_.delta);
    for (int v = 0; v < length(forest_); ++v) {
      for (int u = forest_[v]; u != kNoParent; u = forest_[u]) {
        ++result[u];
        ++result[v];
      }
    }
    return result;
  }

  void save(Memory& memory) const override {
    memory["forest"].assign(forest_.begin(), forest_.end());
  }

 private:
  // A sweep is p^2 proposals, but not so many that a step cannot end in time.
  static constexpr int kMaxMovesPerVertex = 12;
  static constexpr int kMovesPerPoll = 64;

  const GraphModel& model_;
  ForestTarget target_;
  ForestMoves moves_;
  Forest forest_;
  Forest proposal_;
  SparseDraw draw_;
  std::optional<Seed> draw_seed_;  // set while `draw_` is that of an earlier forest
};

}  // namespace

SparseDraw starting_forest(const GraphModel& model, double mean_degree, RandomStream& random,
                           const Poll& poll) {
  const int size = model.size();
  std::vector<Edge> forced;
  for (int pair = 0; pair < pair_count(size); ++pair) {
    const Edge edge = pair_at(pair);
    if (model.edge_prior.is_forced(edge.from, edge.to)) forced.push_back(edge);
  }
  Forest forest(size, kNoParent);
  place_forced(model.edge_prior, Graph(size, forced), all_vertices(size), kNoParent, forest);

  ForestMoves moves(size);
  const ForestTarget target(model);
  const auto distance = [&](const Forest& candidate) {
    return std::abs(2 * ancestor_graph(candidate).edge_count() - mean_degree * size);
  };
  for (int step = 0; step < kStartingMoves * size; ++step) {
    poll();
    Forest proposal = forest;
    moves.propose(proposal, random);
    if (target.is_allowed(proposal) && distance(proposal) <= distance(forest)) forest = proposal;
  }
  return draw_homogeneous(model, ancestor_graph(forest), 1, random, poll).front();
}

std::unique_ptr<Chain> forest_chain(const GraphModel& model, const SparseDraw& start,
                                    const Memory& memory) {
  return std::make_unique<ForestChain>(model, start, memory);
}

}  // namespace wishgraph
