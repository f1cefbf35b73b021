// Bindings for graph algorithms and matrix completions.
#include "bindings.h"
#include "graph/collapsibility.h"
#include "graph/homogeneous.h"
#include "graph/ordering.h"
#include "graph/prime_components.h"
#include "numeric/completion.h"
#include "numeric/isserlis.h"
#include "numeric/prime_completion.h"

namespace wg = wishgraph;

// [[Rcpp::export(rng = false)]]
SEXP core_chordless_cycle(const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    return wg::to_r(wg::chordless_cycle(wg::graph_from_r(graph)));
  });
}

// The graph's own order if that is perfect.
// [[Rcpp::export(rng = false)]]
SEXP core_elimination_order(const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    const wg::Graph parsed = wg::graph_from_r(graph);
    const wg::Vertices own = wg::all_vertices(parsed.size());
    return wg::to_r(wg::imperfect_vertex(parsed, own) ? wg::elimination_order(parsed) : own);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_collapsibility_gap(const Rcpp::List& graph, const Rcpp::IntegerVector& onto) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    const auto gap = wg::collapsibility_gap(wg::graph_from_r(graph), wg::vertices_from_r(onto));
    return wg::to_r(gap ? wg::Vertices{gap->from, gap->to} : wg::Vertices{});
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_prime_components(const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    const auto components = wg::prime_components(wg::graph_from_r(graph), runner.poll);
    const auto vertices = [](const wg::Component& part) { return wg::to_r(part.vertices); };
    const auto separator = [](const wg::Component& part) { return wg::to_r(part.separator); };
    return Rcpp::List::create(
        Rcpp::Named("components") = wg::column_of<Rcpp::List>(components, vertices),
        Rcpp::Named("separators") = wg::column_of<Rcpp::List>(components, separator),
        Rcpp::Named("complete") =
            wg::column_of<Rcpp::LogicalVector>(components, &wg::Component::complete));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_chordal_fill_in(const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    return wg::to_r(wg::chordal_fill_in(wg::graph_from_r(graph), runner.poll));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_pd_complete(const Rcpp::List& partial) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    return wg::to_r(wg::pd_complete(wg::partial_from_r(partial), wg::kFullAccuracy, runner.poll));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_check_completion(const Rcpp::List& partial) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    wg::check_completion_exists(wg::partial_from_r(partial), runner.poll);
    return R_NilValue;
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_summarise_completion(const Rcpp::List& partial, const Rcpp::List& other) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    const wg::CompletionSummary summary = wg::summarise_completion(
        wg::partial_from_r(partial), wg::partial_from_r(other), runner.poll);
    return Rcpp::List::create(
        Rcpp::Named("log_determinant") = summary.log_determinant,
        Rcpp::Named("log_isserlis_determinant") = summary.log_isserlis_determinant,
        Rcpp::Named("trace") = summary.trace);
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_triangular_complete(const Rcpp::NumericMatrix& phi, const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& runner) {
    return wg::to_r(
        wg::triangular_complete(wg::matrix_from_r(phi), wg::graph_from_r(graph), runner.poll));
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_isserlis(const Rcpp::NumericMatrix& x, const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    return wg::to_r(wg::isserlis(wg::matrix_from_r(x), wg::free_entries(wg::graph_from_r(graph))));
  });
}

// The parent of each vertex, or 0, if the graph's own order is a Hasse order; otherwise NULL.
// [[Rcpp::export(rng = false)]]
SEXP core_hasse_parents(const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) -> SEXP {
    const auto parents = wg::hasse_parents(wg::graph_from_r(graph));
    if (!parents) return R_NilValue;
    return wg::to_r(*parents);
  });
}

// The last vertex whose later neighbours are incomplete, and two of them that are not adjacent.
// [[Rcpp::export(rng = false)]]
SEXP core_order_fault(const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    const wg::Graph parsed = wg::graph_from_r(graph);
    const auto v = wg::imperfect_vertex(parsed, wg::all_vertices(parsed.size()));
    if (!v) return wg::to_r(wg::Vertices{});
    const wg::Edge gap =
        parsed.missing_edge({parsed.later(*v).begin(), parsed.later(*v).end()}).value();
    return wg::to_r(wg::Vertices{*v, gap.from, gap.to});
  });
}

// [[Rcpp::export(rng = false)]]
SEXP core_connected_components(const Rcpp::List& graph) {
  return wg::run_core(1, [&](const wg::Runner& /*runner*/) {
    return wg::column_of<Rcpp::List>(wg::connected_components(wg::graph_from_r(graph)),
                                     [](const wg::Vertices& part) { return wg::to_r(part); });
  });
}
