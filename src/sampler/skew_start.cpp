#include "sampler/skew_start.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/special.h"

namespace wishgraph {
namespace {

// Every other trial begins with one of the most skewed variables, and the rest with none.
constexpr int kTrials = 12;
constexpr int kTrialSweeps = 40;
// The trials start from random graphs, with mean degrees from 0 to this.
constexpr int kGreatestDegree = 8;
// Trials this close to the best merit are kept, since a merit can be off by about 10 where several
// variables are skewed.
constexpr double kMeritMargin = 15;
// A chain needs no replicas to enter or leave a way of being skewed whose merit is below this.
constexpr double kLeastMerit = 6;
// Trials have found the same way if their skewed combinations have this correlation.
constexpr double kSameWay = 0.5;
// With fewer rows, replicas are cheap, and also help between ways that are much alike.
constexpr double kFewRows = 400;
// Each replica has this share of the power of the one before it. A lower share had fewer crossings
// for the time on the athletes' data of Capitanio et al. (2003).
constexpr double kPowerRatio = 0.55;
// Replicas are added until the last power times the best merit is down to this.
constexpr double kLastMerit = 1;
constexpr int kMaxReplicas = 8;

struct Trial {
  ChainState state;
  double merit;
  Vector loadings;
};

Trial run_trial(const GraphModel& model, const Table& table, int number, Seed seed,
                const Poll& poll) {
  const int size = model.observed_size();
  const double degree = std::min(size - 1, kGreatestDegree) * (number % 3) / 2.0;
  ChainState state{seed.child(number), 0, 0, degree, {}, {{"powers", {1}}}};
  if (number % 2 == 0) state.memory["seeded_rank"] = {number / 2.0};
  advance_groups({{&model, &table, &state}}, {kTrialSweeps, {}, 1, 1, 0}, kTrialSweeps, kInfinity,
                 poll);
  const Matrix precision = state.draw.value_or(SparseDraw()).dense();
  const double merit = state.memory["merit"][0];
  return {std::move(state), merit, {precision.column(size), precision.column(size) + size}};
}

bool is_same_way(const Vector& first, const Vector& second, const Matrix& scale) {
  const auto product = [&](const Vector& a, const Vector& b) {
    double total = 0;
    for (int j = 0; j < length(a); ++j) total += a[j] * dot(scale.column(j), b.data(), length(b));
    return total;
  };
  return product(first, second) >=
         kSameWay * std::sqrt(product(first, first) * product(second, second));
}

}  // namespace

void start_from_trials(const GraphModel& model, const Table& table, ChainState& state,
                       const Poll& poll) {
  std::vector<Trial> trials;
  trials.reserve(kTrials);
  for (int number = 0; number < kTrials; ++number) {
    trials.push_back(run_trial(model, table, number, state.run_seed.child(0), poll));
  }
  std::stable_sort(trials.begin(), trials.end(),
                   [](const Trial& a, const Trial& b) { return a.merit > b.merit; });
  const double best = trials[0].merit;
  // The best trial of each way comes first, and then the others that could matter.
  Vertices order{0};
  Vertices others;
  for (int t = 1; t < kTrials && trials[t].merit > best - kMeritMargin; ++t) {
    const bool is_known = std::any_of(order.begin(), order.end(), [&](int way) {
      return is_same_way(trials[way].loadings, trials[t].loadings, model.posterior_scale);
    });
    (is_known || trials[t].merit < kLeastMerit ? others : order).push_back(t);
  }
  const bool is_tempered =
      length(order) > 1 || (model.data_degrees < kFewRows && best > kLeastMerit / 2);
  Vector powers{1};
  while (is_tempered && length(powers) < kMaxReplicas && powers.back() * best > kLastMerit) {
    powers.push_back(powers.back() * kPowerRatio);
  }
  order.insert(order.end(), others.begin(), others.end());
  ChainState& chosen = trials[order[(state.number - 1) % order.size()]].state;
  state.draw = std::move(chosen.draw);
  state.memory = {{"latent", chosen.memory["latent"]}, {"powers", powers}};
  if (table.covariates.columns() > 0) state.memory["rows.slopes"] = chosen.memory["rows.slopes"];
}

}  // namespace wishgraph
