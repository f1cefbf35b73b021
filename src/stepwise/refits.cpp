#include "stepwise/refits.h"

#include <algorithm>

#include "covariance/conditional_fitting.h"
#include "hiw/maximum_likelihood.h"
#include "kernels/special.h"
#include "numeric/failure.h"

namespace wishgraph {

GaussianFit fit_gaussian(GaussianModel model, const Matrix& sample, const Graph& graph,
                         const FitOptions& options, const Poll& poll) {
  return model == GaussianModel::kCovariance ? fit_covariance(sample, graph, options, poll)
                                             : fit_concentration(sample, graph, options, poll);
}

Vector flipped_discrepancies(GaussianModel model, const Matrix& sample, const Graph& graph,
                             const std::vector<Edge>& flips, const FitOptions& options,
                             const Runner& runner) {
  return make_in_parallel<double>(length(flips), runner, [&](int f) {
    std::vector<Edge> edges = graph.edges();
    const auto found = std::find_if(edges.begin(), edges.end(), [&](Edge edge) {
      return edge.from == flips[f].from && edge.to == flips[f].to;
    });
    if (found == edges.end()) {
      edges.push_back(flips[f]);
    } else {
      edges.erase(found);
    }
    try {
      const GaussianFit fit =
          fit_gaussian(model, sample, {graph.size(), edges}, options, runner.poll);
      if (!fit.converged) return kInfinity;
      return fit.discrepancy;
    } catch (const Failure&) {
      return kInfinity;
    }
  });
}

}  // namespace wishgraph
