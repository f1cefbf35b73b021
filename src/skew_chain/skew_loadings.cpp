// The moves of skew_replica.h on the loadings. Each is valid for the stand-in alone, and is then
// accepted or rejected by the change in the gain.
#include <algorithm>
#include <cmath>
#include <utility>

#include "skew_chain/skew_replica.h"

namespace wishgraph {
namespace {

// With more rows than this, one move takes long enough to ask for an interrupt.
constexpr int kRowsPerPoll = 10000;
// More tries at handing over would cost more than the other moves together.
constexpr int kVariablesPerHandover = 4;
// This share of the proposals raises the weight of having both a loading and a join, by a log
// factor of at most kMaxFavour, which is about what the prior charges for the two. The share is
// small because each such proposal costs a pass over the rows.
constexpr double kFavouringShare = 0.25;
constexpr double kMaxFavour = 7;

}  // namespace

void SkewReplica::move_loadings(double power, RandomStream& random, const Poll& poll) {
  power_ = power;
  skewness_.loadings.clear();
  graph_.for_neighbours(hidden_, [&](int j) {
    skewness_.loadings.push_back({j, -state_.matrix()(j, hidden_)});
  });
  log_gain_ = gain_(skewness_);
  // From a fixed start, every chain would meet the same way of being skewed first.
  const int first = random.below(hidden_);
  for (int step = 0; step < hidden_; ++step) {
    if (step % kColumnsPerPoll == 0 || model_.data_degrees > kRowsPerPoll) poll();
    const int j = (first + step) % hidden_;
    redraw_entries(j, random);
    if (graph_.adjacent(j, hidden_)) shift_loading(j, random);
  }
  if (rows_ != nullptr) shift_location(random);
  if (length(skewness_.loadings) == 1) {
    for (int step = 0; step < hidden_; step += kVariablesPerHandover) hand_over(random);
  }
  const std::vector<SkewedPair>& pairs = model_.skewed_pairs;
  if (!pairs.empty()) jump_pair(pairs[random.below(length(pairs))], random);
  reflect(random);
}

// Accepts or rejects `proposal_`.
bool SkewReplica::accepts(double log_ratio, RandomStream& random) {
  const LogGain log_gain = gain_(proposal_);
  log_ratio += log_gain.rest - log_gain_.rest + power_ * (log_gain.fit - log_gain_.fit);
  if (!(std::log(random.uniform()) < log_ratio)) return false;
  log_gain_ = log_gain;
  std::swap(skewness_, proposal_);
  return true;
}

void SkewReplica::shift_location(RandomStream& random) {
  proposal_ = skewness_;
  proposal_.error += kRandomWalkScale * random.normal();
  accepts(0, random);
}

SkewReplica::Entries SkewReplica::entries_of(int j, int other) const {
  const bool is_joined = other != kNoVertex && graph_.adjacent(j, other);
  return {graph_.adjacent(j, hidden_), is_joined, state_.matrix()(hidden_, j),
          is_joined ? state_.matrix()(other, j) : 0};
}

// Begins a step for column j with all its neighbours but the hidden variable and `other`.
SkewReplica::EntryDensity SkewReplica::start_entries(int j, int other) {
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

// Sets `proposal_` to what the entries would make of the skewness. The rest of the column stays as
// it is once whitened, and so makes up for them as far as it can.
void SkewReplica::propose_entries(int j, const EntryDensity& density, const Entries& entries) {
  const int count = state_.neighbour_count();
  double slope =
      density.ho / scale_(j, j) * entries.other + state_.variances()[hidden_] * entries.hidden;
  for (int a = 0; a < count; ++a) slope += state_.whitened_row(a)[hidden_] * whitened_[a];
  const double variance = state_.inverse_diagonal()[hidden_] + square(slope) / schur_;
  proposal_.error = skewness_.error;
  proposal_.loadings.clear();
  for (const Term& loading : skewness_.loadings) {
    if (loading.array != j) proposal_.loadings.push_back(loading);
  }
  if (entries.is_skewed) proposal_.loadings.push_back({j, -entries.hidden});
  proposal_.squared_shape = std::max(variance - 1, 0.0) / kHalfNormalVariance;
}

// Ends the step with the entries, if they are accepted.
bool SkewReplica::try_entries(int j, int other, const EntryDensity& density, const Entries& entries,
                              double log_ratio, RandomStream& random) {
  propose_entries(j, density, entries);
  if (!accepts(log_ratio, random)) {
    state_.abandon();
    return false;
  }
  set_entries(j, other, entries);
  return true;
}

void SkewReplica::set_entries(int j, int other, const Entries& entries) {
  const int count = state_.neighbour_count();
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
}

// A random scale for a proposal: log-uniform between 1 and about the standard error that the
// skewness alone gives a loading.
double SkewReplica::random_spread(RandomStream& random) const {
  return std::pow(1 + power_ * model_.data_degrees / 4, -random.uniform() / 2);
}

void SkewReplica::shift_loading(int j, RandomStream& random) {
  const double old = state_.matrix()(hidden_, j);
  const EntryDensity density = start_entries(j, kNoVertex);
  const double step = kRandomWalkScale * random.normal() /
                      std::sqrt(density.hh - 1 + 1 / square(random_spread(random)));
  try_entries(j, kNoVertex, density, {true, false, old + step, 0},
              -step * (density.hh * (old + step / 2) + density.rh), random);
}

// A skewed variable other than j whose edge with j is free, or none.
int SkewReplica::choose_other(int j, RandomStream& random) const {
  const int others = graph_.degree(hidden_) - int{graph_.adjacent(j, hidden_)};
  int countdown = random.below(others + 1);
  int other = kNoVertex;
  graph_.for_neighbours(hidden_, [&](int k) {
    if (k != j && countdown-- == 0 && prior_.is_free(k, j)) other = k;
  });
  return other;
}

void SkewReplica::set_edges(int j, int other, const Entries& entries) {
  if (graph_.adjacent(j, hidden_) != entries.is_skewed) prior_.flip(j, hidden_);
  if (other != kNoVertex && graph_.adjacent(j, other) != entries.is_joined) prior_.flip(j, other);
}

// The log prior weights of joining j to neither vertex, to the hidden one, to `other`, and to both.
// The caller must set those two edges again afterwards.
std::array<double, 4> SkewReplica::log_edge_priors(int j, int other) {
  set_edges(j, other, {});
  // K[z, z] has been integrated out, and each edge adds one to its degrees of freedom.
  const double half = (model_.hidden_delta + graph_.degree(hidden_)) / 2;
  const double scale = kLogTwo / 2 + log_gamma(half + 0.5) - log_gamma(half);
  const double skewed = scale + std::log(prior_.hidden_odds(j));
  if (other == kNoVertex) return {0, skewed, -kInfinity, -kInfinity};
  const double joined =
      std::log(prior_.shared_odds(graph_.edge_count()) * prior_.own_odds(other, j));
  prior_.flip(j, other);
  return {0, skewed, joined, joined + scale + std::log(prior_.hidden_odds(j))};
}

// Proposes from the stand-in whether j is skewed and whether it is joined to one skewed variable,
// since either can do the other's work. Half of the proposals hold the loading near zero, as strong
// skewness would. Some others favour having both, which only the skewness can pay for.
void SkewReplica::redraw_entries(int j, RandomStream& random) {
  const int other = choose_other(j, random);
  const Entries old = entries_of(j, other);
  EntryDensity density = start_entries(j, other);
  const double kind = random.uniform();
  const double narrowing = kind < 0.5 ? 1 / square(random_spread(random)) : 0;
  density.hh += narrowing;
  std::array<double, 4> weights = log_edge_priors(j, other);
  weights[1] += log_normal_integral(density.hh, density.rh);
  weights[2] += density.log_integral(0);
  weights[3] +=
      density.log_integral(0) + log_normal_integral(density.precision(), density.linear());
  const double top = greatest(weights.data(), 4);
  const double favour = kind > 1 - kFavouringShare ? std::min(top - weights[3], kMaxFavour) : 0;
  weights[3] += favour;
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
  if (entries.is_joined) entries.other = density.draw_other(entries.hidden, random);
  const auto bias = [&](const Entries& x) {
    return (x.is_skewed && x.is_joined ? favour : 0) - narrowing * square(x.hidden) / 2;
  };
  // The ordinary sweep makes the moves in which j is never skewed, and needs no rows for them.
  const bool is_tried = (old.is_skewed || entries.is_skewed) && weights[choice] > 0;
  if (!is_tried) state_.abandon();
  const bool is_accepted =
      is_tried && try_entries(j, other, density, entries, bias(old) - bias(entries), random);
  set_edges(j, other, is_accepted ? entries : old);
}

}  // namespace wishgraph
