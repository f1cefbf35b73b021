#include "forest_chain/forest_chain.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <utility>

#include "chains/tempering.h"
#include "forest_chain/forest_moves.h"
#include "graph/collapsibility.h"
#include "graph/homogeneous.h"
#include "kernels/special.h"
#include "model/homogeneous_model.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A random start makes this many proposals for each vertex, which is enough to reach any density.
constexpr int kStartingMoves = 30;

// Builds a forest whose graph has the forced edges. Each set that they connect needs a root that is
// joined to all its other vertices. Any vertex with no forbidden edge in the set will do, and the
// rest are placed below it in the same way.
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
        powers_(recall_powers(memory)),
        draw_(start) {
    for (int rung = 0; rung < length(powers_); ++rung) {
      const Memory own = rung == 0 ? memory : part_of(memory, replica_prefix(rung));
      replicas_.push_back({recall_forest(own, start.graph()), 0});
    }
  }

  void sweep(RandomStream& random, const Poll& poll) override {
    for (int rung = 0; rung < length(powers_); ++rung)
      move(replicas_[rung], powers_[rung], random, poll);
    exchange_replicas(
        replicas_, powers_, [](const Replica& replica) { return replica.log_density; }, random);
    draw_seed_ = random.seed();
  }

  void add_edge_probabilities(Matrix& sums) const override {
    for (int v = 0; v < length(forest()); ++v) {
      for (int u = forest()[v]; u != kNoParent; u = forest()[u]) sums(v, u) = sums(u, v) += 1;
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
      draw_ = draw_homogeneous(model_, ancestor_graph(forest()), 1, random, [] {}).front();
      draw_seed_.reset();
    }
    return draw_;
  }
  Matrix precision() override { return inverse(cholesky(draw().dense())); }
  Vector variances() override { return draw().diagonal; }
  Vector scale_degrees() const override {
    Vector result(forest().size(), model_.delta);
    for (int v = 0; v < length(forest()); ++v) {
      for (int u = forest()[v]; u != kNoParent; u = forest()[u]) {
        ++result[u];
        ++result[v];
      }
    }
    return result;
  }

  void save(Memory& memory) const override {
    for (int rung = 0; rung < length(powers_); ++rung) {
      const Forest& saved = replicas_[rung].forest;
      memory[(rung == 0 ? "" : replica_prefix(rung)) + "forest"].assign(saved.begin(), saved.end());
    }
    if (length(powers_) > 1) memory["powers"] = powers_;
  }

 private:
  // A sweep is p^2 proposals, but not so many that a step cannot end in time.
  static constexpr int kMaxMovesPerVertex = 12;
  static constexpr int kMovesPerPoll = 64;

  struct Replica {
    Forest forest;
    double log_density;
  };

  const Forest& forest() const { return replicas_[0].forest; }

  void move(Replica& replica, double power, RandomStream& random, const Poll& poll) {
    const int size = model_.size();
    replica.log_density = target_.log_density(replica.forest);
    for (int step = 0; step < size * std::min(size, kMaxMovesPerVertex); ++step) {
      if (step % kMovesPerPoll == 0) poll();
      proposal_ = replica.forest;
      const double ratio = moves_.propose(proposal_, random);
      if (proposal_ == replica.forest) continue;
      const double log_density = target_.log_density(proposal_);
      if (std::log(random.uniform() / ratio) < power * (log_density - replica.log_density)) {
        replica.forest.swap(proposal_);
        replica.log_density = log_density;
      }
    }
  }

  const GraphModel& model_;
  ForestTarget target_;
  ForestMoves moves_;
  Vector powers_;
  std::vector<Replica> replicas_;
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
