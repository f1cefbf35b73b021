// Bindings for the posterior over graphs.
#include "bind_draws.h"
#include "bindings.h"
#include "posterior/chain.h"
#include "posterior/enumerate.h"
#include "posterior/forest_chain.h"
#include "posterior/latent_chain.h"
#include "posterior/listed_draws.h"
#include "posterior/prior_weights.h"

namespace wg = wishgraph;

namespace {

wg::GraphModel model_from_r(const Rcpp::List& model) {
  wg::Matrix prior_scale = wg::matrix_from_r(model["prior_scale"]);
  const Rcpp::NumericVector shapes = model["edge_shapes"];
  wg::EdgePrior edge_prior = shapes.size() == 2
                                 ? wg::EdgePrior(prior_scale.rows(), shapes[0], shapes[1])
                                 : wg::EdgePrior(wg::matrix_from_r(model["edge_probabilities"]));
  return {wg::model_type_from_r(model["type"]),
          std::move(edge_prior),
          model["delta"],
          std::move(prior_scale),
          model["df"],
          wg::matrix_from_r(model["posterior_scale"])};
}

struct Chain {
  int number;
  wg::SparseDraw start;
  wg::Matrix latent;
  wg::ChainOutput output;
};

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
        Rcpp::Named("prior_log_odds") = pairs(&wg::ListedPair::prior_log_odds),
        Rcpp::Named("method") = static_cast<int>(result.method) + 1,
        Rcpp::Named("met_target") = result.met_target);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_draw_for_graphs(const Rcpp::List& model, const std::vector<int>& codes,
                          const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    return wg::to_r(
        wg::draw_for_graphs(model_from_r(model), codes, wg::seed_from_r(control["seed"]), runner));
  });
}

// One draw for each of `mean_degrees`.
// [[Rcpp::export(rng = false)]]
SEXP core_starting_states(const Rcpp::List& model, const std::vector<double>& mean_degrees,
                          const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    const wg::GraphModel parsed = model_from_r(model);
    const wg::Seed seed = wg::seed_from_r(control["seed"]);
    return wg::to_r(
        wg::make_in_parallel<wg::SparseDraw>(wg::length(mean_degrees), runner, [&](int chain) {
          const auto start = parsed.type == wg::GaussianModel::kCovariance ? wg::starting_forest
                                                                           : wg::starting_state;
          return start(parsed, mean_degrees[chain], seed.child(chain), runner.poll);
        }));
  });
}

// Runs a chain from each of `starts`, which have a `number`, a `draw` and perhaps `latent` values.
// A chain's stream follows its number, so it does not matter which chains run together.
// [[Rcpp::export(rng = false)]]
SEXP core_run_chains(const Rcpp::List& model, const Rcpp::List& starts, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    const wg::GraphModel parsed = model_from_r(model);
    const wg::ChainSettings settings{control["draws"], control["thin"], control["tilt"],
                                     control["graph_sweeps"]};
    wg::require_intact(settings.tilt.empty() ||
                       wg::length(settings.tilt) == wg::pair_count(parsed.size()) + 1);
    const wg::Matrix values = wg::matrix_from_r(model["values"]);
    const wg::LatentData data(values, model["ranked"]);
    const wg::Seed seed = wg::seed_from_r(control["seed"]);
    std::vector<Chain> chains;
    for (const Rcpp::List start : starts) {
      const Chain& chain = chains.emplace_back(Chain{start["number"],
                                                     wg::draws_from_r(start["draw"]).at(0),
                                                     wg::matrix_from_r(start["latent"]),
                                                     {}});
      wg::require_intact(wg::length(chain.start.diagonal) == parsed.size() &&
                         chain.latent.rows() == values.rows() &&
                         chain.latent.columns() == values.columns());
    }
    runner.run(wg::length(chains), [&](int c) {
      Chain& chain = chains[c];
      const wg::Seed own = seed.child(chain.number);
      chain.output = values.rows() == 0
                         ? wg::run_model_chain(parsed, chain.start, settings, own, runner.poll)
                         : wg::run_latent_chain(parsed, data, chain.start, chain.latent, settings,
                                                own, runner.poll);
    });
    return wg::column_of<Rcpp::List>(chains, [](const Chain& chain) {
      return Rcpp::List::create(Rcpp::Named("draws") = wg::to_r(chain.output.draws),
                                Rcpp::Named("edge_means") = chain.output.edge_means,
                                Rcpp::Named("latent") = wg::to_r(chain.latent));
    });
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_prior_weights(double delta, const Rcpp::List& draws, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    return Rcpp::wrap(wg::log_prior_weights(delta, wg::draws_from_r(draws),
                                            wg::seed_from_r(control["seed"]), runner));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_prior_weight_work(double delta, const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    return Rcpp::wrap(wg::prior_weight_work(delta, wg::graph_from_r(graph), runner.poll));
  });
}
