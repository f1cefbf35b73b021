// The constants of incomplete prime components, and the loop that refines the Monte Carlo ones.
#ifndef WISHGRAPH_HIW_PRIME_CONSTANT_H_
#define WISHGRAPH_HIW_PRIME_CONSTANT_H_

#include <functional>
#include <optional>
#include <vector>

#include "hiw/row_plan.h"
#include "numeric/log_mean.h"
#include "numeric/partial_matrix.h"
#include "numeric/random.h"
#include "numeric/runner.h"

namespace wishgraph {

// In increasing order of error.
enum class ConstantMethod { kClosedForm, kQuadrature, kMonteCarlo };

struct Checkpoint {
  double draws;
  double estimate;
  double variance;
};

// log I_G for an incomplete prime graph and a D with a diagonal of ones.
class PrimeConstant {
 public:
  // Uses quadrature if it is allowed and one chord is missing. Otherwise prepares the sampler,
  // which refine() runs.
  PrimeConstant(double delta, const PartialMatrix& correlations, bool allow_quadrature,
                const Poll& poll);

  ConstantMethod method() const {
    return exact_ ? ConstantMethod::kQuadrature : ConstantMethod::kMonteCarlo;
  }
  double estimate() const { return exact_ ? *exact_ : groups_.estimate(); }
  double variance() const { return exact_ ? 0 : groups_.variance(); }
  double draws() const { return groups_.count() * group_size_; }
  // The time spent on the draws behind the estimate, in nanoseconds on a typical core.
  double work() const { return draws() * plan_.cost; }
  // Whether the groups agree well enough for their spread to give a trustworthy variance.
  bool is_reliable() const;
  const std::vector<Checkpoint>& history() const { return history_; }
  const RowPlan& plan() const { return plan_; }

 private:
  friend class Refinement;

  void restart();

  PrimeWishart wishart_;
  std::optional<double> exact_;
  RowPlan plan_;
  bool order_is_tuned_ = false;
  int group_size_ = 0;
  LogMean groups_;
  std::vector<Checkpoint> history_;
};

struct RefineOptions {
  // Refinement stops at either limit, which hold for all constants together. Every constant gets a
  // first estimate, whatever that takes.
  double max_draws = kInfinity;
  double max_work = kInfinity;
  bool keep_history = false;
};

// The variance that each constant should get down to, given the estimates so far.
using VarianceGoal = std::function<Vector()>;

void refine(std::vector<PrimeConstant>& constants, const VarianceGoal& goal,
            const RefineOptions& options, Seed seed, const Runner& runner);

// The cheapest variances that give the sum of coefficient times constant a standard error of
// `target_se`; infinite ones if it has that already.
Vector cheapest_variances(const std::vector<PrimeConstant>& constants, const Vector& coefficients,
                          double target_se);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_PRIME_CONSTANT_H_
