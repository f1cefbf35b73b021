// The Gibbs sampler of component_draws.h.
#include <algorithm>
#include <cmath>

#include "hiw/column_gibbs.h"
#include "hiw/component_draws.h"
#include "numeric/summaries.h"

namespace wishgraph {
namespace {

// Thinning by this many decay times leaves an autocorrelation of 0.05.
constexpr double kDecaysPerDraw = 2.99;
// A pilot run stops growing at this much work, in nanoseconds, or at this many sweeps.
constexpr double kMaxPilotWork = 1e10;
constexpr int kMaxPilotSweeps = 1 << 15;

// Near the centre of the distribution, and zero off the graph.
Matrix central_concentration(const PrimeWishart& wishart, const Matrix& scale) {
  const Matrix precision = inverse(cholesky(scale));
  const Graph& graph = wishart.graph;
  const auto spread = [&](int v) { return std::sqrt(wishart.delta + graph.degree(v)); };
  // The completion is rough, so its inverse is not quite zero off the graph. Moving the size of
  // what is dropped to the diagonal keeps the matrix positive definite.
  Matrix result(graph.size(), graph.size());
  for (int j = 0; j < graph.size(); ++j) {
    for (int i = 0; i < graph.size(); ++i) {
      const double value = precision(i, j) * spread(i) * spread(j);
      if (i == j || graph.adjacent(i, j)) {
        result(i, j) += value;
      } else {
        result(j, j) += std::abs(value);
      }
    }
  }
  return result;
}

}  // namespace

double gibbs_sweep_cost(const Graph& graph) {
  const double size = graph.size();
  double cost = 0;
  for (int v = 0; v < graph.size(); ++v) {
    const double degree = graph.degree(v);
    cost += 100 * (1 + degree) + size * (0.12 * size + (1 + degree) * (2 + 0.1 * degree));
  }
  return cost;
}

GibbsStart start_gibbs(const PrimeWishart& wishart, int count, Seed seed, const Poll& poll) {
  const Graph& graph = wishart.graph;
  GibbsStart start;
  start.scale = wishart.completion.rows() > 0 ? wishart.completion : Matrix::identity(graph.size());
  ColumnGibbs state(wishart.delta, start.scale, central_concentration(wishart, start.scale));
  RandomStream random(seed);
  state.run_sweeps(kLeastPilotSweeps / 4, graph, random, poll);
  // A short pilot overstates the worst autocorrelation, which is safe; many draws repay a long one.
  for (int sweeps = std::clamp(count / 2, kLeastPilotSweeps, 512);; sweeps *= 2) {
    Matrix diagonals(sweeps, graph.size());
    for (int t = 0; t < sweeps; ++t) {
      state.run_sweeps(1, graph, random, poll);
      for (int j = 0; j < graph.size(); ++j) diagonals(t, j) = state.matrix()(j, j);
    }
    start.thinning = static_cast<int>(std::ceil(kDecaysPerDraw * decay_time(diagonals)));
    start.has_mixed = sweeps >= 6 * start.thinning;
    if (start.has_mixed || sweeps >= kMaxPilotSweeps ||
        sweeps * gibbs_sweep_cost(graph) > kMaxPilotWork) {
      break;
    }
  }
  start.concentration = state.matrix();
  return start;
}

void draw_by_gibbs(const PrimeWishart& wishart, const GibbsStart& start, const Vertices& separator,
                   int count, const DrawTarget& target, RandomStream& random, const Poll& poll) {
  const Graph& graph = wishart.graph;
  const std::vector<Edge> edges = graph.edges();
  ColumnGibbs state(wishart.delta, start.scale, start.concentration);
  // Chains share their start, and this much takes them well apart.
  state.run_sweeps(2 * start.thinning, graph, random, poll);
  for (int draw = 0; draw < count; ++draw) {
    state.run_sweeps(start.thinning, graph, random, poll);
    const Matrix& concentration = state.matrix();
    for (int v = 0; v < graph.size(); ++v) target.add(draw, v, v, concentration(v, v));
    for (const auto [a, b] : edges) target.add(draw, a, b, concentration(a, b));
    // The separator's own rows belong to an earlier component. They add up to its precision.
    const Matrix shared = inverse(cholesky(state.inverse_block(separator)));
    for (int b = 0; b < length(separator); ++b) {
      for (int a = 0; a <= b; ++a) target.add(draw, separator[a], separator[b], -shared(a, b));
    }
  }
}

}  // namespace wishgraph
