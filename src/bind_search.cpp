// Bindings for the posterior over graphs.
#include "bindings.h"
#include "search/enumerate.h"

namespace wg = wishgraph;

namespace {

wg::GraphModel model_from_r(const Rcpp::List& model) {
  wg::Matrix prior_scale = wg::matrix_from_r(model["prior_scale"]);
  const Rcpp::NumericVector shapes = model["edge_shapes"];
  wg::EdgePrior edge_prior = shapes.size() == 2
                                 ? wg::EdgePrior(prior_scale.rows(), shapes[0], shapes[1])
                                 : wg::EdgePrior(wg::matrix_from_r(model["edge_probabilities"]));
  return {std::move(edge_prior), model["delta"], std::move(prior_scale), model["df"],
          wg::matrix_from_r(model["posterior_scale"])};
}

}  // namespace

// [[Rcpp::export(rng = false)]]
SEXP core_enumerate(const Rcpp::List& model, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    const wg::Enumeration result = wg::enumerate_graphs(model_from_r(model), control["target_se"],
                                                        wg::seed_from_r(control["seed"]), runner);
    using Listed = wg::ListedGraph;
    const auto graphs = [&](double Listed::*field) {
      return wg::column_of<Rcpp::NumericVector>(result.graphs, field);
    };
    const auto pairs = [&](double wg::ListedPair::*field) {
      return wg::column_of<Rcpp::NumericVector>(result.pairs, field);
    };
    return Rcpp::List::create(
        Rcpp::Named("code") = wg::column_of<Rcpp::IntegerVector>(result.graphs, &Listed::code),
        Rcpp::Named("decomposable") =
            wg::column_of<Rcpp::LogicalVector>(result.graphs, &Listed::decomposable),
        Rcpp::Named("log_evidence") = graphs(&Listed::log_evidence),
        Rcpp::Named("log_evidence_variance") = graphs(&Listed::log_evidence_variance),
        Rcpp::Named("log_probability") = graphs(&Listed::log_probability),
        Rcpp::Named("probability_variance") = graphs(&Listed::probability_variance),
        Rcpp::Named("pair_log_odds") = pairs(&wg::ListedPair::log_odds),
        Rcpp::Named("pair_variance") = pairs(&wg::ListedPair::probability_variance),
        Rcpp::Named("method") = static_cast<int>(result.method) + 1,
        Rcpp::Named("met_target") = result.met_target);
  });
}
