#include "hiw/prime_constant.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "graph/collapsibility.h"
#include "hiw/exact_constant.h"
#include "hiw/particle_filter.h"

namespace wishgraph {
namespace {

GroupSampler sampler_for(RowPlan plan) {
  GroupSampler sampler;
  sampler.group_size = plan.rows.size() <= 10 ? 64 : 128;
  sampler.cost = plan.cost;
  sampler.particle_doubles = length(plan.slots) + plan.widest_row;
  sampler.sample = [plan = std::move(plan)](int groups, int size, Seed seed, const Poll& poll) {
    return sample_groups(plan, groups, size, seed, poll);
  };
  return sampler;
}

// Cost times variance, roughly. The variance of a particle grows with minus the log of its mean
// weight, which is known for every order once the constant has been estimated by one.
double inefficiency(double cost, double log_bound, double estimate) {
  return cost * std::pow(std::max(log_bound - estimate, 0.01), 1.5);
}

}  // namespace

std::optional<double> log_constant_by_quadrature(const PrimeWishart& wishart, const Poll& poll) {
  const std::optional<Edge> chord = single_missing_chord(wishart.graph);
  if (!chord) return std::nullopt;
  return log_one_chord_constant(wishart.delta, wishart.graph, *chord, wishart.completion, poll);
}

LogConstant prime_constant(double delta, const PartialMatrix& correlations, bool allow_quadrature,
                           const Poll& poll) {
  PrimeWishart wishart(delta, correlations, poll);
  if (const auto exact =
          allow_quadrature ? log_constant_by_quadrature(wishart, poll) : std::nullopt) {
    return LogConstant(*exact);
  }
  RowPlan first = make_row_plan(wishart, PlanFor::kWeights, {}, 0, poll);
  const double log_bound = first.log_bound;
  GroupSampler sampler = sampler_for(std::move(first));
  sampler.improve = [wishart = std::move(wishart), cost = sampler.cost, log_bound](
                        double estimate, const Poll& check) -> std::optional<GroupSampler> {
    const auto score = [&](const RowPlan& plan) {
      return inefficiency(plan.cost, plan.log_bound, estimate);
    };
    RowPlan best = best_row_plan(wishart, PlanFor::kWeights, {}, 8, score, check);
    if (score(best) > 0.9 * inefficiency(cost, log_bound, estimate)) return std::nullopt;
    return sampler_for(std::move(best));
  };
  return LogConstant(std::move(sampler));
}

LogConstant prime_constant_in_order(double delta, const PartialMatrix& correlations,
                                    const Vertices& order, const Poll& poll) {
  const PrimeWishart wishart(delta, correlations, poll);
  return LogConstant(
      sampler_for(plan_in_order(wishart, PlanFor::kWeights, order, length(order), poll)));
}

}  // namespace wishgraph
