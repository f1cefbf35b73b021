#include "posterior/skew_chain.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "posterior/concentration_chain.h"
#include "posterior/skew_gain.h"

namespace wishgraph {
namespace {

constexpr int kNoVertex = -1;

// The entries of column j that a move may change: that with the hidden variable, and that with one
// skewed variable. An absent edge has an entry of zero.
struct Entries {
  bool is_skewed;
  bool is_joined;
  double hidden;
  double other;
};

// exp(-(x'Hx) / 2 - r'x) for x = (hidden, other).
struct EntryDensity {
  double hh, ho, oo;
  double rh, ro;

  // The same for the hidden entry alone, with the other integrated out.
  double precision() const { return hh - ho * ho / oo; }
  double linear() const { return rh - ho * ro / oo; }
};

double log_normal_integral(double precision, double linear) {
  return (kLogTwoPi - std::log(precision) + linear * linear / precision) / 2;
}

class SkewChain : public ConcentrationChain {
 public:
  SkewChain(GraphModel& model, HiddenColumn* hidden, const SparseDraw& start, const Memory& memory)
      : ConcentrationChain(model, start, memory),
        scale_(model.posterior_scale),
        rows_(hidden),
        hidden_(size_ - 1),
        gain_(model, hidden),
        linear_(size_),
        whitened_(size_),
        join_odds_(size_) {}

  void sweep(RandomStream& random, const Poll& poll) override {
    enter_stand_in(random);
    // Where the rows are skewed in several ways, the first that a chain meets tends to stay.
    const int first = random.below(hidden_);
    for (int step = 0; step < hidden_; ++step) {
      poll();
      const int j = (first + step) % hidden_;
      redraw_entries(j, random);
      if (graph_.adjacent(j, hidden_)) shift_loading(j, random);
    }
    reflect(random);
    leave_stand_in(random);

    // The sweep takes the hidden variable's mean as unknown. That matters to its marginal precision
    // alone, which is independent of all else, and is drawn before the sweep and after it.
    start_column(hidden_);
    state_.draw(random);
    ConcentrationChain::sweep(random, poll);
    if (rows_ != nullptr) {
      const double rows = model_.data_degrees + 1;
      const double squares = scale_(hidden_, hidden_) + rows * square(rows_->hidden_mean());
      start_hidden();
      finish_hidden(1, 2 * random.gamma((model_.delta + rows) / 2) / squares);
    }
    show_edges();
  }

  void learn_prior(RandomStream& random, const Poll& poll) override {
    find_odds(poll);
    for (int j = 0; j < hidden_; ++j) odds_[j][hidden_] = odds_[hidden_][j] = join_odds_[j];
    prior_.learn(odds_, random, poll);
  }

 private:
  // Makes the odds those of the edges that a user sees, and of being skewed.
  void show_edges() {
    for (int j = 0; j < hidden_; ++j) odds_[j][hidden_] = odds_[hidden_][j] = 0;
    graph_.for_neighbours(hidden_, [&](int j) {
      odds_[j][hidden_] = odds_[hidden_][j] = kInfinity;
      graph_.for_neighbours(hidden_, [&](int k) { odds_[j][k] = k == j ? 0 : kInfinity; });
    });
  }

  // Sets `whitened_` to what finish() takes for column j as it is.
  void whiten(int j) {
    const double* column = state_.matrix().column(j);
    for (int a = 0; a < state_.neighbour_count(); ++a) {
      const double* row = state_.whitened_row(a);
      whitened_[a] = 0;
      graph_.for_neighbours(j, [&](int k) { whitened_[a] += row[k] * column[k]; });
    }
  }

  // Begins a step for the hidden column. Returns the part of its diagonal that the others explain.
  double start_hidden() {
    start_column(hidden_);
    whiten(hidden_);
    return dot(whitened_.data(), whitened_.data(), state_.neighbour_count());
  }
  void finish_hidden(double factor, double schur) {
    for (int a = 0; a < state_.neighbour_count(); ++a) whitened_[a] *= factor;
    state_.finish(whitened_.data(), schur);
    state_.apply_updates();
  }

  // Rescales the hidden column, so that the others explain `ratio` times as much of its `diagonal`
  // as they leave.
  void reshape_hidden(double explained, double ratio, double diagonal) {
    const double schur = diagonal / (1 + ratio);
    finish_hidden(explained > 0 ? std::sqrt(schur * ratio / explained) : 1, schur);
  }

  void enter_stand_in(RandomStream& random) {
    const double variance = state_.inverse_at(hidden_, hidden_);
    const double unit = std::sqrt(state_.matrix()(hidden_, hidden_));
    const double explained = start_hidden();
    skewness_.squared_shape = explained * variance;
    if (rows_ != nullptr) {
      gain_.draw_location(skewness_.squared_shape, rows_->hidden_mean() * unit, random);
    }
    reshape_hidden(explained, kHalfNormalVariance * skewness_.squared_shape, 1);
    skewness_.loadings.clear();
    graph_.for_neighbours(hidden_, [&](int j) {
      skewness_.loadings.push_back({j, -state_.matrix()(j, hidden_)});
    });
    log_gain_ = gain_(skewness_);
  }

