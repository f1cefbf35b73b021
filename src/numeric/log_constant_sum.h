// A linear combination of log constants, refined until its standard error meets a target.
#ifndef WISHGRAPH_NUMERIC_LOG_CONSTANT_SUM_H_
#define WISHGRAPH_NUMERIC_LOG_CONSTANT_SUM_H_

#include <vector>

#include "numeric/log_constant.h"

namespace wishgraph {

struct SumOptions {
  double target_se = 0.01;
  RefineOptions refine;
};

struct ConstantEstimate {
  double estimate = 0;
  double variance = 0;
  double draws = 0;
  ConstantMethod method = ConstantMethod::kClosedForm;  // the least exact one that was needed
  bool is_reliable = true;
  std::vector<Checkpoint> history;
};

ConstantEstimate estimate_sum(double exact, std::vector<LogConstant>& constants,
                              const Vector& coefficients, const SumOptions& options, Seed seed,
                              const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_NUMERIC_LOG_CONSTANT_SUM_H_
