// The distribution function of a few extended skew-normal variables by quadrature, with small
// relative error in the lower tail however far out, and for any tau.
#ifndef WISHGRAPH_SKEW_NORMAL_DISTRIBUTION_FUNCTION_H_
#define WISHGRAPH_SKEW_NORMAL_DISTRIBUTION_FUNCTION_H_

#include "graph/poll.h"
#include "numeric/matrix.h"

namespace wishgraph {

// log P(Z <= z), for location 0 and scale 1.
double log_skew_normal_cdf(double z, double alpha, double tau);

// log P(every Z_j <= z_j), for location 0 and the scale matrix L L', where L is the lower
// triangular `factor` of a correlation matrix. With Z = L x and a = L' alpha, it is the integral of
//   phi(x_1) ... phi(x_d) Phi(tau sqrt(1 + a'a) + a'x) / Phi(tau)
// over L x <= z, taken one x at a time. Each variable multiplies the work by about a hundred.
double log_skew_normal_cdf(const Vector& z, const Matrix& factor, const Vector& alpha, double tau,
                           const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_DISTRIBUTION_FUNCTION_H_
