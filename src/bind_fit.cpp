// Bindings for maximum likelihood, and for the dense algebra that R's own BLAS may do slowly.
#include "bindings.h"
#include "numeric/closest_columns.h"
#include "stepwise/refits.h"

namespace wg = wishgraph;

namespace {

wg::FitOptions options_from_r(const Rcpp::List& control) {
  return {control["tolerance"], control["max_sweeps"]};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP core_fit_gaussian(const Rcpp::NumericMatrix& sample, const Rcpp::List& graph,
                       const Rcpp::List& control) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    const wg::Graph parsed = wg::graph_from_r(graph);
    wg::require_intact(sample.nrow() == parsed.size() && sample.ncol() == parsed.size());
    wg::FitOptions options = options_from_r(control);
    options.max_starts = control["max_starts"];
    options.observations = control["n"];
    const wg::GaussianFit fit =
        wg::fit_gaussian(wg::model_type_from_r(control["model"]), wg::matrix_from_r(sample), parsed,
                         options, runner.poll);
    return Rcpp::List::create(Rcpp::Named("Sigma") = wg::to_r(fit.covariance),
                              Rcpp::Named("K") = wg::to_r(fit.concentration),
                              Rcpp::Named("discrepancy") = fit.discrepancy,
                              Rcpp::Named("converged") = fit.converged,
                              Rcpp::Named("multimodal") = fit.multimodal);
  });
}

// `flips` are row numbers of all_pairs().
// [[Rcpp::export(rng = false)]]
SEXP core_flipped_discrepancies(const Rcpp::NumericMatrix& sample, const Rcpp::List& graph,
                                const std::vector<int>& flips, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    std::vector<wg::Edge> edges;
    edges.reserve(flips.size());
    for (const int pair : flips) edges.push_back(wg::pair_at(pair - 1));
    return Rcpp::wrap(wg::flipped_discrepancies(wg::model_type_from_r(control["model"]),
                                                wg::matrix_from_r(sample), wg::graph_from_r(graph),
                                                edges, options_from_r(control), runner));
  });
}

// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_crossprod(const Rcpp::NumericMatrix& x) {
  return wg::to_r(wg::inner_square(x.begin(), x.nrow(), x.ncol()));
}

// For each column of `targets`, or else of `x`, the `count` of `x` with the largest cosines of
// either sign.
// [[Rcpp::export(rng = false)]]
SEXP core_closest_columns(const Rcpp::NumericMatrix& x, const Rcpp::NumericMatrix& targets,
                          int count, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    wg::require_intact(count >= 0 && count < x.ncol() && targets.nrow() == x.nrow());
    const wg::ClosestColumns found =
        wg::closest_columns(wg::matrix_from_r(x), wg::matrix_from_r(targets), count, runner);
    return Rcpp::List::create(Rcpp::Named("columns") = wg::to_r(found.columns),
                              Rcpp::Named("cosines") = found.cosines);
  });
}

// The inverse of a positive definite matrix.
// [[Rcpp::export(rng = false)]]
SEXP core_inverse(const Rcpp::NumericMatrix& x) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    return wg::to_r(wg::inverse(wg::cholesky(wg::matrix_from_r(x))));
  });
}

// NA unless the matrix is positive definite.
// [[Rcpp::export(rng = false)]]
double core_log_determinant(const Rcpp::NumericMatrix& x) {
  wg::Matrix factor = wg::matrix_from_r(x);
  return wg::try_cholesky(factor) ? wg::log_determinant(factor) : NA_REAL;
}
