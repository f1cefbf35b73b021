// The maximum-likelihood fit of a concentration graph: the PD-completion of the sample covariances.
#ifndef WISHGRAPH_HIW_MAXIMUM_LIKELIHOOD_H_
#define WISHGRAPH_HIW_MAXIMUM_LIKELIHOOD_H_

#include "graph/poll.h"
#include "numeric/completion.h"
#include "numeric/gaussian_fit.h"

namespace wishgraph {

// Throws a Failure if the likelihood has no maximum.
inline GaussianFit fit_concentration(const Matrix& sample, const Graph& graph,
                                     const FitOptions& options, const Poll& poll) {
  const PartialMatrix observed(graph, [&](int i, int j) { return sample(i, j); });
  GaussianFit fit = fit_with_covariance(pd_complete(observed, options.tolerance, poll), sample);
  fit.concentration =
      PartialMatrix(graph, [&](int i, int j) { return fit.concentration(i, j); }).dense();
  return fit;
}

}  // namespace wishgraph

#endif  // WISHGRAPH_HIW_MAXIMUM_LIKELIHOOD_H_
