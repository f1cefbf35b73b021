#include "model/homogeneous_model.h"

#include "covariance/hasse_wishart.h"
#include "graph/homogeneous.h"

namespace wishgraph {
namespace {

CovWishart in_order(const Graph& graph, const Vertices& order, double delta, const Matrix& scale) {
  CovWishart distribution{graph.relabelled(order), scale.block(order), {}};
  for (int v = 0; v < graph.size(); ++v) {
    distribution.alpha.push_back(2 * length(distribution.graph.earlier(v)) + delta + 2);
  }
  return distribution;
}

}  // namespace

double homogeneous_log_evidence(const GraphModel& model, const Graph& graph) {
  const Vertices order = by_degree(graph, all_vertices(graph.size()));
  const auto log_constant = [&](double delta, const Matrix& scale) {
    return HasseWishart(in_order(graph, order, delta, scale), [] {}).log_constant();
  };
  return log_constant(model.posterior_delta(), model.posterior_scale) -
         log_constant(model.delta, model.prior_scale) -
         model.data_degrees * model.size() * kLogTwoPi / 2;
}

std::vector<SparseDraw> draw_homogeneous(const GraphModel& model, const Graph& graph, int count,
                                         RandomStream& random, const Poll& poll) {
  const Vertices order = by_degree(graph, all_vertices(graph.size()));
  const std::vector<int> positions = positions_in(order);
  const CovWishart posterior =
      in_order(graph, order, model.posterior_delta(), model.posterior_scale);
  const HasseWishart sampler(posterior, poll);
  Matrix covariance(graph.size(), graph.size());
  std::vector<SparseDraw> draws;
  for (int d = 0; d < count; ++d) {
    const double log_determinant = sampler.draw(covariance, random);
    draws.push_back(sparse_draw(covariance.block(positions), log_determinant,
                                [&](int i, int j) { return graph.adjacent(i, j); }));
  }
  return draws;
}

}  // namespace wishgraph
