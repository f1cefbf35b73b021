#include "posterior/forest_chain.h"

#include <algorithm>
#include <cmath>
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

// Each proposal changes a forest, and returns the log of its reverse probability over its own.
class ForestMoves {
 public:
  explicit ForestMoves(RandomStream& random) : random_(random) {}

  double propose(Forest& forest) {
    const int v = random_.below(length(forest));
    // Any other vertex, or none.
    const int pick = random_.below(length(forest));
    const int u = pick == v ? kNoParent : pick;
    const double kind = random_.uniform();
    if (kind < 0.55) return reinsert(forest, v, u);
    if (kind < 0.85) return regraft(forest, v, u);
    if (u == kNoParent) return 0;
    std::swap(forest[v], forest[u]);
    for (int& parent : forest) parent = parent == v ? u : (parent == u ? v : parent);
    return 0;
  }

 private:
  // Moves v with all its descendants below u.
  static double regraft(Forest& forest, int v, int u) {
    for (int above = u; above != kNoParent; above = forest[above]) {
      if (above == v) return -kInfinity;
    }
    forest[v] = u;
    return 0;
  }

  // Takes v out alone, and puts it below u with some of u's children below it.
  double reinsert(Forest& forest, int v, int u) {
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
    const int choices = length(siblings_);
    int children = 0;
    for (double left = random_.uniform() * total_weight(choices); children < choices; ++children) {
      left -= weight(children, choices);
      if (left < 0) break;
    }
    shuffle_front(siblings_, children, random_);
    for (int i = 0; i < children; ++i) forest[siblings_[i]] = v;
    forest[v] = u;
    return log_chance(old_children, old_choices) - log_chance(children, choices);
  }

  // Adopting nearly none or nearly all is what most often succeeds.
  static double weight(int children, int choices) {
    return 1 / square(1 + std::min(children, choices - children));
  }
  static double total_weight(int choices) {
    double total = 0;
    for (int children = 0; children <= choices; ++children) total += weight(children, choices);
    return total;
  }
  // Of one particular set of children.
  static double log_chance(int children, int choices) {
    double chance = weight(children, choices) / total_weight(choices);
    for (int i = 0; i < std::min(children, choices - children); ++i)
      chance *= (i + 1.0) / (choices - i);
    return std::log(chance);
  }

  RandomStream& random_;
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

Forest forest_of(const Graph& graph, RandomStream& random) {
  Vertices shuffled = all_vertices(graph.size());
  shuffle_front(shuffled, graph.size(), random);
  const Vertices order = by_degree(graph, shuffled);
  const auto parents = hasse_parents(graph.relabelled(order));
  if (!parents) throw Failure("damaged");
  Forest forest(graph.size(), kNoParent);
  for (int i = 0; i < graph.size(); ++i) {
    if ((*parents)[i] != kNoParent) forest[order[i]] = order[(*parents)[i]];
  }
  return forest;
}

class ForestChain {
 public:
  ForestChain(const GraphModel& model, const Graph& start, Seed seed)
      : random_(seed),
        moves_(random_),
        target_(model),
        forest_(forest_of(start, random_)),
        log_density_(target_.log_density(forest_)) {}

  const Forest& forest() const { return forest_; }
  RandomStream& random() { return random_; }

  void sweep(const Poll& poll) {
    const int size = length(forest_);
    for (int step = 0; step < size * std::min(size, kMaxMovesPerVertex); ++step) {
      if (step % 64 == 0) poll();
      proposal_ = forest_;
      const double log_ratio = moves_.propose(proposal_);
      if (log_ratio == -kInfinity || proposal_ == forest_) continue;
      const double log_density = target_.log_density(proposal_);
      if (std::log(random_.uniform()) < log_density - log_density_ + log_ratio) {
        forest_.swap(proposal_);
        log_density_ = log_density;
      }
    }
  }

 private:
  static constexpr int kMaxMovesPerVertex = 12;

  RandomStream random_;
  ForestMoves moves_;
  ForestTarget target_;
  Forest forest_;
  Forest proposal_;
  double log_density_;
};

}  // namespace

SparseDraw starting_forest(const GraphModel& model, double mean_degree, Seed seed,
                           const Poll& poll) {
  const int size = model.size();
  std::vector<Edge> forced;
  for (int pair = 0; pair < pair_count(size); ++pair) {
    const Edge edge = pair_at(pair);
    if (model.edge_prior.is_forced(edge.from, edge.to)) forced.push_back(edge);
  }
  Forest forest(size, kNoParent);
  place_forced(model.edge_prior, Graph(size, forced), all_vertices(size), kNoParent, forest);

  RandomStream random(seed);
  ForestMoves moves(random);
  const ForestTarget target(model);
  const auto distance = [&](const Forest& candidate) {
    return std::abs(2 * ancestor_graph(candidate).edge_count() - mean_degree * size);
  };
  for (int step = 0; step < 30 * size; ++step) {
    poll();
    Forest proposal = forest;
    moves.propose(proposal);
    if (target.is_allowed(proposal) && distance(proposal) <= distance(forest)) forest = proposal;
  }
  return draw_homogeneous(model, ancestor_graph(forest), 1, random, poll).front();
}

ChainOutput run_forest_chain(const GraphModel& model, const SparseDraw& start,
                             const ChainSettings& settings, Seed seed, const Poll& poll) {
  ForestChain chain(model, start.graph(), seed);
  ChainOutput output{{}, Vector(pair_count(model.size()), 0.0)};
  for (int draw = 0; draw < settings.draws; ++draw) {
    Graph graph;
    for (int sweep = 0; sweep < settings.thinning; ++sweep) {
      chain.sweep(poll);
      graph = ancestor_graph(chain.forest());
      for (const auto [i, j] : graph.edges()) output.edge_means[pair_index(i, j)] += 1;
    }
    output.draws.push_back(draw_homogeneous(model, graph, 1, chain.random(), poll).front());
  }
  for (double& mean : output.edge_means)
    mean /= static_cast<double>(settings.draws) * settings.thinning;
  return output;
}

}  // namespace wishgraph
