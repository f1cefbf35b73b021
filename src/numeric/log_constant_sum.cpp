#include "numeric/log_constant_sum.h"

#include <algorithm>
#include <cmath>

namespace wishgraph {
namespace {

constexpr int kHistoryLength = 200;

// The sum as it stood when each sampler had made the same share of its draws.
Checkpoint sum_at(double share, const std::vector<LogConstant>& constants,
                  const Vector& coefficients) {
  Checkpoint sum{0, 0, 0};
  for (int i = 0; i < length(constants); ++i) {
    const std::vector<Checkpoint>& history = constants[i].history();
    const auto found = std::partition_point(history.begin(), history.end(), [&](Checkpoint point) {
      return point.draws < share * constants[i].draws();
    });
    const Checkpoint point =
        found != history.end()
            ? *found
            : Checkpoint{constants[i].draws(), constants[i].estimate(), constants[i].variance()};
    sum.draws += point.draws;
    sum.estimate += coefficients[i] * point.estimate;
    sum.variance += square(coefficients[i]) * point.variance;
  }
  return sum;
}

}  // namespace

ConstantEstimate estimate_sum(double exact, std::vector<LogConstant>& constants,
                              const Vector& coefficients, const SumOptions& options, Seed seed,
                              const Runner& runner) {
  const auto goal = [&] { return cheapest_variances(constants, coefficients, options.target_se); };
  refine(constants, goal, options.refine, seed, runner);

  const Checkpoint sum = sum_at(1, constants, coefficients);
  ConstantEstimate result;
  result.estimate = exact + sum.estimate;
  result.variance = sum.variance;
  result.draws = sum.draws;
  for (const LogConstant& constant : constants) {
    result.method = std::max(result.method, constant.method());
    result.is_reliable = result.is_reliable && constant.is_reliable();
  }
  if (options.refine.keep_history && sum.draws > 0) {
    for (int step = kHistoryLength - 1; step >= 0; --step) {
      Checkpoint point = sum_at(std::pow(0.97, step), constants, coefficients);
      point.estimate += exact;
      if (result.history.empty() || point.draws > result.history.back().draws) {
        result.history.push_back(point);
      }
    }
  }
  return result;
}

}  // namespace wishgraph
