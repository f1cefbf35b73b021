#include "covariance/draws.h"

#include <algorithm>

#include "covariance/block_gibbs.h"
#include "covariance/hasse_wishart.h"
#include "numeric/isserlis.h"

namespace wishgraph {
namespace {

constexpr int kDrawsPerTask = 128;

void store_draw(const Matrix& covariance, const std::vector<Edge>& entries, std::ptrdiff_t draw,
                double* out) {
  out += draw * length(entries);
  for (const auto [i, j] : entries) *out++ = covariance(j, i);
}

}  // namespace

void draw_exact_covariances(const CovWishart& distribution, int count, double* out, Seed seed,
                            const Runner& runner) {
  const HasseWishart sampler(distribution, runner.poll);
  const std::vector<Edge> entries = free_entries(distribution.graph);
  runner.run(1 + (count - 1) / kDrawsPerTask, [&](int task) {
    RandomStream random(seed.child(task));
    Matrix covariance(distribution.size(), distribution.size());
    const int first = task * kDrawsPerTask;
    for (int draw = 0; draw < std::min(kDrawsPerTask, count - first); ++draw) {
      runner.poll();
      sampler.draw(covariance, random);
      store_draw(covariance, entries, first + draw, out);
    }
  });
}

void draw_gibbs_covariances(const CovWishart& distribution, const GibbsRun& run, double* out,
                            Seed seed, const Runner& runner) {
  const std::vector<Edge> entries = free_entries(distribution.graph);
  runner.run(run.chains, [&](int chain) {
    RandomStream random(seed.child(chain));
    BlockGibbs gibbs(distribution);
    ModifiedCholesky state = gibbs.dispersed_start(random);
    const auto advance = [&](int sweeps) {
      for (int sweep = 0; sweep < sweeps; ++sweep) {
        runner.poll();
        gibbs.invert(state);
        gibbs.sweep(distribution.scale, state, &random);
      }
    };
    advance(run.warmup);
    Matrix covariance(distribution.size(), distribution.size());
    for (int draw = 0; draw < run.kept; ++draw) {
      advance(run.thinning);
      gibbs.multiply_out(state, covariance);
      store_draw(covariance, entries, static_cast<std::ptrdiff_t>(chain) * run.kept + draw, out);
    }
  });
}

}  // namespace wishgraph
