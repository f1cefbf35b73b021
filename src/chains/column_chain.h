// What the chains that update one column at a time have in common: the moves on a variable's edges,
// with its column integrated out. A `Column` is a ColumnGibbs, a SlabColumn or a
// CovarianceColumn.
#ifndef WISHGRAPH_CHAINS_COLUMN_CHAIN_H_
#define WISHGRAPH_CHAINS_COLUMN_CHAIN_H_

#include <algorithm>
#include <cmath>
#include <utility>

#include "chains/linkable_chain.h"
#include "model/graph_model.h"
#include "numeric/neighbour_factor.h"

namespace wishgraph {

// The sweeps for which a starting graph is held fixed. The matrix begins diagonal, so without them
// every starting graph would lead to the same first moves.
constexpr int kSettlingSweeps = 4;
// The share of column updates that try a swap. On real data, more cost more than they gain.
constexpr double kSwapShare = 0.25;

template <typename Column>
class ColumnChain : public LinkableChain {
 public:
  void add_edge_probabilities(Matrix& sums) const override {
    for (int j = 0; j < size_; ++j) {
      kernels().add_probabilities(odds_[j], sums.column(j), padded(size_));
    }
  }

  void learn_prior(RandomStream& random, const Poll& poll) override {
    find_odds(poll);
    prior_.learn(odds_, random, poll);
  }

  void rescale(const Vector& factors) override { state_.rescale(factors); }

  SparseDraw draw() override {
    return sparse_draw(state_.matrix(), state_.log_determinant(),
                       [this](int i, int j) { return graph_.adjacent(i, j); });
  }

  GraphPrior& prior() override { return prior_; }
  void open_column(int j) override {
    start_column(j);
    known_ratios_ = 0;
  }
  double evidence(int k, int j) override {
    const bool is_edge = graph_.adjacent(k, j);
    if (!is_edge && k >= known_ratios_) known_ratios_ = find_ratios(k);
    return prior_.shared_odds(graph_.edge_count() - int{is_edge}) * state_.ratio_unit() *
           (is_edge ? neighbour_ratio(k) : work_[0][k]) * prior_.even_odds(k, j);
  }
  void decide(int k, int j, bool is_present, double odds) override {
    odds_[j][k] = odds;
    if (k == j || is_present == graph_.adjacent(k, j)) return;
    flip(k, j);
    known_ratios_ = 0;
  }
  double toggle(int k, int j) override {
    const double odds = evidence(k, j);
    const bool was_present = graph_.adjacent(k, j);
    decide(k, j, !was_present, odds);
    return was_present ? 1 / odds : odds;
  }
  void close_column(RandomStream& random) override { state_.draw(random); }
  void end_scan() override { state_.apply_updates(); }

 protected:
  // The last arguments are those of the Column.
  template <typename... Arguments>
  ColumnChain(const GraphModel& model, const SparseDraw& start, const Memory& memory,
              Arguments&&... arguments)
      : model_(model),
        size_(model.size()),
        prior_(model.edge_prior, model.delta, model.observed_size(), start.graph(), memory,
               !model.slab.exists()),
        graph_(prior_.graph()),
        state_(std::forward<Arguments>(arguments)...),
        odds_(aligned_arrays(odds_memory_, size_, size_)),
        work_(aligned_arrays(work_memory_, 3, size_)) {}

  void start_column(int j) {
    state_.start(j);
    graph_.for_neighbours(j, [&](int k) { state_.add(k); });
  }

  // Starts the step for column j, and redraws its edges.
  void update_neighbours(int j, RandomStream& random) {
    start_column(j);
    if (random.uniform() < kSwapShare) swap_neighbour(j, random);
    update_edges(j, [&] { return random.uniform(); });
  }

  // A probe needs the conditional odds in this very state, and not those from along the sweep.
  void find_odds(const Poll& poll) {
    for (int j = 0; j < size_; ++j) {
      if (j % kColumnsPerPoll == 0) poll();
      start_column(j);
      update_edges(j, [] { return std::nan(""); });
      state_.abandon();
    }
  }

  const GraphModel& model_;
  int size_;
  GraphPrior prior_;
  const PriorSurrogate& graph_;
  Column state_;
  Vector odds_memory_;
  Arrays odds_;  // of each edge, when the last sweep came to it from each end

 private:
  void flip(int k, int j) {
    if (graph_.adjacent(k, j)) {
      state_.remove(k);
    } else {
      state_.add(k);
    }
    prior_.flip(k, j);
  }

