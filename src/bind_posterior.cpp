// Bindings for the posterior over graphs.
#include <algorithm>
#include <functional>
#include <utility>

#include "bind_draws.h"
#include "bind_rows.h"
#include "bindings.h"
#include "enumeration/enumerate.h"
#include "enumeration/listed_draws.h"
#include "groups/pattern_prior.h"
#include "numeric/blanket_correlations.h"
#include "priors/prior_weights.h"
#include "sampler/sampler.h"

namespace wg = wishgraph;

namespace {

wg::GraphFamily family_from_r(const std::string& name) {
  if (name == "homogeneous") return wg::GraphFamily::kHomogeneous;
  if (name == "covariance") return wg::GraphFamily::kCovariance;
  return name == "skew_normal" ? wg::GraphFamily::kSkewNormal : wg::GraphFamily::kConcentration;
}

// A row for each pair: its two vertices, and their loadings.
std::vector<wg::SkewedPair> skewed_pairs_from_r(const Rcpp::List& model) {
  const wg::Matrix rows = wg::matrix_from_r(model["skewed_pairs"]);
  const int size = model["observed_size"];
  std::vector<wg::SkewedPair> pairs(rows.rows());
  for (int k = 0; k < rows.rows(); ++k) {
    wg::require_intact(rows.columns() == 4 && rows(k, 0) >= 1 && rows(k, 0) < rows(k, 1) &&
                       rows(k, 1) <= size);
    pairs[k] = {{static_cast<int>(rows(k, 0)) - 1, static_cast<int>(rows(k, 1)) - 1},
                {rows(k, 2), rows(k, 3)}};
  }
  return pairs;
}

wg::Slab slab_from_r(const Rcpp::List& model) {
  const Rcpp::List fields = model["slab"];
  if (fields.size() == 0) return {};
  wg::Slab slab{fields["sizes"], fields["spreads"], fields["weights"],
                fields["lean"],  fields["keys"],    fields["residual_shares"]};
  const int size = model["observed_size"];
  wg::require_intact(slab.spreads.size() == slab.sizes.size() &&
                     slab.weights.size() == slab.sizes.size() && wg::length(slab.keys) == size &&
                     wg::length(slab.residual_shares) == size &&
                     family_from_r(model["family"]) == wg::GraphFamily::kConcentration);
  return slab;
}

wg::LocalSteps local_steps_from_r(const Rcpp::List& model) {
  if (!model.containsElementNamed("sweep_work")) return {};
  wg::LocalSteps steps{model["sweep_work"], model["solve_error"]};
  wg::require_intact(family_from_r(model["family"]) == wg::GraphFamily::kConcentration &&
                     Rcpp::NumericVector(model["edge_shapes"]).size() == 2);
  if (!model.containsElementNamed("root")) return steps;
  const Rcpp::NumericMatrix root = model["root"];
  steps.root.reset(wg::padded(root.nrow()), root.ncol());
  for (int j = 0; j < root.ncol(); ++j) {
    std::copy(root.column(j).begin(), root.column(j).end(), steps.root.column(j));
  }
  steps.least_listed_score = model["least_listed_score"];
  steps.listed_pairs = wg::indices_from_r(model["listed_pairs"], wg::pair_count(root.ncol()));
  const std::vector<int>& listed = steps.listed_pairs;
  wg::require_intact(root.ncol() == Rcpp::as<int>(model["observed_size"]) &&
                     std::adjacent_find(listed.begin(), listed.end(), std::greater_equal<>()) ==
                         listed.end());
  return steps;
}

wg::GraphModel model_from_r(const Rcpp::List& model) {
  wg::Matrix prior_scale = wg::matrix_from_r(model["prior_scale"]);
  const Rcpp::NumericVector shapes = model["edge_shapes"];
  wg::EdgePrior edge_prior = shapes.size() == 2
                                 ? wg::EdgePrior(model["observed_size"], shapes[0], shapes[1])
                                 : wg::EdgePrior(wg::matrix_from_r(model["edge_probabilities"]));
  edge_prior.set_boosts(wg::matrix_from_r(model["edge_boosts"]));
  const wg::Matrix& boosts = edge_prior.boosts();
  wg::require_intact(boosts.rows() == boosts.columns() &&
                     (boosts.rows() == 0 || boosts.rows() == prior_scale.rows()));
  return {family_from_r(model["family"]),
          std::move(edge_prior),
          model["delta"],
          std::move(prior_scale),
          model["df"],
          wg::matrix_from_r(model["posterior_scale"]),
          skewed_pairs_from_r(model),
          slab_from_r(model),
          model["hidden_delta"],
          local_steps_from_r(model)};
}

// R/base-chains.R describes a state.
wg::ChainState state_from_r(const Rcpp::List& state, int size, wg::Seed seed) {
  const double sweeps = state["sweeps"];
  wg::ChainState result{
      seed, state["number"], static_cast<std::int64_t>(sweeps), state["starting_degree"], {}, {}};
  if (state.containsElementNamed("draw")) {
    const Rcpp::List draw = state["draw"];
    wg::SparseDraw parsed = wg::draws_from_r(draw).at(0);
    wg::require_intact(wg::length(parsed.diagonal) == size);
    parsed.log_determinant = draw["log_det"];
    result.draw = std::move(parsed);
  }
  const Rcpp::List memory = state["memory"];
  for (int i = 0; i < wg::length(memory); ++i) {
    const Rcpp::CharacterVector names = memory.names();
    result.memory[Rcpp::as<std::string>(names[i])] = Rcpp::as<wg::Vector>(memory[i]);
  }
  return result;
}

Rcpp::List step_to_r(const wg::ChainState& state, const wg::ChainRecords& records) {
  const auto some = [](const std::vector<wg::SparseDraw>& draws) {
    return draws.empty() ? Rcpp::List() : Rcpp::List::create(wg::to_r(draws));
  };
  return Rcpp::List::create(
      Rcpp::Named("sweeps") = static_cast<double>(state.sweeps),
      Rcpp::Named("draw") = wg::to_r(std::vector{state.draw.value_or(wg::SparseDraw())}),
      Rcpp::Named("memory") = state.memory, Rcpp::Named("draws") = some(records.draws),
      Rcpp::Named("edge_means") = records.edge_means, Rcpp::Named("imputed") = records.imputed,
      Rcpp::Named("scatters") = records.scatters, Rcpp::Named("surveys") = records.surveys);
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

// One step of each of `states`. `group_models` has the model of each group, and `states` has one
// for each group of one chain after another.
// [[Rcpp::export(rng = false)]]
SEXP core_advance_chains(const Rcpp::List& group_models, const Rcpp::List& states,
                         const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    std::vector<wg::GraphModel> models;
    std::vector<wg::Table> tables;
    for (const Rcpp::List group : group_models) {
      models.push_back(model_from_r(group));
      tables.push_back(wg::table_from_r(group));
      wg::require_intact(models.back().size() == models[0].size() &&
                         tables.back().values.columns() == models[0].size());
    }
    const int groups = wg::length(models);
    wg::require_intact(groups > 0 && groups <= wg::kMaxGroups && states.size() % groups == 0);
    const auto count = [&](const char* name) {
      return static_cast<std::int64_t>(Rcpp::as<double>(control[name]));
    };
    const wg::Vector ends = control["batch_ends"];
    const wg::Schedule schedule{count("last_discarded"),   {ends.begin(), ends.end()},
                                control["thin"],           control["graph_sweeps"],
                                control["probe_interval"], control.containsElementNamed("surveys")};
    wg::require_intact(schedule.thinning > 0);
    const std::int64_t until = count("until");
    const double seconds = control["seconds"];
    std::vector<wg::ChainState> chains;
    for (const Rcpp::List state : states) {
      chains.push_back(state_from_r(state, models[0].size(), wg::seed_from_r(control["seed"])));
    }
    using Records = std::vector<wg::ChainRecords>;
    auto records = wg::make_in_parallel<Records>(wg::length(chains) / groups, runner, [&](int c) {
      std::vector<wg::Population> populations(groups);
      for (int g = 0; g < groups; ++g)
        populations[g] = {&models[g], &tables[g], &chains[c * groups + g]};
      return wg::advance_groups(populations, schedule, until, seconds, runner.poll);
    });
    Rcpp::List steps(chains.size());
    for (int c = 0; c < wg::length(chains); ++c) {
      steps[c] = step_to_r(chains[c], std::exchange(records[c / groups][c % groups], {}));
      chains[c].memory.clear();
    }
    return steps;
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_prior_weights(double delta, const Rcpp::List& draws, const Rcpp::List& control) {
  return wg::run_core(control["threads"], [&](const wg::Runner& runner) {
    wg::Vector shape(2);
    if (control.containsElementNamed("shape")) shape = Rcpp::as<wg::Vector>(control["shape"]);
    wg::require_intact(shape.size() == 2);
    return Rcpp::wrap(wg::log_prior_weights(delta, {shape[0], shape[1]}, wg::draws_from_r(draws),
                                            wg::seed_from_r(control["seed"]), runner));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_prior_weight_work(double delta, const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    return Rcpp::wrap(wg::prior_weight_work(delta, wg::graph_from_r(graph), runner.poll));
  });
}

// Each column of `scatters` is an upper triangle, and gets a column of `values`.
// [[Rcpp::export(rng = false)]]
SEXP core_blanket_correlations(const Rcpp::NumericMatrix& scatters, const Rcpp::List& neighbours,
                               int most, int threads) {
  return wg::run_core(threads, [&](const wg::Runner& runner) {
    const int size = wg::length(neighbours);
    wg::require_intact(scatters.nrow() == wg::pair_count(size + 1) && scatters.ncol() > 0);
    std::vector<wg::Vertices> lists;
    for (const Rcpp::IntegerVector own : neighbours) lists.push_back(wg::indices_from_r(own, size));
    const wg::Matrix packed = wg::matrix_from_r(scatters);
    const auto parts =
        wg::make_in_parallel<wg::BlanketCorrelations>(packed.columns(), runner, [&](int c) {
          wg::Matrix scatter(size, size);
          const double* next = packed.column(c);
          for (int j = 0; j < size; ++j) {
            for (int i = 0; i <= j; ++i) scatter.set_symmetric(i, j, *next++);
          }
          return wg::blanket_correlations(scatter, lists, most, runner.poll);
        });
    Rcpp::NumericMatrix values(wg::pair_count(size), packed.columns());
    double* next = values.begin();
    for (const auto& part : parts) next = std::copy(part.values.begin(), part.values.end(), next);
    return Rcpp::List::create(Rcpp::Named("values") = values,
                              Rcpp::Named("given") = parts[0].given);
  });
}
