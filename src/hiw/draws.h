// G-Wishart draws on any graph, by the best sampler for each prime component.
#ifndef WISHGRAPH_HIW_DRAWS_H_
#define WISHGRAPH_HIW_DRAWS_H_

#include "kernels/random.h"
#include "numeric/partial_matrix.h"
#include "numeric/runner.h"

namespace wishgraph {

// In the order of `draw_methods` in R/hiw-draws.R.
enum class DrawRequest { kAuto, kExact, kGibbs };

struct DrawReport {
  int thinning = 0;  // the greatest of any Gibbs chain; zero if the draws are exact
  bool has_mixed = true;
};

// Adds `count` draws of K to the consecutive matrices at `out`, which must be zero. With
// DrawRequest::kExact, throws a Failure if rejection would take too long.
DrawReport draw_gwishart(double delta, const PartialMatrix& scale, int count, DrawRequest request,
                         double* out, Seed seed, const Runner& runner);

// Replaces each of `count` consecutive positive definite matrices by its inverse.
void invert_each(double* matrices, int size, int count, const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_DRAWS_H_
