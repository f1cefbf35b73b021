// Bindings for the extended skew-normal distribution and its fits.
#include "bindings.h"
#include "skew_normal/distribution_function.h"
#include "skew_normal/tau_search.h"
#include "skew_normal/zeta.h"

namespace wg = wishgraph;

namespace {

Rcpp::List ascent_to_r(const wg::Ascent& ascent) {
  const wg::GainPoint& point = ascent.point;
  return Rcpp::List::create(Rcpp::Named("theta") = point.theta, Rcpp::Named("tau") = point.tau,
                            Rcpp::Named("k") = point.k, Rcpp::Named("gain") = point.gain,
                            Rcpp::Named("objective") = point.objective,
                            Rcpp::Named("converged") = ascent.converged,
                            Rcpp::Named("diverged") = ascent.diverged);
}

}  // namespace

// A row for each x: zeta_1, 1 + zeta_2, zeta_3 and zeta_4.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericMatrix core_truncated_cumulants(const std::vector<double>& x) {
  Rcpp::NumericMatrix result(wg::length(x), 4);
  for (int i = 0; i < wg::length(x); ++i) {
    const wg::TruncatedCumulants cumulants = wg::truncated_cumulants(x[i]);
    result(i, 0) = cumulants.mean;
    result(i, 1) = cumulants.variance;
    result(i, 2) = cumulants.third;
    result(i, 3) = cumulants.fourth;
  }
  return result;
}

// `taus` has an element for each z.
// [[Rcpp::export(rng = false)]]
SEXP core_log_skew_normal_cdf(const std::vector<double>& z, double alpha,
                              const std::vector<double>& taus, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    wg::require_intact(z.size() == taus.size());
    return Rcpp::wrap(wg::make_in_parallel<double>(wg::length(z), runner, [&](int i) {
      return wg::log_skew_normal_cdf(z[i], alpha, taus[i]);
    }));
  });
}

// `z` has a column for each point.
// [[Rcpp::export(rng = false)]]
SEXP core_log_joint_skew_normal_cdf(const Rcpp::NumericMatrix& z, const Rcpp::NumericMatrix& factor,
                                    const std::vector<double>& alpha, double tau, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    const wg::Matrix points = wg::matrix_from_r(z);
    const wg::Matrix lower = wg::matrix_from_r(factor);
    const int size = wg::length(alpha);
    wg::require_intact(size > 0 && points.rows() == size && lower.rows() == size &&
                       lower.columns() == size);
    return Rcpp::wrap(wg::make_in_parallel<double>(points.columns(), runner, [&](int i) {
      const wg::Vector point(points.column(i), points.column(i) + size);
      return wg::log_skew_normal_cdf(point, lower, alpha, tau, runner.poll);
    }));
  });
}

// For each clique, a list of fits: one for each of control$taus, or one with tau estimated if there
// are none.
// [[Rcpp::export(rng = false)]]
SEXP core_fit_cliques(const Rcpp::NumericMatrix& residuals, const Rcpp::NumericMatrix& covariates,
                      const Rcpp::List& cliques, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    const wg::Matrix data = wg::matrix_from_r(residuals);
    const wg::Matrix design = wg::matrix_from_r(covariates);
    const wg::Vector taus = control["taus"];
    const bool penalised = control["penalised"];
    wg::require_intact(data.rows() == design.rows() && design.columns() > 0);
    std::vector<wg::Vertices> sets;
    for (const Rcpp::IntegerVector clique : cliques) {
      sets.push_back(wg::vertices_from_r(clique));
      for (const int v : sets.back()) wg::require_intact(v >= 0 && v < data.columns());
    }
    // The threads go to the cliques, or to the starts if there is only one.
    const wg::Runner serial = wg::serial_runner(runner.poll);
    const wg::Runner& outer = sets.size() > 1 ? runner : serial;
    const wg::Runner& inner = sets.size() > 1 ? serial : runner;
    using Fits = std::vector<wg::Ascent>;
    const auto all = wg::make_in_parallel<Fits>(wg::length(sets), outer, [&](int c) {
      const wg::CliqueFit problem(data, design, sets[c], penalised);
      Fits fits =
          taus.empty() ? Fits{wg::estimate_tau(problem, inner)} : problem.profile(taus, inner);
      for (wg::Ascent& fit : fits) fit.point.theta = problem.unwhitened(fit.point.theta);
      return fits;
    });
    return wg::column_of<Rcpp::List>(
        all, [](const Fits& fits) { return wg::column_of<Rcpp::List>(fits, ascent_to_r); });
  });
}
