// The covariance graph model on homogeneous graphs. Its prior is the covariance Wishart
// distribution with U = D and alpha_i = 2 (earlier neighbours) + delta + 2 in a Hasse order. Each
// variable is then a conjugate regression on its descendants, so the evidence of a graph is the
// product over its vertices of f(vertex and descendants) / f(descendants), where f is the evidence
// of a complete graph.
#ifndef WISHGRAPH_MODEL_HOMOGENEOUS_MODEL_H_
#define WISHGRAPH_MODEL_HOMOGENEOUS_MODEL_H_

#include <vector>

#include "draws/sparse_draws.h"
#include "graph/poll.h"
#include "kernels/random.h"
#include "model/graph_model.h"

namespace wishgraph {

double homogeneous_log_evidence(const GraphModel& model, const Graph& graph);

// Exact draws of Sigma from the posterior on a homogeneous graph.
std::vector<SparseDraw> draw_homogeneous(const GraphModel& model, const Graph& graph, int count,
                                         RandomStream& random, const Poll& poll);

}  // namespace wishgraph

#endif  // WISHGRAPH_MODEL_HOMOGENEOUS_MODEL_H_
