// The weights J_G / I_G that turn draws from the chain's target into draws from the posterior.
#ifndef WISHGRAPH_PRIORS_PRIOR_WEIGHTS_H_
#define WISHGRAPH_PRIORS_PRIOR_WEIGHTS_H_

#include <vector>

#include "draws/sparse_draws.h"
#include "kernels/random.h"
#include "numeric/matrix.h"
#include "numeric/runner.h"
#include "priors/prior_surrogate.h"

namespace wishgraph {

// log J_G - log I_G(delta, I) for the graph of each draw. Where I_G needs Monte Carlo, the weight
// is noisy, but its mean is right to second order in that noise, so the noise averages out.
Vector log_prior_weights(double delta, Shape shape, const std::vector<SparseDraw>& draws, Seed seed,
                         const Runner& runner);

// The work that one such weight takes, in nanoseconds on a typical core. It is infinite if the
// graph is beyond the sampler.
double prior_weight_work(double delta, const Graph& graph, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_PRIORS_PRIOR_WEIGHTS_H_