  // The hidden variable has no units, so the prior gives its scale.
  void leave_stand_in(RandomStream& random) {
    const double diagonal = 2 * random.gamma((model_.delta + graph_.degree(hidden_)) / 2);
    reshape_hidden(start_hidden(), skewness_.squared_shape, diagonal);
    if (rows_ == nullptr) return;
    const Vector scatter =
        rows_->redraw(gain_.selection(skewness_), 1 / std::sqrt(diagonal), random);
    for (int j = 0; j < size_; ++j) scale_.set_symmetric(j, hidden_, scatter[j]);
    scale_(hidden_, hidden_) += 1;
  }

  // Accepts or rejects `proposal_`.
  bool accepts(double log_ratio, RandomStream& random) {
    const double log_gain = gain_(proposal_);
    if (!(std::log(random.uniform()) < log_gain - log_gain_ + log_ratio)) return false;
    log_gain_ = log_gain;
    std::swap(skewness_, proposal_);
    return true;
  }

  // The stand-in cannot tell skewness to the left from skewness to the right.
  void reflect(RandomStream& random) {
    if (skewness_.loadings.empty()) return;
    proposal_ = skewness_;
    for (Term& loading : proposal_.loadings) loading.coefficient *= -1;
    if (!accepts(0, random)) return;
    const double schur = 1 / state_.inverse_at(hidden_, hidden_);
    start_hidden();
    finish_hidden(-1, schur);
  }

  // Begins a step for column j with all its neighbours but the hidden variable and `other`.
  EntryDensity start_entries(int j, int other) {
    std::copy_n(scale_.column(j), size_, linear_.begin());
    linear_[hidden_] = 0;
    for (const auto [k, loading] : skewness_.loadings) {
      if (k != j) linear_[hidden_] += linear_[k] * loading;
    }
    schur_ = 1 / state_.inverse_at(j, j);
    state_.begin(j, linear_.data());
    graph_.for_neighbours(j, [&](int k) {
      if (k != hidden_ && k != other) state_.add(k);
    });
    whiten(j);
    const double weight = scale_(j, j);
    EntryDensity density{1 + weight * std::max(state_.variances()[hidden_] - 1, 0.0), 0, 1,
                         state_.residuals()[hidden_], 0};
    if (other == kNoVertex) return density;
    double covariance = state_.inverse_at(other, hidden_);
    for (int a = 0; a < state_.neighbour_count(); ++a) {
      covariance -= state_.whitened_row(a)[other] * state_.whitened_row(a)[hidden_];
    }
    density.ho = weight * covariance;
    density.oo = weight * state_.variances()[other];
    density.ro = state_.residuals()[other];
    return density;
  }

  // Ends that step with the entries, if they are accepted. The rest of the column stays as it is
  // once whitened, and so makes up for them as far as it can.
  bool try_entries(int j, int other, const EntryDensity& density, const Entries& entries,
                   double log_ratio, RandomStream& random) {
    const int count = state_.neighbour_count();
    double slope =
        density.ho / scale_(j, j) * entries.other + state_.variances()[hidden_] * entries.hidden;
    for (int a = 0; a < count; ++a) slope += state_.whitened_row(a)[hidden_] * whitened_[a];
    const double variance = state_.inverse_diagonal()[hidden_] + square(slope) / schur_;
    proposal_.loadings.clear();
    for (const Term& loading : skewness_.loadings) {
      if (loading.array != j) proposal_.loadings.push_back(loading);
    }
    if (entries.is_skewed) proposal_.loadings.push_back({j, -entries.hidden});
    proposal_.squared_shape = std::max(variance - 1, 0.0) / kHalfNormalVariance;
    if (!accepts(log_ratio, random)) {
      state_.abandon();
      return false;
    }
    if (other != kNoVertex) state_.clear_entry(other, j);
    state_.clear_entry(hidden_, j);
    if (entries.is_joined) state_.add(other);
    if (entries.is_skewed) state_.add(hidden_);
    for (int a = count; a < state_.neighbour_count(); ++a) {
      const double* row = state_.whitened_row(a);
      whitened_[a] =
          row[hidden_] * entries.hidden + (entries.is_joined ? row[other] * entries.other : 0);
    }
    state_.finish(whitened_.data(), schur_);
    state_.apply_updates();
    return true;
  }

  // Between 1 and about the standard error that the skewness alone gives a loading.
  double random_spread(RandomStream& random) const {
    return std::pow(1 + model_.data_degrees / 4, -random.uniform() / 2);
  }

