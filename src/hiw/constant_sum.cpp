#include "hiw/constant_sum.h"

#include <map>
#include <utility>

#include "hiw/component_sum.h"
#include "hiw/exact_constant.h"
#include "hiw/prime_constant.h"
#include "numeric/failure.h"

namespace wishgraph {
namespace {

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

  std::vector<LogConstant> prepare(bool allow_quadrature, const Runner& runner) const {
    return make_in_parallel<LogConstant>(length(terms_), runner, [&](int i) {
      return blaming(terms_[i].vertices, [&] {
        return prime_constant(terms_[i].delta, terms_[i].correlations, allow_quadrature,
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

}  // namespace

ConstantEstimate estimate_constants(const std::vector<SignedConstant>& terms, bool allow_quadrature,
                                    const SumOptions& options, Seed seed, const Runner& runner) {
  IncompleteTerms incomplete;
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

  std::vector<LogConstant> constants = incomplete.prepare(allow_quadrature, runner);
  return estimate_sum(exact, constants, incomplete.coefficients(), options, seed, runner);
}

}  // namespace wishgraph
