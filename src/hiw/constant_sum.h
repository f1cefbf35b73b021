// A signed sum of log I_G on one graph, such as a log evidence.
#ifndef WISHGRAPH_HIW_CONSTANT_SUM_H_
#define WISHGRAPH_HIW_CONSTANT_SUM_H_

#include <vector>

#include "kernels/random.h"
#include "numeric/log_constant_sum.h"
#include "numeric/partial_matrix.h"
#include "numeric/runner.h"

namespace wishgraph {

struct SignedConstant {
  double sign;
  double delta;
  PartialMatrix scale;
};

// Components that differ only in scale are computed once.
ConstantEstimate estimate_constants(const std::vector<SignedConstant>& terms, bool allow_quadrature,
                                    const SumOptions& options, Seed seed, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_CONSTANT_SUM_H_
