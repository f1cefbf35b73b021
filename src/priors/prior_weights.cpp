#include "priors/prior_weights.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "hiw/component_sum.h"
#include "hiw/exact_constant.h"
#include "hiw/particle_filter.h"
#include "hiw/prime_constant.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// A sampled constant gets this many groups of particles for each draw that uses it, up to the limit
// below. Its noise then averages out whether or not the draws share it.
constexpr int kGroupsPerUse = 4;
constexpr int kMaxGroups = 4096;

// A graph's log I_G is `exact` plus the log constants of its incomplete prime components.
struct Factorisation {
  double exact = 0;
  std::vector<Graph> incomplete;
};

Factorisation factorise(double delta, const Graph& graph, const Poll& poll) {
  Factorisation result;
  const auto complete_term = [&](const Vertices& set) {
    return log_complete_constant(delta, length(set), 0);
  };
  const auto incomplete_term = [&](const Vertices& vertices) {
    result.incomplete.push_back(graph.induced(vertices));
    return 0.0;
  };
  result.exact = sum_over_components(graph, poll, complete_term, incomplete_term);
  return result;
}

// The constant of one incomplete component, with an effort that is fixed before any draw is made:
// stopping on the draws themselves would bias so short a run.
class ComponentConstant {
 public:
  ComponentConstant(double delta, const Graph& graph, const Poll& poll) {
    const PrimeWishart wishart(delta, PartialMatrix::identity(graph), poll);
    exact_ = log_constant_by_quadrature(wishart, poll);
    if (exact_) return;
    plan_ = make_row_plan(wishart, PlanFor::kWeights, {}, 0, poll);
    // A particle's relative variance is near minus the log of its mean weight, which J_G predicts.
    const double loss = plan_.log_bound - PriorSurrogate(delta, graph).log_constant();
    group_size_ = padded(static_cast<int>(std::clamp(6 * loss, 32.0, 1e5)));
  }

  double work() const { return 2e4 + (kGroupsPerUse * group_size_ + 300) * plan_.cost; }

  // Minus the log of an estimate of 1 / I_G. The mean of the reciprocal of an unbiased estimate is
  // too large by its relative variance, so that is taken off.
  double log_reciprocal_corrected(int uses, Seed seed, const Poll& poll) const {
    if (exact_) return *exact_;
    const int groups = std::min(kGroupsPerUse * uses, kMaxGroups);
    const LogMean mean = sample_groups(plan_, groups, group_size_, seed, poll);
    return mean.estimate() + std::log1p(mean.variance());
  }

 private:
  std::optional<double> exact_;
  RowPlan plan_;
  int group_size_ = 0;
};

}  // namespace

Vector log_prior_weights(double delta, Shape shape, const std::vector<SparseDraw>& draws, Seed seed,
                         const Runner& runner) {
  const int count = length(draws);
  Vector log_weights(count);
  const auto factorisations = make_in_parallel<Factorisation>(count, runner, [&](int d) {
    const Graph graph = draws[d].graph();
    log_weights[d] = PriorSurrogate(delta, graph, shape).log_constant();
    return factorise(delta, graph, runner.poll);
  });

  struct Shared {
    const Graph* graph;
    std::vector<int> users;
  };
  std::map<std::vector<int>, int> index;
  std::vector<Shared> components;
  for (int d = 0; d < count; ++d) {
    log_weights[d] -= factorisations[d].exact;
    for (const Graph& graph : factorisations[d].incomplete) {
      std::vector<int> key;
      for (const auto [i, j] : graph.edges()) key.push_back(pair_index(i, j));
      const auto [entry, is_new] = index.try_emplace(std::move(key), length(components));
      if (is_new) components.push_back({&graph, {}});
      components[entry->second].users.push_back(d);
    }
  }

  const Vector constants = make_in_parallel<double>(length(components), runner, [&](int c) {
    return ComponentConstant(delta, *components[c].graph, runner.poll)
        .log_reciprocal_corrected(length(components[c].users), seed.child(c), runner.poll);
  });
  for (int c = 0; c < length(components); ++c) {
    for (const int d : components[c].users) log_weights[d] -= constants[c];
  }
  return log_weights;
}

double prior_weight_work(double delta, const Graph& graph, const Poll& poll) {
  double work = 2.0 * graph.size() * graph.size();
  try {
    for (const Graph& component : factorise(delta, graph, poll).incomplete) {
      work += ComponentConstant(delta, component, poll).work();
    }
  } catch (const Failure&) {
    return kInfinity;
  }
  return work;
}

}  // namespace wishgraph
