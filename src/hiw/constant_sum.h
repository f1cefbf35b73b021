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

// How to treat the incomplete components.
struct Route {
  bool allow_quadrature;
  // Empty, or each vertex's place in an elimination order. Every such component is then sampled,
  // with its rows in that order.
  std::vector<int> places;
};

// Components that differ only in scale are computed once.
ConstantEstimate estimate_constants(const std::vector<SignedConstant>& terms, const Route& route,
                                    const SumOptions& options, Seed seed, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_CONSTANT_SUM_H_
