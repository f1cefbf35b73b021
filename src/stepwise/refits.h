// Maximum-likelihood fits of either Gaussian model, and of the graphs next to a given one.
#ifndef WISHGRAPH_STEPWISE_REFITS_H_
#define WISHGRAPH_STEPWISE_REFITS_H_

#include <vector>

#include "graph/graph.h"
#include "numeric/gaussian_fit.h"
#include "numeric/runner.h"

namespace wishgraph {

GaussianFit fit_gaussian(GaussianModel model, const Matrix& sample, const Graph& graph,
                         const FitOptions& options, const Poll& poll);

// For each of `flips`, the discrepancy of the graph with that edge added or removed. It is infinite
// where the likelihood has no maximum, or the fit does not converge.
Vector flipped_discrepancies(GaussianModel model, const Matrix& sample, const Graph& graph,
                             const std::vector<Edge>& flips, const FitOptions& options,
                             const Runner& runner);

}  // namespace wishgraph

#endif  // WISHGRAPH_STEPWISE_REFITS_H_