  // For the next few vertices from k on, puts into work_[0] the factor by which each would multiply
  // the density as a new neighbour. Returns the first vertex that is left out.
  int find_ratios(int k) {
    const int first = k / kVectorStep * kVectorStep;
    const int end = std::min(first + Column::kRatiosAhead, padded(size_));
    state_.ratios(state_.variances(), state_.residuals(), 0, first, end - first, work_[0]);
    return end;
  }

  double neighbour_ratio(int k) { return state_.ratio(k, state_.without(k)); }

  // A Metropolis step for each edge of j in turn. One uniform serves until the next change: the
  // edges stay as they are while the product of their chances to stay is above it. With NaN for
  // the uniform nothing changes, and only the odds are found. A hidden vertex keeps its edges.
  template <typename Uniform>
  void update_edges(int j, const Uniform& uniform) {
    double* ratios = work_[0];
    double* all_odds = odds_[j];
    const int end = j < model_.observed_size() ? model_.observed_size() : 0;
    for (int k = 0; k < end;) {
      const double to_add = prior_.shared_odds(graph_.edge_count()) * state_.ratio_unit();
      const double to_keep = prior_.shared_odds(graph_.edge_count() - 1) * state_.ratio_unit();
      const double to_add_apart =
          to_add * graph_.edge_factor(0) * graph_.degree_factor(graph_.degree(j));
      const double threshold = uniform();
      double all_stay = 1;
      for (int known = k; k < end && !(all_stay <= threshold); ++k) {
        if (k == known) known = find_ratios(k);
        if (graph_.are_apart(k, j)) {
          all_odds[k] = to_add_apart * ratios[k] *
                        (prior_.pair_odds(k, j) * graph_.degree_factor(graph_.degree(k)));
          all_stay *= 1 - all_odds[k];
        } else if (graph_.adjacent(k, j)) {
          all_odds[k] = to_keep * neighbour_ratio(k) * prior_.own_odds(k, j);
          all_stay *= 1 - 1 / all_odds[k];
        } else {
          all_odds[k] = to_add * ratios[k] * prior_.own_odds(k, j);
          all_stay *= 1 - all_odds[k];
        }
      }
      if (all_stay <= threshold) flip(k - 1, j);
    }
  }

  // Drops a random neighbour and draws one in its place, perhaps the same, from its conditional
  // distribution. This crosses between nearly collinear neighbours, which single edges rarely do.
  void swap_neighbour(int j, RandomStream& random) {
    const int degree = graph_.degree(j);
    if (degree == 0 || degree == size_ - 1) return;
    const int dropped = state_.neighbour(random.below(degree));
    if (!prior_.is_free(dropped, j)) return;
    double* weights = work_[0];
    double* variances = work_[1];
    double* residuals = work_[2];
    state_.preview_removal(dropped, variances, residuals);
    prior_.flip(dropped, j);
    state_.ratios(variances, residuals,
                  state_.exponent(dropped, {variances[dropped], residuals[dropped]}), 0,
                  padded(size_), weights);
    double total = 0;
    for (int k = 0; k < size_; ++k) {
      if (!graph_.adjacent(k, j)) total += weights[k] * prior_.own_odds(k, j);
      weights[k] = total;
    }
    const auto found = std::upper_bound(weights, weights + size_, random.uniform() * total);
    const int chosen = found == weights + size_ ? dropped : static_cast<int>(found - weights);
    prior_.flip(chosen, j);
    if (chosen == dropped) return;
    state_.remove(dropped);
    state_.add(chosen);
  }

  Vector work_memory_;
  Arrays work_;
  int known_ratios_ = 0;  // in a scan
};

// A random graph of about this mean degree that the prior allows.
inline Graph starting_graph(const GraphModel& model, double mean_degree, RandomStream& random) {
  std::vector<Edge> edges;
  const EdgePrior& prior = model.edge_prior;
  for (int j = 1; j < model.observed_size(); ++j) {
    for (int i = 0; i < j; ++i) {
      const bool has_edge = prior.is_free(i, j)
                                ? random.uniform() * (model.observed_size() - 1) < mean_degree
                                : prior.is_forced(i, j);
      if (has_edge) edges.push_back({i, j});
    }
  }
  return {model.size(), edges};
}

}  // namespace wishgraph

#endif  // WISHGRAPH_CHAINS_COLUMN_CHAIN_H_
