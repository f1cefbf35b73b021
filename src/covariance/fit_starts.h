// Where conditional fitting starts, and the order of its sweeps. Both follow the correlations and
// the graph alone, so neither the order of the columns nor their units can change a fit, unless
// variables tie.
#ifndef WISHGRAPH_COVARIANCE_FIT_STARTS_H_
#define WISHGRAPH_COVARIANCE_FIT_STARTS_H_

#include "graph/graph.h"
#include "numeric/matrix.h"

namespace wishgraph {

struct FitStart {
  Matrix covariance;  // positive definite, and zero off the graph
  Vertices order;
};

// Independence, with the variables that are most correlated with their neighbours swept first.
FitStart independence_start(const Matrix& sample, const Graph& graph);

// Term `index` of a fixed sequence of starts that are spread over the model, each with its own
// shuffle of the order of `first`.
FitStart scattered_start(const Matrix& sample, const Graph& graph, const FitStart& first,
                         int index);

}  // namespace wishgraph

#endif  // WISHGRAPH_COVARIANCE_FIT_STARTS_H_
