// Draws from the covariance Wishart distribution. Each is a column that holds Sigma on the
// free_entries() of the graph.
#ifndef WISHGRAPH_COVARIANCE_DRAWS_H_
#define WISHGRAPH_COVARIANCE_DRAWS_H_

#include "covariance/cov_wishart.h"
#include "kernels/random.h"
#include "numeric/runner.h"

namespace wishgraph {

// Independent draws, in a Hasse order.
void draw_exact_covariances(const CovWishart& distribution, int count, double* out, Seed seed,
                            const Runner& runner);

struct GibbsRun {
  int chains;
  int warmup;
  int kept;  // for each chain
  int thinning;
};

// The draws of one chain after another.
void draw_gibbs_covariances(const CovWishart& distribution, const GibbsRun& run, double* out,
                            Seed seed, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_DRAWS_H_