  void shift_loading(int j, RandomStream& random) {
    const double old = state_.matrix()(hidden_, j);
    const EntryDensity density = start_entries(j, kNoVertex);
    const double step = kRandomWalkScale * random.normal() /
                        std::sqrt(density.hh - 1 + 1 / square(random_spread(random)));
    try_entries(j, kNoVertex, density, {true, false, old + step, 0},
                -step * (density.hh * (old + step / 2) + density.rh), random);
  }

  // A skewed variable other than j whose edge with j is free, or none.
  int choose_other(int j, RandomStream& random) const {
    const int others = graph_.degree(hidden_) - int{graph_.adjacent(j, hidden_)};
    int countdown = random.below(others + 1);
    int other = kNoVertex;
    graph_.for_neighbours(hidden_, [&](int k) {
      if (k != j && countdown-- == 0 && prior_.is_free(k, j)) other = k;
    });
    return other;
  }

  void set_edges(int j, int other, bool is_skewed, bool is_joined) {
    if (graph_.adjacent(j, hidden_) != is_skewed) prior_.flip(j, hidden_);
    if (other != kNoVertex && graph_.adjacent(j, other) != is_joined) prior_.flip(j, other);
  }

  // The log weights of neither edge, the hidden one, the other and both. Leaves the graph changed.
  std::array<double, 4> edge_weights(int j, int other, const EntryDensity& density) {
    set_edges(j, other, false, false);
    // K[z, z] has been integrated out, and each edge adds one to its degrees of freedom.
    const double half = (model_.delta + graph_.degree(hidden_)) / 2;
    const double scale = kLogTwo / 2 + log_gamma(half + 0.5) - log_gamma(half);
    std::array<double, 4> weights{
        0, scale + std::log(prior_.hidden_odds(j)) + log_normal_integral(density.hh, density.rh),
        -kInfinity, -kInfinity};
    if (other == kNoVertex) return weights;
    weights[2] = std::log(prior_.shared_odds(graph_.edge_count()) * prior_.own_odds(other, j)) +
                 log_normal_integral(density.oo, density.ro);
    prior_.flip(j, other);
    weights[3] = weights[2] + scale + std::log(prior_.hidden_odds(j)) +
                 log_normal_integral(density.precision(), density.linear());
    return weights;
  }

  // Proposes from the stand-in whether j is skewed and whether it is joined to one skewed variable,
  // since either can do the other's work. Half of the proposals hold the loading near zero, as
  // strong skewness would.
  void redraw_entries(int j, RandomStream& random) {
    const int other = choose_other(j, random);
    const Entries old{graph_.adjacent(j, hidden_), other != kNoVertex && graph_.adjacent(j, other),
                      state_.matrix()(hidden_, j), 0};
    EntryDensity density = start_entries(j, other);
    const double narrowing = random.uniform() < 0.5 ? 0 : 1 / square(random_spread(random));
    density.hh += narrowing;
    std::array<double, 4> weights = edge_weights(j, other, density);
    const double top = greatest(weights.data(), 4);
    for (double& weight : weights) weight = std::exp(weight - top);
    join_odds_[j] = (weights[1] + weights[3]) / (weights[0] + weights[2]);
    int choice = 0;
    for (double left = random.uniform() * sum(weights.data(), 4); choice < 3; ++choice) {
      left -= weights[choice];
      if (left < 0) break;
    }
    Entries entries{choice % 2 == 1, choice >= 2, 0, 0};
    if (entries.is_skewed) {
      const double precision = entries.is_joined ? density.precision() : density.hh;
      entries.hidden = random.normal() / std::sqrt(precision) -
                       (entries.is_joined ? density.linear() : density.rh) / precision;
    }
    if (entries.is_joined) {
      entries.other = random.normal() / std::sqrt(density.oo) -
                      (density.ro + density.ho * entries.hidden) / density.oo;
    }
    // The ordinary sweep makes the moves in which j is never skewed, and needs no rows for them.
    const bool is_tried = (old.is_skewed || entries.is_skewed) && weights[choice] > 0;
    if (!is_tried) state_.abandon();
    const bool is_accepted =
        is_tried &&
        try_entries(j, other, density, entries,
                    narrowing * (square(entries.hidden) - square(old.hidden)) / 2, random);
    const Entries& kept = is_accepted ? entries : old;
    set_edges(j, other, kept.is_skewed, kept.is_joined);
  }

  Matrix& scale_;
  HiddenColumn* rows_;
  int hidden_;
  SkewGain gain_;
  // Of the stand-in, and of a proposal for it.
  Skewness skewness_{};
  Skewness proposal_{};
  double log_gain_ = 0;
  // For the present step.
  Vector linear_;
  Vector whitened_;
  double schur_ = 1;
  Vector join_odds_;  // of being skewed, under the stand-in
};

}  // namespace

std::unique_ptr<Chain> skew_chain(GraphModel& model, HiddenColumn* hidden, const SparseDraw& start,
                                  const Memory& memory) {
  return std::make_unique<SkewChain>(model, hidden, start, memory);
}

}  // namespace wishgraph
