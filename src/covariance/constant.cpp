#include "covariance/constant.h"

#include <cmath>

#include "covariance/block_gibbs.h"
#include "covariance/hasse_wishart.h"
#include "covariance/row_filter.h"
#include "graph/collapsibility.h"
#include "graph/homogeneous.h"
#include "numeric/failure.h"
#include "numeric/partial_matrix.h"
#include "numeric/summaries.h"

namespace wishgraph {
namespace {

// The most work for a pilot run, in nanoseconds on a typical core.
constexpr double kMaxPilotWork = 3e9;
constexpr int kMaxPilotSweeps = 1 << 17;

bool is_zero_off_graph(const CovWishart& distribution) {
  const Matrix& scale = distribution.scale;
  const PartialMatrix on_graph(distribution.graph, [&](int i, int j) { return scale(i, j); });
  return on_graph.dense().values() == scale.values();
}

// The mode of L and the matching D, by conditional maximisation.
ModifiedCholesky find_mode(const CovWishart& distribution, BlockGibbs& gibbs, const Poll& poll) {
  ModifiedCholesky mode{Vector(distribution.graph.edge_count(), 0.0), {}};
  for (int v = 0; v < distribution.size(); ++v) mode.diagonal.push_back(distribution.scale(v, v));
  double gain = kInfinity;
  for (int sweep = 0; sweep < 5000 && gain > 1e-3; ++sweep) {
    poll();
    const Vector before = mode.diagonal;
    gibbs.invert(mode);
    gibbs.sweep(distribution.scale, mode, nullptr);
    gain = 0;
    for (int v = 0; v < distribution.size(); ++v) {
      gain += distribution.alpha[v] * std::abs(std::log(before[v] / mode.diagonal[v]));
    }
  }
  return mode;
}

// The start gives L the same mode as U does. The weights of the steps follow tr(Sigma^-1 change),
// so a Gibbs run at U, where that is at its widest and slowest, tells how gently to anneal. Too few
// steps would miss part of the distribution without any sign in the weights.
Annealing plan_annealing(const CovWishart& distribution, Seed seed, const Poll& poll) {
  if (is_zero_off_graph(distribution)) return {distribution.scale};
  BlockGibbs gibbs(distribution);
  ModifiedCholesky state = find_mode(distribution, gibbs, poll);
  ModifiedCholesky scaled = state;
  for (int v = 0; v < distribution.size(); ++v) scaled.diagonal[v] *= distribution.alpha[v] - 2;
  Annealing annealing{Matrix(distribution.size(), distribution.size())};
  gibbs.multiply_out(scaled, annealing.start);
  Matrix change = distribution.scale;
  add_scaled(-1, annealing.start.column(0), change.column(0), length(change.values()));

  RandomStream random(seed);
  for (int sweeps = 512;; sweeps *= 2) {
    Matrix series(sweeps, 1);
    for (int t = 0; t < sweeps; ++t) {
      poll();
      gibbs.invert(state);
      series(t, 0) = gibbs.trace_with(change) / 2;
      gibbs.sweep(distribution.scale, state, &random);
    }
    const double decay = decay_time(series);
    if (sweeps < 100 * decay && sweeps < kMaxPilotSweeps && sweeps * gibbs.cost() < kMaxPilotWork) {
      continue;
    }
    const double spread =
        summarise_draws(series.column(0), series.column(0) + sweeps, sweeps, 0).sd;
    annealing.stretch = 1 + 1.5 * spread;
    annealing.steps = 1 + static_cast<int>(12 * (1 + decay) * std::log(annealing.stretch));
    return annealing;
  }
}

}  // namespace

ConstantEstimate estimate_covariance_constants(const std::vector<CovWishart>& distributions,
                                               const Vector& signs, bool allow_closed_form,
                                               const SumOptions& options, Seed seed,
                                               const Runner& runner) {
  double exact = 0;
  std::vector<LogConstant> constants;
  Vector coefficients;
  for (const Vertices& vertices : connected_components(distributions.front().graph)) {
    for (int d = 0; d < length(distributions); ++d) {
      const CovWishart part = distributions[d].induced(vertices);
      blaming(vertices, [&] {
        if (allow_closed_form && hasse_parents(part.graph)) {
          exact += signs[d] * HasseWishart(part, runner.poll).log_constant();
        } else {
          const Seed pilot_seed = seed.child(0).child(constants.size());
          constants.emplace_back(row_filter(part, plan_annealing(part, pilot_seed, runner.poll)));
          coefficients.push_back(signs[d]);
        }
      });
    }
  }
  return estimate_sum(exact, constants, coefficients, options, seed.child(1), runner);
}

}  // namespace wishgraph
