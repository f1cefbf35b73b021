// The maximum-likelihood fit of a covariance graph, by the iterative conditional fitting of
// Chaudhuri, Drton and Richardson (2007). The likelihood can have several local maxima, so a small
// component that fits badly is climbed from several starts, and the best is kept.
#ifndef WISHGRAPH_COVARIANCE_CONDITIONAL_FITTING_H_
#define WISHGRAPH_COVARIANCE_CONDITIONAL_FITTING_H_

#include "graph/graph.h"
#include "graph/poll.h"
#include "numeric/gaussian_fit.h"

namespace wishgraph {

// Throws a Failure if the fit runs to a singular matrix, where the likelihood is unbounded.
GaussianFit fit_covariance(const Matrix& sample, const Graph& graph, const FitOptions& options,
                           const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_CONDITIONAL_FITTING_H_
