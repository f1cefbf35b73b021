// A signed sum of log I_G on one graph, such as a log evidence. Each is the sum over the prime
// components less the sum over the separators (Roverato 2002, proposition 2).
#ifndef WISHGRAPH_HIW_CONSTANT_SUM_H_
#define WISHGRAPH_HIW_CONSTANT_SUM_H_

#include <vector>

#include "hiw/prime_constant.h"
#include "numeric/partial_matrix.h"
#include "numeric/random.h"
#include "numeric/runner.h"

namespace wishgraph {

struct SignedConstant {
  double sign;
  double delta;
  PartialMatrix scale;
};

struct ConstantOptions {
  double target_se = 0.01;
  bool allow_quadrature = true;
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

// Components that differ only in scale are computed once.
ConstantEstimate estimate_constants(const std::vector<SignedConstant>& terms,
                                    const ConstantOptions& options, Seed seed,
                                    const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_CONSTANT_SUM_H_
