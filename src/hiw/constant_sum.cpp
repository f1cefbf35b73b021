#include "hiw/constant_sum.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "graph/prime_components.h"
#include "hiw/exact_constant.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

constexpr int kHistoryLength = 200;

// The distinct incomplete components of a sum, with their coefficients.
class IncompleteTerms {
 public:
  void add(double sign, double delta, PartialMatrix correlations, const Vertices& vertices) {
    Vector key{delta};
    for (const auto [i, j] : correlations.graph().edges()) {
      key.insert(key.end(), {static_cast<double>(i), static_cast<double>(j), correlations(i, j)});
    }
    const auto [entry, is_new] = index_.try_emplace(std::move(key), length(terms_));
    if (is_new) {
      terms_.push_back({delta, std::move(correlations), vertices});
      coefficients_.push_back(0);
    }
    coefficients_[entry->second] += sign;
  }

  std::vector<PrimeConstant> prepare(bool allow_quadrature, const Runner& runner) const {
    return make_in_parallel<PrimeConstant>(length(terms_), runner, [&](int i) {
      return blaming(terms_[i].vertices, [&] {
        return PrimeConstant(terms_[i].delta, terms_[i].correlations, allow_quadrature,
                             runner.poll);
      });
    });
  }

  const Vector& coefficients() const { return coefficients_; }

 private:
  struct Incomplete {
    double delta;
    PartialMatrix correlations;
    Vertices vertices;
  };

  std::map<Vector, int> index_;
  std::vector<Incomplete> terms_;
  Vector coefficients_;
};

// The sum as it stood when each sampler had made the same share of its draws.
Checkpoint sum_at(double share, const std::vector<PrimeConstant>& constants,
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

ConstantEstimate estimate_constants(const std::vector<SignedConstant>& terms,
                                    const ConstantOptions& options, Seed seed,
                                    const Runner& runner) {
  double exact = 0;
  IncompleteTerms incomplete;
  for (const Component& component : prime_components(terms.front().scale.graph(), runner.poll)) {
    runner.poll();
    for (const SignedConstant& term : terms) {
      const auto closed_form = [&](const Vertices& set) {
        return blaming(set,
                       [&] { return log_complete_constant(term.delta, term.scale.block(set)); });
      };
      exact -= term.sign * closed_form(component.separator);
      if (component.complete) {
        exact += term.sign * closed_form(component.vertices);
      } else {
        const PartialMatrix part = term.scale.induced(component.vertices);
        exact += term.sign * log_rescaling(term.delta, part);
        incomplete.add(term.sign, term.delta, part.correlations(), component.vertices);
      }
    }
  }

  std::vector<PrimeConstant> constants = incomplete.prepare(options.allow_quadrature, runner);
  const Vector& coefficients = incomplete.coefficients();
  const auto goal = [&] { return cheapest_variances(constants, coefficients, options.target_se); };
  refine(constants, goal, options.refine, seed, runner);

  const Checkpoint sum = sum_at(1, constants, coefficients);
  ConstantEstimate result;
  result.estimate = exact + sum.estimate;
  result.variance = sum.variance;
  result.draws = sum.draws;
  for (const PrimeConstant& constant : constants) {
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
