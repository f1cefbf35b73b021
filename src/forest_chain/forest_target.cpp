#include "forest_chain/forest_target.h"

#include <cmath>

#include "graph/homogeneous.h"
#include "kernels/random.h"
#include "kernels/special.h"

namespace wishgraph {
namespace {

// A power of two that is a few times the number of sets within one move of a forest.
std::size_t cache_size(std::size_t size) {
  std::size_t places = 1;
  while (places < 8 * size * size) places *= 2;
  return places;
}

}  // namespace

Graph ancestor_graph(const Forest& forest) {
  std::vector<Edge> edges;
  for (int v = 0; v < length(forest); ++v) {
    for (int u = forest[v]; u != kNoParent; u = forest[u]) edges.push_back({v, u});
  }
  return {length(forest), edges};
}

ForestTarget::ForestTarget(const GraphModel& model)
    : model_(model),
      log_size_priors_{0},
      gain_(model),
      known_(cache_size(model.size())),
      nodes_(model.size()),
      ready_(model.size() + 1),
      is_below_(model.size() + 1) {
  const EdgePrior& prior = model.edge_prior;
  Matrix log_odds(model.size(), model.size());
  bool all_alike = prior.is_free(0, 1);
  for (int j = 0; j < model.size(); ++j) {
    keys_.push_back(Seed(0).child(j).value());
    log_twin_orders_.push_back(j == 0 ? 0 : log_twin_orders_.back() + std::log(j + 1));
    for (int i = 0; i < j; ++i) {
      log_odds.set_symmetric(i, j, std::log(prior.pair_odds(i, j)));
      all_alike = all_alike && log_odds(i, j) == log_odds(0, 1);
      forced_count_ += prior.is_forced(i, j) ? 1 : 0;
    }
  }
  for (int edges = 0; edges < pair_count(model.size()); ++edges) {
    log_size_priors_.push_back(log_size_priors_.back() + std::log(prior.size_odds(edges)) +
                               (all_alike ? log_odds(0, 1) : 0));
  }
  if (!all_alike) log_odds_ = log_odds;
}

double ForestTarget::log_pair_odds(const Forest& forest) const {
  if (log_odds_.rows() == 0) return 0;
  double sum = 0;
  int forced = 0;
  for (int v = 0; v < length(forest); ++v) {
    for (int u = forest[v]; u != kNoParent; u = forest[u]) {
      if (log_odds_(u, v) == kInfinity) {
        ++forced;
      } else {
        sum += log_odds_(u, v);
      }
    }
  }
  return forced == forced_count_ ? sum : -kInfinity;
}

bool ForestTarget::is_allowed(const Forest& forest) const {
  return log_pair_odds(forest) > -kInfinity;
}

double ForestTarget::log_density(const Forest& forest) {
  double sum = log_pair_odds(forest);
  if (sum == -kInfinity) return sum;
  const int size = length(forest);
  for (int v = 0; v < size; ++v) nodes_[v] = {0, 0, 1, 0, keys_[v]};
  for (const int parent : forest) {
    if (parent != kNoParent) nodes_[parent].waiting = ++nodes_[parent].children;
  }
  int count = 0;
  for (int v = 0; v < size; ++v) {
    ready_[count] = v;
    count += int{nodes_[v].children == 0};
  }
  int edges = 0;
  for (int next = 0; next < size; ++next) {
    const Node& node = nodes_[ready_[next]];
    edges += node.size - 1;
    const int parent = forest[ready_[next]];
    if (parent == kNoParent) continue;
    Node& above = nodes_[parent];
    above.size += node.size;
    above.hash ^= node.hash;
    above.twins_below = above.children == 1 ? node.twins_below + 1 : 0;
    ready_[count] = parent;
    count += int{--above.waiting == 0};
  }
  // Along a branch of twins the ratios of f cancel, but for those at its two ends.
  for (int v = 0; v < size; ++v) {
    const Node& node = nodes_[v];
    if (node.children > 1) sum -= log_evidence(forest, v, false);
    if (forest[v] != kNoParent && nodes_[forest[v]].children == 1) continue;
    sum += log_evidence(forest, v, true) - log_twin_orders_[node.twins_below];
  }
  return sum + log_size_priors_[edges];
}

double ForestTarget::log_evidence(const Forest& forest, int v, bool with_top) {
  if (model_.data_degrees == 0) return 0;
  const std::uint64_t hash = nodes_[v].hash ^ (with_top ? 0 : keys_[v]);
  Known& known = known_[hash & (known_.size() - 1)];
  if (known.hash == hash && known.era == era_) return known.evidence;
  int* is_below = is_below_.data() - kNoParent;
  for (int next = length(forest) - 1; next >= 0; --next) {
    const int u = ready_[next];
    is_below[u] = int{forest[u] == v} | is_below[forest[u]];
  }
  is_below[v] = int{with_top};
  members_.resize(forest.size() + 1);
  int count = 0;
  for (int u = 0; u < length(forest); ++u) {
    members_[count] = u;
    count += is_below[u];
  }
  members_.resize(count);
  known = {hash, era_, gain_(members_)};
  return known.evidence;
}

}  // namespace wishgraph
