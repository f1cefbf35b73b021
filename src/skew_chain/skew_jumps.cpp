// The moves of skew_replica.h that jump between ways of being skewed.
#include <algorithm>
#include <cmath>
#include <utility>

#include "skew_chain/skew_replica.h"

namespace wishgraph {
namespace {

// A shape that gives a skewness of about 0.45.
constexpr double kPlainShape = 2;
// A pair's loadings are proposed with this standard deviation, in units of the pair's own spread.
// Their posterior has about that where the pair is in doubt.
constexpr double kPairSpread = 0.15;

}  // namespace

// Proposes to change the sign of every loading, which leaves the stand-in's density as it is.
void SkewReplica::reflect(RandomStream& random) {
  if (skewness_.loadings.empty()) return;
  proposal_ = skewness_;
  for (Term& loading : proposal_.loadings) loading.coefficient *= -1;
  if (!accepts(0, random)) return;
  const double schur = 1 / state_.inverse_at(hidden_, hidden_);
  start_hidden();
  finish_hidden(-1, schur);
}

// Sets the entries and their edges with no test of acceptance. The caller must update `skewness_`.
void SkewReplica::force_entries(int j, int other, const Entries& entries) {
  start_entries(j, other);
  set_entries(j, other, entries);
  set_edges(j, other, entries);
}

// Where no other variable is skewed, a loading leaves the stand-in's covariance matrix as it is.
Skewness SkewReplica::only_loading(int j, double shape) const {
  return {{{j, shape * std::sqrt(kHalfNormalVariance / state_.inverse_at(j, j))}},
          square(shape),
          skewness_.error};
}

// The one skewed variable hands its shape to another. No path of small steps does that where both
// are plainly skewed.
void SkewReplica::hand_over(RandomStream& random) {
  const auto [j, old] = skewness_.loadings[0];
  const int k = random.below(hidden_);
  if (k == j) return;
  proposal_ =
      only_loading(k, std::copysign(std::sqrt(skewness_.squared_shape), random.uniform() - 0.5));
  const double loading = proposal_.loadings[0].coefficient;
  prior_.flip(j, hidden_);
  const double odds = prior_.hidden_odds(k) / prior_.hidden_odds(j);
  prior_.flip(j, hidden_);
  const double jacobian = std::sqrt(state_.inverse_at(j, j) / state_.inverse_at(k, k));
  if (!accepts(std::log(odds * jacobian) + (square(old) - square(loading)) / 2, random)) return;
  force_entries(j, kNoVertex, {});
  force_entries(k, kNoVertex, {true, false, -loading, 0});
}

void SkewReplica::seed_skewness(int rank) {
  std::vector<std::pair<double, Term>> choices;
  for (int j = 0; j < hidden_; ++j) {
    for (const double shape : {-kPlainShape, kPlainShape}) {
      const Skewness only = only_loading(j, shape);
      choices.emplace_back(gain_(only).fit, only.loadings[0]);
    }
  }
  std::stable_sort(choices.begin(), choices.end(),
                   [](const auto& a, const auto& b) { return a.first > b.first; });
  const Term chosen = choices[rank % choices.size()].second;
  force_entries(chosen.array, kNoVertex, {true, false, -chosen.coefficient, 0});
  skewness_.squared_shape = square(kPlainShape);
}

// Sets a loading, where zero is none, and redraws the join with `other`. Returns the log of the
// stand-in's density there over that before, both with that join summed out.
double SkewReplica::force_loading(int j, int other, double loading, RandomStream& random) {
  const Entries old = entries_of(j, other);
  const EntryDensity density = start_entries(j, other);
  const std::array<double, 4> priors = log_edge_priors(j, other);
  // Without the join and with it.
  const auto log_weights = [&](const Entries& x) {
    const double own = -x.hidden * (density.hh * x.hidden / 2 + density.rh);
    const int skewed = x.is_skewed ? 1 : 0;
    return std::array{own + priors[skewed],
                      own + priors[2 + skewed] + density.log_integral(x.hidden)};
  };
  const auto log_total = [](const std::array<double, 2>& x) {
    return std::max(x[0], x[1]) + std::log1p(std::exp(-std::abs(x[0] - x[1])));
  };
  Entries entries{loading != 0, false, -loading, 0};
  const std::array<double, 2> weights = log_weights(entries);
  entries.is_joined = std::log(random.uniform()) < weights[1] - log_total(weights);
  if (entries.is_joined) entries.other = density.draw_other(entries.hidden, random);
  propose_entries(j, density, entries);
  std::swap(skewness_, proposal_);
  set_entries(j, other, entries);
  set_edges(j, other, entries);
  return log_total(weights) - log_total(log_weights(old));
}

// Two variables become skewed together, or cease to be. Where only their combination is plainly
// skewed, every step on the way would cost more than it gains.
void SkewReplica::jump_pair(const SkewedPair& pair, RandomStream& random) {
  const auto [i, j] = pair.ends;
  const bool is_birth = !graph_.adjacent(i, hidden_);
  if (graph_.adjacent(j, hidden_) == is_birth || !(prior_.pair_odds(i, j) > 0)) return;
  if (is_birth && !(prior_.hidden_odds(i) > 0 && prior_.hidden_odds(j) > 0)) return;
  const int other = prior_.is_free(i, j) ? i : kNoVertex;

  const Matrix factor = cholesky(scale_.block({i, j}));
  const double unit = kPairSpread * std::sqrt(model_.posterior_delta());
  std::array<double, 2> loadings{-state_.matrix()(i, hidden_) - pair.loadings[0],
                                 -state_.matrix()(j, hidden_) - pair.loadings[1]};
  std::array<double, 2> noise{(factor(0, 0) * loadings[0] + factor(1, 0) * loadings[1]) / unit,
                              factor(1, 1) * loadings[1] / unit};
  if (is_birth) {
    loadings = noise = {random.normal(), random.normal()};
    solve_upper(factor, 2, loadings.data());
  }
  const double log_chance = log_determinant(factor) / 2 - 2 * std::log(unit) - kLogTwoPi -
                            (square(noise[0]) + square(noise[1])) / 2;

  // Removing the two loadings takes the steps of adding them, in reverse order. The first step
  // changes the entries of the second, so each saves its `old` ones only when its turn comes.
  struct Step {
    int vertex;
    int other;
    double loading;
    Entries old;
  };
  std::array<Step, 2> steps{{{i, kNoVertex, pair.loadings[0] + unit * loadings[0], {}},
                             {j, other, pair.loadings[1] + unit * loadings[1], {}}}};
  if (!is_birth) std::swap(steps[0], steps[1]);
  const Skewness before = skewness_;
  double log_ratio = is_birth ? -log_chance : log_chance;
  for (Step& step : steps) {
    step.old = entries_of(step.vertex, step.other);
    log_ratio += force_loading(step.vertex, step.other, is_birth ? step.loading : 0, random);
  }
  proposal_ = skewness_;
  if (accepts(log_ratio, random)) return;
  for (const int k : {1, 0}) force_entries(steps[k].vertex, steps[k].other, steps[k].old);
  skewness_ = before;
}

}  // namespace wishgraph
