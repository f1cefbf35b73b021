// The distribution function of one extended skew-normal variable, with small relative error in the
// lower tail however far out, and for any tau.
#ifndef WISHGRAPH_SKEW_NORMAL_DISTRIBUTION_FUNCTION_H_
#define WISHGRAPH_SKEW_NORMAL_DISTRIBUTION_FUNCTION_H_

namespace wishgraph {

// log P(Z <= z), for location 0 and scale 1.
double log_skew_normal_cdf(double z, double alpha, double tau);

}  // namespace wishgraph

#endif  // WISHGRAPH_SKEW_NORMAL_DISTRIBUTION_FUNCTION_H_
