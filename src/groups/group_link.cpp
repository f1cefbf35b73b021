#include "groups/group_link.h"

#include <algorithm>
#include <array>
#include <utility>

#include "chains/partners.h"
#include "numeric/neighbour_factor.h"

namespace wishgraph {
namespace {

// Before this share of the scans, each chain also makes an ordinary sweep, which has the moves on
// several edges that a scan lacks.
constexpr double kAloneShare = 0.25;
// Each column tries an exchange for this share of the correlated pairs.
constexpr double kExchangeShare = 0.15;
// A cap on one group's likelihood ratio for an edge, which keeps every product of odds finite.
constexpr double kGreatestEvidence = 1e100;

}  // namespace

GroupLink::GroupLink(const GraphModel& model, std::vector<LinkableChain*> chains,
                     const std::vector<Memory>& memories)
    : edge_prior_(model.edge_prior),
      has_slab_(model.slab.exists()),
      chains_(std::move(chains)),
      size_(chains_[0]->prior().graph().size()),
      prior_(edge_prior_, count(), memories[0]),
      patterns_(pair_count(size_)),
      outside_odds_(count(), Vector(patterns_.size())) {
  for (int g = 0; g < count(); ++g) {
    chains_[g]->prior().link();
    factor_sums_.push_back(recall(memories[g], "link.sums", 2 * patterns_.size()));
  }
  const std::vector<std::vector<Partner>> partners = find_partners(model.posterior_scale);
  for (int j = 0; j < size_; ++j) {
    for (const Partner partner : partners[j]) correlated_.push_back({j, partner.vertex});
  }
}

void GroupLink::read_patterns() {
  std::fill(patterns_.begin(), patterns_.end(), 0);
  for (int g = 0; g < count(); ++g) {
    for (int j = 1; j < size_; ++j) {
      chains_[g]->prior().graph().for_neighbours(j, [&](int i) {
        if (i < j) patterns_[pair_index(i, j)] |= 1U << g;
      });
    }
  }
}

void GroupLink::sweep(bool is_kept, RandomStream& random, const Poll& poll) {
  read_patterns();
  prior_.update(patterns_, random);
  if (random.uniform() < kAloneShare) sweep_alone(random, poll);
  for (LinkableChain* chain : chains_) chain->begin_scan(random);
  for (int j = 0; j < size_; ++j) {
    if (j % kColumnsPerPoll == 0 || chains_[0]->prior().graph().degree(j) > kColumnsPerPoll) poll();
    for (LinkableChain* chain : chains_) chain->open_column(j);
    for (double next = random.uniform() / kExchangeShare; next < length(correlated_);
         next += 1 / kExchangeShare) {
      const auto [first, second] = correlated_[static_cast<int>(next)];
      exchange(first, second, j, random);
    }
    count() == 2 ? scan_column<2>(j, is_kept, random) : scan_column<0>(j, is_kept, random);
    for (LinkableChain* chain : chains_) chain->close_column(random);
  }
  for (LinkableChain* chain : chains_) chain->end_scan();
}

void GroupLink::sweep_alone(RandomStream& random, const Poll& poll) {
  for (int g = 0; g < count(); ++g) {
    chains_[g]->prior().set_edge_odds(
        [&](int i, int j) { return prior_.odds(i, j, g, patterns_[pair_index(i, j)]); });
    chains_[g]->sweep(random, poll);
    read_patterns();
  }
}

// A Metropolis step in which the edges from j to two variables trade their patterns.
void GroupLink::exchange(int first, int second, int j, RandomStream& random) {
  if (first == j || second == j || !edge_prior_.is_free(first, j) ||
      !edge_prior_.is_free(second, j))
    return;
  std::array<int, 2> sizes{};
  std::vector<LinkableChain*> moved;
  for (LinkableChain* chain : chains_) {
    const PriorSurrogate& graph = chain->prior().graph();
    sizes[0] += int{graph.adjacent(first, j)};
    sizes[1] += int{graph.adjacent(second, j)};
    if (graph.adjacent(first, j) != graph.adjacent(second, j)) moved.push_back(chain);
  }
  if (moved.empty()) return;
  const auto gain = [&](int k, int from, int to) {
    const PatternPrior::Weights& weights = prior_.weights(k, j);
    return weights[to] / weights[from];
  };
  double ratio = gain(first, sizes[0], sizes[1]);
  ratio *= gain(second, sizes[1], sizes[0]);
  const auto trade = [&] {
    for (LinkableChain* chain : moved) {
      // Under a slab, an edge comes with a component that sways the other's odds. So the one that
      // leaves goes first, and the way back passes through the same state.
      const bool is_reversed = has_slab_ && chain->prior().graph().adjacent(second, j);
      ratio *= chain->toggle(is_reversed ? second : first, j);
      ratio *= chain->toggle(is_reversed ? first : second, j);
    }
  };
  trade();
  if (!(random.uniform() < ratio)) trade();
}

void GroupLink::prepare_probes() {
  for (int g = 0; g < count(); ++g) {
    chains_[g]->prior().set_edge_odds(
        [&](int i, int j) { return outside_odds_[g][pair_index(i, j)]; });
  }
}

template <int kCount>
void GroupLink::scan_column(int j, bool is_kept, RandomStream& random) {
  for (int k = 0; k < size_; ++k) {
    if (k != j && edge_prior_.is_free(k, j)) {
      draw_pattern<kCount>(k, j, is_kept, random);
      continue;
    }
    const bool is_forced = k != j && edge_prior_.is_forced(k, j);
    for (LinkableChain* chain : chains_) chain->decide(k, j, is_forced, is_forced ? kInfinity : 0);
  }
}

// later[g][s] is the total weight of the groups from g on, if s of those before have the edge.
// earlier[s] is that of the groups before.
template <int kCount>
void GroupLink::draw_pattern(int k, int j, bool is_kept, RandomStream& random) {
  const int groups = kCount > 0 ? kCount : count();
  PatternPrior::Weights evidence;
  PatternPrior::Weights with;
  PatternPrior::Weights without;
  std::array<PatternPrior::Weights, kMaxGroups + 1> later;
  std::copy_n(prior_.weights(k, j).begin(), groups + 1, later[groups].begin());
  for (int g = groups - 1; g >= 0; --g) {
    // Rounding can give NaN, which counts as no evidence at all.
    evidence[g] = std::min(std::max(0.0, chains_[g]->evidence(k, j)), kGreatestEvidence);
    const double odds = evidence[g] * prior_.tilt(g);
    without[g] = 1 / (1 + odds);
    with[g] = odds * without[g];
    for (int s = 0; s <= g; ++s) {
      later[g][s] = without[g] * later[g + 1][s] + with[g] * later[g + 1][s + 1];
    }
  }
  const int pair = pair_index(std::min(k, j), std::max(k, j));
  PatternPrior::Weights earlier{1};
  for (int g = 0, size = 0; g < groups; ++g) {
    double if_present = 0;
    double if_absent = 0;
    for (int s = g; s >= 0; --s) {
      if_present += earlier[s] * later[g + 1][s + 1];
      if_absent += earlier[s] * later[g + 1][s];
      earlier[s + 1] += earlier[s] * with[g];
      earlier[s] *= without[g];
    }
    const double outside = outside_odds_[g][pair] = prior_.tilt(g) * if_present / if_absent;
    const bool is_present = random.uniform() * later[g][size] < with[g] * later[g + 1][size + 1];
    size += int{is_present};
    chains_[g]->decide(k, j, is_present, outside * evidence[g]);
    if (!is_kept) continue;
    const double against = (1 + outside) / (1 + outside * evidence[g]);
    double* sums = &factor_sums_[g][2 * static_cast<std::size_t>(pair)];
    sums[0] += evidence[g] * against;
    sums[1] += against;
  }
}

void GroupLink::save(int group, Memory& memory) const {
  memory["link.sums"] = factor_sums_[group];
  if (group == 0) prior_.save(memory);
}

}  // namespace wishgraph
