// Bindings for the covariance Wishart distribution.
#include "bindings.h"
#include "covariance/constant.h"
#include "covariance/draws.h"
#include "covariance/hasse_wishart.h"
#include "graph/homogeneous.h"
#include "graph/ordering.h"

namespace wg = wishgraph;

namespace {

// From core_cov_wishart() in R, which has put everything in the elimination order.
wg::CovWishart distribution_from_r(const Rcpp::List& distribution, bool needs_hasse_order) {
  wg::CovWishart parsed{wg::graph_from_r(distribution["graph"]),
                        wg::matrix_from_r(distribution["U"]), distribution["alpha"]};
  const int size = parsed.size();
  wg::require_intact(parsed.scale.rows() == size && parsed.scale.columns() == size &&
                     wg::length(parsed.alpha) == size &&
                     !wg::imperfect_vertex(parsed.graph, wg::all_vertices(size)) &&
                     (!needs_hasse_order || wg::hasse_parents(parsed.graph)));
  for (int v = 0; v < size; ++v) wg::require_intact(parsed.row_shape(v) > 0);
  return parsed;
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP core_covariance_constants(const Rcpp::List& distributions, const std::vector<double>& signs,
                               const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    std::vector<wg::CovWishart> parsed;
    for (const Rcpp::List distribution : distributions) {
      parsed.push_back(distribution_from_r(distribution, false));
    }
    return wg::to_r(wg::estimate_covariance_constants(parsed, signs, control["allow_exact"],
                                                      wg::sum_options_from_r(control),
                                                      wg::seed_from_r(control["seed"]), runner));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_hasse_mean(const Rcpp::List& distribution, bool of_precision) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    const wg::CovWishart parsed = distribution_from_r(distribution, true);
    const wg::HasseWishart hasse(parsed, runner.poll);
    return wg::to_r(of_precision ? hasse.mean_concentration(runner.poll)
                                 : hasse.mean_covariance(runner.poll));
  });
}

// A column for each draw: Sigma on the diagonal and then on the edges.
// [[Rcpp::export(rng = false)]]
SEXP core_draw_covariances(const Rcpp::List& distribution, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    const bool exact = control["exact"];
    const wg::CovWishart parsed = distribution_from_r(distribution, exact);
    const wg::GibbsRun run{control["chains"], control["warmup"], control["iter"], control["thin"]};
    const wg::Seed seed = wg::seed_from_r(control["seed"]);
    Rcpp::NumericMatrix draws(parsed.size() + parsed.graph.edge_count(), run.chains * run.kept);
    if (exact) {
      wg::draw_exact_covariances(parsed, draws.ncol(), draws.begin(), seed, runner);
    } else {
      wg::draw_gibbs_covariances(parsed, run, draws.begin(), seed, runner);
    }
    return draws;
  });
}
