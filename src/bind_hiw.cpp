// Bindings for the hyper inverse Wishart distribution.
#include "bindings.h"
#include "hiw/constant_sum.h"
#include "hiw/draws.h"

namespace wg = wishgraph;

// `terms` is a list of lists with a sign, a delta and a partial matrix D, all on one graph.
// [[Rcpp::export(rng = false)]]
SEXP core_log_constants(const Rcpp::List& terms, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    std::vector<wg::SignedConstant> parsed;
    for (const Rcpp::List term : terms) {
      parsed.push_back({term["sign"], term["delta"], wg::partial_from_r(term["D"])});
    }
    const wg::Route route{control["allow_exact"], Rcpp::as<std::vector<int>>(control["places"])};
    return wg::to_r(wg::estimate_constants(parsed, route, wg::sum_options_from_r(control),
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
