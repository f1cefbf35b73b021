// Log constants that are exact or sampled, and the loop that refines the sampled ones.
#ifndef WISHGRAPH_NUMERIC_LOG_CONSTANT_H_
#define WISHGRAPH_NUMERIC_LOG_CONSTANT_H_

#include <functional>
#include <optional>
#include <utility>
#include <vector>

#include "kernels/random.h"
#include "numeric/log_mean.h"
#include "numeric/matrix.h"
#include "numeric/runner.h"

namespace wishgraph {

// In increasing order of error, as in `constant_methods` in R/base-core.R.
enum class ConstantMethod { kClosedForm, kQuadrature, kMonteCarlo };

// Independent groups of particles, each of which gives an unbiased estimate of a constant.
struct GroupSampler {
  std::function<LogMean(int groups, int group_size, Seed seed, const Poll& poll)> sample;
  int group_size = 0;           // to begin with; a multiple of kVectorStep
  double cost = 0;              // of one particle, in nanoseconds on a typical core
  double particle_doubles = 0;  // the memory of one particle
  // Given the estimate so far, a clearly better sampler if there is one. May be empty.
  std::function<std::optional<GroupSampler>(double estimate, const Poll& poll)> improve;
};

// One point in the history of an estimate, for its plot. It has nothing to do with checkpoint
// files.
struct Checkpoint {
  double draws;
  double estimate;
  double variance;
};

class LogConstant {
 public:
  explicit LogConstant(double by_quadrature) : exact_(by_quadrature) {}
  // It has no estimate until refine() has run.
  explicit LogConstant(GroupSampler sampler) : sampler_(std::move(sampler)) {}

  ConstantMethod method() const {
    return exact_ ? ConstantMethod::kQuadrature : ConstantMethod::kMonteCarlo;
  }
  double estimate() const { return exact_ ? *exact_ : groups_.estimate(); }
  // From k groups, Student's 95% interval needs a variance larger by a share of 2.5 / k. Stopping
  // as soon as the variance looks small enough biases it by about 2 / k more.
  double variance() const { return exact_ ? 0 : groups_.variance() * (1 + 4.5 / groups_.count()); }
  double draws() const { return groups_.count() * sampler_.group_size; }
  double work() const { return draws() * sampler_.cost; }
  // Whether the groups agree well enough for their spread to give a trustworthy variance.
  bool is_reliable() const;
  const std::vector<Checkpoint>& history() const { return history_; }

 private:
  friend class Refinement;

  void restart();

  std::optional<double> exact_;
  GroupSampler sampler_;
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

void refine(std::vector<LogConstant>& constants, const VarianceGoal& goal,
            const RefineOptions& options, Seed seed, const Runner& runner);

// The cheapest variances that give the sum of coefficient times constant a standard error of
// `target_se`; infinite ones if it has that already.
Vector cheapest_variances(const std::vector<LogConstant>& constants, const Vector& coefficients,
                          double target_se);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_LOG_CONSTANT_H_
