#include "chains/block_moves.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "covariance/block_exchange.h"

namespace wishgraph {
namespace {

// On sparse graphs, these tries add about a fifth to the time of a sweep.
constexpr int kVariablesPerTry = 4;
// Below this squared correlation, single edges do well enough.
constexpr double kLeastLikeness = 0.4;
// The share of tries whose second group is a whole neighbourhood, as for a common factor.
constexpr double kNeighbourhoodShare = 0.25;
// The most pairs in a block, since the work is cubic in their number. A block whose first group is
// one variable has no limit, as it costs no more than that variable's column update.
constexpr int kMaxBlockSize = 64;
// A dropped block may keep up to kMaxStrays of its edges, if they are a minority. A proposal to
// drop a block keeps kMeanStrays on average.
constexpr int kMaxStrays = 4;
constexpr double kMeanStrays = 0.5;

class BlockMove {
 public:
  BlockMove(const Matrix& scale, GraphPrior& prior)
      : scale_(scale), prior_(prior), graph_(prior.graph()) {}

  // The choice depends only on the data and on the graph outside the block, so the reverse move has
  // the same chance of making it.
  bool choose_groups(RandomStream& random) {
    const int j = random.below(graph_.size());
    const double least = kLeastLikeness + (1 - kLeastLikeness) * random.uniform();
    const bool is_alone = random.uniform() < 0.5;
    first_.clear();
    double total = 0;
    const double position = random.uniform();
    totals_.resize(graph_.size());
    for (int v = 0; v < graph_.size(); ++v) {
      const double alike = likeness(v, j);
      if (v == j || (!is_alone && alike > least)) {
        first_.push_back(v);
      } else {
        total += square(alike);
      }
      totals_[v] = total;
    }
    const int k = static_cast<int>(
        std::upper_bound(totals_.begin(), totals_.end(), position * total) - totals_.begin());
    if (k == graph_.size()) return false;
    const bool takes_all = random.uniform() < kNeighbourhoodShare;
    second_.assign(1, k);
    graph_.for_neighbours(k, [&](int v) {
      if ((takes_all || likeness(v, k) > least) &&
          !std::binary_search(first_.begin(), first_.end(), v))
        second_.push_back(v);
    });
    const int size = length(first_) * length(second_);
    return size > 1 && (length(first_) == 1 || size <= kMaxBlockSize) && is_movable();
  }

  void attempt(CovarianceColumn& state, RandomStream& random) {
    const int size = length(first_) * length(second_);
    const double chance = kMeanStrays / size;
    const Pattern present = pattern_where([&](int i, int k) { return graph_.adjacent(i, k); });
    const bool is_drop = length(present) == size;
    const Pattern proposed =
        pattern_where([&](int /*i*/, int /*k*/) { return !is_drop || random.uniform() < chance; });
    const int strays = length(is_drop ? proposed : present);
    if (strays > kMaxStrays || 2 * strays >= size) return;
    const double log_chance = strays * std::log(chance) + (size - strays) * std::log1p(-chance);

    flip(present);
    Vertices degrees;
    for (const int v : first_) degrees.push_back(graph_.degree(v));
    for (const int v : second_) degrees.push_back(graph_.degree(v));
    BlockExchange exchange(state, first_, second_, std::move(degrees));
    double log_ratio =
        exchange.propose(present, proposed, random) + (is_drop ? -log_chance : log_chance);
    log_ratio += add(proposed);
    flip(proposed);
    log_ratio -= add(present);
    if (!(std::log(random.uniform()) < log_ratio)) return;
    flip(present);
    flip(proposed);
    state.set_block(exchange.vertices(), exchange.proposal());
  }

 private:
  double likeness(int i, int j) const {
    return square(scale_(i, j)) / (scale_(i, i) * scale_(j, j));
  }

  bool is_movable() const {
    return std::all_of(first_.begin(), first_.end(), [&](int i) {
      return std::all_of(first_.begin(), first_.end(),
                         [&](int j) { return i == j || graph_.adjacent(i, j); }) &&
             std::all_of(second_.begin(), second_.end(),
                         [&](int k) { return prior_.is_free(k, i); });
    });
  }

  template <typename IsFree>
  Pattern pattern_where(const IsFree& is_free) const {
    Pattern pattern;
    for (int i = 0; i < length(first_); ++i) {
      for (int k = 0; k < length(second_); ++k) {
        if (is_free(first_[i], second_[k])) pattern.push_back({i, k});
      }
    }
    return pattern;
  }

  void flip(const Pattern& pattern) {
    for (const auto [i, k] : pattern) prior_.flip(first_[i], second_[k]);
  }

  // Adds the edges, and returns the log of their prior odds.
  double add(const Pattern& pattern) {
    double total = 0;
    for (const auto [i, k] : pattern) {
      total += std::log(prior_.shared_odds(graph_.edge_count()) *
                        prior_.own_odds(second_[k], first_[i]));
      prior_.flip(first_[i], second_[k]);
    }
    return total;
  }

  const Matrix& scale_;
  GraphPrior& prior_;
  const PriorSurrogate& graph_;
  Vertices first_;
  Vertices second_;
  Vector totals_;
};

}  // namespace

void move_blocks(const Matrix& scale, GraphPrior& prior, CovarianceColumn& state,
                 RandomStream& random, const Poll& poll) {
  BlockMove move(scale, prior);
  for (int tried = 0; tried < scale.rows(); tried += kVariablesPerTry) {
    if (tried % kColumnsPerPoll == 0) poll();
    if (move.choose_groups(random)) move.attempt(state, random);
  }
}

}  // namespace wishgraph
