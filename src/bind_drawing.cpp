// The binding for the layout of a network.
#include <algorithm>

#include "bindings.h"
#include "drawing/layout.h"

namespace wg = wishgraph;

// The best of the layouts that annealing makes of the `starts`. `edges` has two columns of
// vertices. The seeds are fixed, so that a network always looks the same.
// [[Rcpp::export(rng = false)]]
SEXP core_anneal_layout(const Rcpp::List& starts, const Rcpp::NumericMatrix& distances,
                        const Rcpp::IntegerMatrix& edges, const Rcpp::NumericVector& importance,
                        double half_side, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    wg::require_intact(starts.size() > 0 && edges.nrow() == importance.size());
    wg::LayoutProblem problem{
        wg::matrix_from_r(distances), {}, {importance.begin(), importance.end()}, half_side};
    for (int e = 0; e < edges.nrow(); ++e) {
      problem.edges.push_back({edges(e, 0) - 1, edges(e, 1) - 1});
    }
    std::vector<wg::Matrix> positions;
    for (const Rcpp::NumericMatrix start : starts) positions.push_back(wg::matrix_from_r(start));
    const auto layouts = wg::make_in_parallel<wg::Layout>(wg::length(starts), runner, [&](int i) {
      return wg::annealed_layout(problem, positions[i], wg::Seed(1).child(i), runner.poll);
    });
    const auto best =
        std::min_element(layouts.begin(), layouts.end(),
                         [](const wg::Layout& a, const wg::Layout& b) { return a.cost < b.cost; });
    return wg::to_r(best->positions);
  });
}
