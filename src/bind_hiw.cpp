// Bindings for the hyper inverse Wishart distribution, and for the random streams behind it.
#include "bindings.h"
#include "hiw/constant_sum.h"
#include "hiw/draws.h"
#include "numeric/kernels.h"

namespace wg = wishgraph;

// `terms` is a list of lists with a sign, a delta and a partial matrix D, all on one graph.
// [[Rcpp::export(rng = false)]]
SEXP core_log_constants(const Rcpp::List& terms, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    std::vector<wg::SignedConstant> parsed;
    for (const Rcpp::List term : terms) {
      parsed.push_back({term["sign"], term["delta"], wg::partial_from_r(term["D"])});
    }
    return wg::to_r(wg::estimate_constants(parsed, control["allow_exact"],
                                           wg::sum_options_from_r(control),
                                           wg::seed_from_r(control["seed"]), runner));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_draw_gwishart(double delta, const Rcpp::List& scale, int count, int request, bool invert,
                        const Rcpp::NumericVector& seed, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    const wg::PartialMatrix parsed = wg::partial_from_r(scale);
    Rcpp::NumericVector draws(Rcpp::Dimension(parsed.size(), parsed.size(), count));
    const wg::DrawReport report =
        wg::draw_gwishart(delta, parsed, count, static_cast<wg::DrawRequest>(request - 1),
                          draws.begin(), wg::seed_from_r(seed), runner);
    if (invert) wg::invert_each(draws.begin(), parsed.size(), count, runner);
    // An attribute rather than a list, so that R can finish the array without copying it.
    draws.attr("method") = Rcpp::IntegerVector{report.thinning, static_cast<int>(report.has_mixed)};
    return draws;
  });
}

// Normal draws for `degrees_of_freedom` = 0 and chi draws otherwise, for the tests of the streams.
// [[Rcpp::export(rng = false)]]
Rcpp::NumericVector core_variates(int n, double degrees_of_freedom, bool batched,
                                  const Rcpp::NumericVector& seed) {
  wg::RandomStream random(wg::seed_from_r(seed));
  wg::Vector draws(wg::padded(n));
  if (batched && degrees_of_freedom == 0) {
    random.fill_normal(draws.data(), wg::length(draws));
  } else if (batched) {
    random.fill_chi(degrees_of_freedom, 1, draws.data(), wg::length(draws));
  } else {
    for (double& draw : draws) {
      draw = degrees_of_freedom == 0 ? random.normal()
                                     : std::sqrt(2 * random.gamma(degrees_of_freedom / 2));
    }
  }
  return {draws.begin(), draws.begin() + n};
}

// [[Rcpp::export(rng = false)]]
bool core_allow_avx2(bool allowed) { return wg::allow_avx2(allowed); }
