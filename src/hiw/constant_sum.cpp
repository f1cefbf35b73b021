#include "hiw/constant_sum.h"

#include <algorithm>
#include <map>
#include <utility>

#include "hiw/component_sum.h"
#include "hiw/exact_constant.h"
#include "hiw/prime_constant.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

// The numbers of `vertices` within their component, sorted by their `places`, if there are any.
Vertices order_within(const Vertices& vertices, const std::vector<int>& places) {
  if (places.empty()) return {};
  Vertices order = all_vertices(length(vertices));
  std::sort(order.begin(), order.end(),
            [&](int a, int b) { return places[vertices[a]] < places[vertices[b]]; });
  return order;
}

// The distinct incomplete components of a sum, with their coefficients.
class IncompleteTerms {
 public:
  explicit IncompleteTerms(const Route& route) : route_(route) {}

  void add(double sign, double delta, PartialMatrix correlations, const Vertices& vertices) {
    Vertices order = order_within(vertices, route_.places);
    Vector key{delta, static_cast<double>(order.size())};
    key.insert(key.end(), order.begin(), order.end());
    for (const auto [i, j] : correlations.graph().edges()) {
      key.insert(key.end(), {static_cast<double>(i), static_cast<double>(j), correlations(i, j)});
    }
    const auto [entry, is_new] = index_.try_emplace(std::move(key), length(terms_));
    if (is_new) {
      terms_.push_back({delta, std::move(correlations), vertices, std::move(order)});
      coefficients_.push_back(0);
    }
    coefficients_[entry->second] += sign;
  }

  std::vector<LogConstant> prepare(const Runner& runner) const {
    return make_in_parallel<LogConstant>(length(terms_), runner, [&](int i) {
      const Incomplete& term = terms_[i];
      return blaming(term.vertices, [&] {
        if (!term.order.empty()) {
          return prime_constant_in_order(term.delta, term.correlations, term.order, runner.poll);
        }
        return prime_constant(term.delta, term.correlations, route_.allow_quadrature, runner.poll);
      });
    });
  }

  const Vector& coefficients() const { return coefficients_; }

 private:
  struct Incomplete {
    double delta;
    PartialMatrix correlations;
    Vertices vertices;
    Vertices order;
  };

  const Route& route_;
  std::map<Vector, int> index_;
  std::vector<Incomplete> terms_;
  Vector coefficients_;
};

}  // namespace

ConstantEstimate estimate_constants(const std::vector<SignedConstant>& terms, const Route& route,
                                    const SumOptions& options, Seed seed, const Runner& runner) {
  IncompleteTerms incomplete(route);
  const auto complete_term = [&](const Vertices& set) {
    runner.poll();
    double total = 0;
    for (const SignedConstant& term : terms) {
      total += term.sign * blaming(set, [&] {
                 return log_complete_constant(term.delta, term.scale.block(set));
               });
    }
    return total;
  };
  const auto incomplete_term = [&](const Vertices& vertices) {
    double total = 0;
    for (const SignedConstant& term : terms) {
      const PartialMatrix part = term.scale.induced(vertices);
      total += term.sign * log_rescaling(term.delta, part);
      incomplete.add(term.sign, term.delta, part.correlations(), vertices);
    }
    return total;
  };
  const double exact =
      sum_over_components(terms.front().scale.graph(), runner.poll, complete_term, incomplete_term);

  std::vector<LogConstant> constants = incomplete.prepare(runner);
  return estimate_sum(exact, constants, incomplete.coefficients(), options, seed, runner);
}

}  // namespace wishgraph
