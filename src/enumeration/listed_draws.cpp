#include "enumeration/listed_draws.h"

#include <algorithm>
#include <map>
#include <utility>

#include "enumeration/component_table.h"
#include "hiw/draws.h"
#include "model/homogeneous_model.h"

namespace wishgraph {
namespace {

std::vector<SparseDraw> draw_concentrations(const GraphModel& model, const Graph& graph, int count,
                                            Seed seed, const Poll& poll) {
  const PartialMatrix scale(graph, [&](int i, int j) { return model.posterior_scale(i, j); });
  Matrix all(graph.size() * graph.size(), count);
  draw_gwishart(model.posterior_delta(), scale, count, DrawRequest::kAuto, all.column(0), seed,
                serial_runner(poll));
  Matrix one(graph.size(), graph.size());
  std::vector<SparseDraw> draws;
  for (int d = 0; d < count; ++d) {
    std::copy_n(all.column(d), all.rows(), one.column(0));
    // With a tiny delta a draw can be singular to within rounding, and is still a valid draw.
    Matrix factor = one;
    draws.push_back(sparse_draw(one, try_cholesky(factor) ? log_determinant(factor) : -kInfinity,
                                [&](int i, int j) { return graph.adjacent(i, j); }));
  }
  return draws;
}

}  // namespace

std::vector<SparseDraw> draw_for_graphs(const GraphModel& model, const std::vector<int>& codes,
                                        Seed seed, const Runner& runner) {
  std::map<int, std::vector<int>> places;
  for (int d = 0; d < length(codes); ++d) places[codes[d]].push_back(d);
  const std::vector<std::pair<int, std::vector<int>>> graphs(places.begin(), places.end());

  std::vector<SparseDraw> draws(codes.size());
  runner.run(length(graphs), [&](int g) {
    const std::vector<int>& wanted = graphs[g].second;
    const Graph graph = decode_graph(model.size(), graphs[g].first);
    RandomStream random(seed.child(g));
    std::vector<SparseDraw> made =
        model.family == GraphFamily::kHomogeneous
            ? draw_homogeneous(model, graph, length(wanted), random, runner.poll)
            : draw_concentrations(model, graph, length(wanted), seed.child(g), runner.poll);
    for (int d = 0; d < length(wanted); ++d) draws[wanted[d]] = std::move(made[d]);
  });
  return draws;
}

}  // namespace wishgraph
