#include "groups/pattern_prior.h"

#include <algorithm>
#include <cmath>

namespace wishgraph {
namespace {

// A gamma variable of a very small shape can underflow.
constexpr double kLeastShare = 1e-60;

int size_of(Pattern pattern) { return __builtin_popcount(pattern); }

}  // namespace

PatternPrior::PatternPrior(const EdgePrior& edge_prior, int groups, const Memory& memory)
    : edge_prior_(edge_prior), groups_(groups) {
  restore(memory, "link.together", together_);
  tilts_.fill(1);
}

void PatternPrior::update(const std::vector<Pattern>& patterns, RandomStream& random) {
  edge_prior_.is_shared() ? update_shares(patterns, random) : update_together(patterns, random);
}

// Draws the patterns' probabilities given their counts. Under beta(a, b), the patterns in which the
// groups differ share a Dirichlet shape of c = min(a, b). That of all groups has a - c / 2, and
// that of none b - c / 2.
void PatternPrior::update_shares(const std::vector<Pattern>& patterns, RandomStream& random) {
  const auto [present, absent] = edge_prior_.shapes();
  const double differing = std::min(present, absent);
  const int kinds = groups_ == 2 ? 4 : groups_ + 1;
  Weights shares{};
  for (const Pattern pattern : patterns) ++shares[groups_ == 2 ? pattern : size_of(pattern)];
  for (int kind = 0; kind < kinds; ++kind) {
    const bool is_mixed = kind > 0 && kind < kinds - 1;
    const double shape =
        is_mixed ? differing / (kinds - 2) : (kind == 0 ? absent : present) - differing / 2;
    shares[kind] = std::max(random.gamma(shape + shares[kind]), kLeastShare);
  }
  if (groups_ == 2) {
    tilts_ = {shares[1], shares[2]};
    weights_ = {shares[0], 1, shares[3] / (shares[1] * shares[2])};
    return;
  }
  double ways = 1;
  for (int size = 0; size <= groups_; ++size) {
    weights_[size] = shares[size] / ways;
    ways *= (groups_ - size) / (size + 1.0);
  }
}

// Draws whether each edge was decided for all groups at once, and then the chance of that.
void PatternPrior::update_together(const std::vector<Pattern>& patterns, RandomStream& random) {
  std::array<int, 2> counts{};
  for (int j = 1, pair = 0; pair < length(patterns); ++j) {
    for (int i = 0; i < j; ++i, ++pair) {
      if (!edge_prior_.is_free(i, j)) continue;
      const int size = size_of(patterns[pair]);
      const double odds = edge_prior_.pair_odds(i, j);
      const double at_once = together_[0] * (size == 0 ? 1 : odds) / (1 + odds);
      const bool is_alike = size == 0 || size == groups_;
      ++counts[int{is_alike && random.uniform() * mixed(i, j)[size] < at_once}];
    }
  }
  const double at_once = random.gamma(1 + counts[1]);
  together_[0] = at_once / (at_once + random.gamma(1 + counts[0]));
  mixed_odds_ = -1;
}

const PatternPrior::Weights& PatternPrior::mixed(int i, int j) {
  const double odds = edge_prior_.pair_odds(i, j);
  if (odds == mixed_odds_) return weights_;
  mixed_odds_ = odds;
  weights_[0] = 1 - together_[0];
  for (int group = 0; group < groups_; ++group) weights_[0] /= 1 + odds;
  for (int size = 1; size <= groups_; ++size) {
    weights_[size] = std::max(weights_[size - 1] * odds, kLeastShare);
  }
  weights_[0] += together_[0] / (1 + odds);
  weights_[groups_] += together_[0] * odds / (1 + odds);
  return weights_;
}

double PatternPrior::odds(int i, int j, int group, Pattern pattern) {
  const int others = size_of(pattern & ~(1U << group));
  const Weights& by_size = weights(i, j);
  return tilts_[group] * by_size[others + 1] / by_size[others];
}

}  // namespace wishgraph
