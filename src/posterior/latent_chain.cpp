#include "posterior/latent_chain.h"

#include <cmath>
#include <utility>

#include "posterior/forest_chain.h"

namespace wishgraph {
namespace {

class LatentState {
 public:
  LatentState(GaussianModel type, const LatentData& data, SparseDraw& draw, Matrix& latent)
      : is_covariance_(type == GaussianModel::kCovariance),
        data_(data),
        draw_(draw),
        latent_(latent) {}

  Matrix concentration() const { return is_covariance_ ? inverted() : draw_.dense(); }

  // Ranks say nothing of scale either. Under both priors a variable's scale is independent of all
  // else given the graph, with K[j, j] chi-squared, so it is drawn afresh from the prior.
  void redraw_scales(double delta, RandomStream& random) {
    const Matrix precision = concentration();
    const Graph graph = draw_.graph();
    rescale(
        [&](int j) { return precision(j, j) / (2 * random.gamma((delta + graph.degree(j)) / 2)); });
  }

  void standardise() {
    const Matrix covariance = is_covariance_ ? draw_.dense() : inverted();
    rescale([&](int j) { return 1 / covariance(j, j); });
  }

 private:
  Matrix inverted() const { return inverse(cholesky(draw_.dense())); }

  // Multiplies the variance of each ranked variable by its factor, in the data and in the draw.
  template <typename Factor>
  void rescale(const Factor& variance_factor) {
    Vector units(latent_.columns(), 1.0);
    for (int j = 0; j < length(units); ++j) {
      if (!data_.is_ranked(j)) continue;
      const double unit = std::sqrt(variance_factor(j));
      for (int i = 0; i < latent_.rows(); ++i) latent_(i, j) *= unit;
      units[j] = is_covariance_ ? unit : 1 / unit;
      draw_.diagonal[j] *= units[j] * units[j];
      draw_.log_determinant += 2 * std::log(units[j]);
    }
    for (int e = 0; e < length(draw_.pairs); ++e) {
      const auto [i, j] = pair_at(draw_.pairs[e]);
      draw_.values[e] *= units[i] * units[j];
    }
  }

  bool is_covariance_;
  const LatentData& data_;
  SparseDraw& draw_;
  Matrix& latent_;
};

// The identity plus the centred scatter matrix. The columns are nearly centred already.
Matrix posterior_scale_of(const Matrix& latent) {
  const int n = latent.rows();
  Matrix scale = inner_square(latent.column(0), n, latent.columns());
  Vector sums(latent.columns());
  for (int j = 0; j < length(sums); ++j) {
    sums[j] = sum(latent.column(j), n);
    scale(j, j) += 1;
    for (int i = 0; i <= j; ++i) scale.set_symmetric(i, j, scale(i, j) - sums[i] * sums[j] / n);
  }
  return scale;
}

}  // namespace

ChainOutput run_model_chain(const GraphModel& model, const SparseDraw& start,
                            const ChainSettings& settings, Seed seed, const Poll& poll) {
  const auto run = model.type == GaussianModel::kCovariance ? run_forest_chain : run_chain;
  return run(model, start, settings, seed, poll);
}

ChainOutput run_latent_chain(GraphModel model, const LatentData& data, SparseDraw start,
                             Matrix& latent, const ChainSettings& settings, Seed seed,
                             const Poll& poll) {
  const ChainSettings graph_step{1, settings.graph_sweeps, settings.tilt};
  LatentState state(model.type, data, start, latent);
  RandomStream random(seed.child(0));
  ChainOutput output{{}, Vector(pair_count(model.size()), 0.0)};
  std::uint64_t sweeps = 0;
  for (int draw = 0; draw < settings.draws; ++draw) {
    for (int sweep = 0; sweep < settings.thinning; ++sweep) {
      state.redraw_scales(model.delta, random);
      data.update(state.concentration(), latent, random, poll);
      model.posterior_scale = posterior_scale_of(latent);
      ChainOutput step = run_model_chain(model, start, graph_step, seed.child(++sweeps), poll);
      start = std::move(step.draws.front());
      add_scaled(1, step.edge_means.data(), output.edge_means.data(), length(step.edge_means));
    }
    state.standardise();
    output.draws.push_back(start);
  }
  for (double& mean : output.edge_means) mean /= static_cast<double>(sweeps);
  return output;
}

}  // namespace wishgraph
