// A signed sum of log z_G on one graph, such as a log evidence. Each is a sum over the connected
// components, in closed form for those that are in a Hasse order.
#ifndef WISHGRAPH_COVARIANCE_CONSTANT_H_
#define WISHGRAPH_COVARIANCE_CONSTANT_H_

#include <vector>

#include "covariance/cov_wishart.h"
#include "numeric/log_constant_sum.h"

namespace wishgraph {

ConstantEstimate estimate_covariance_constants(const std::vector<CovWishart>& distributions,
                                               const Vector& signs, bool allow_closed_form,
                                               const SumOptions& options, Seed seed,
                                               const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_CONSTANT_H_
