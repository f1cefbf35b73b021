// log I_G for an incomplete prime graph, with D rescaled to a diagonal of ones.
#ifndef WISHGRAPH_HIW_PRIME_CONSTANT_H_
#define WISHGRAPH_HIW_PRIME_CONSTANT_H_

#include <optional>

#include "hiw/row_plan.h"
#include "numeric/log_constant.h"
#include "numeric/partial_matrix.h"

namespace wishgraph {

// Nothing unless a single chord is missing.
std::optional<double> log_constant_by_quadrature(const PrimeWishart& wishart, const Poll& poll);

// By quadrature where that is allowed and possible, and otherwise by the particle filter.
LogConstant prime_constant(double delta, const PartialMatrix& correlations, bool allow_quadrature,
                           const Poll& poll);

// By the particle filter, with the rows in `order` and no search for a better one.
LogConstant prime_constant_in_order(double delta, const PartialMatrix& correlations,
                                    const Vertices& order, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_PRIME_CONSTANT_H_
