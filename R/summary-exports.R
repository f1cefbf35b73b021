#' Take a network to other packages
#'
#' Gives the edges as a matrix of weights for qgraph, as an igraph graph, or as a table.
#'
#' An edge's weight is its partial correlation, or its correlation in a covariance graph. For a
#' posterior it is the model-averaged mean. Weights keep their signs, which igraph cannot take.
#' Give its layouts and communities `weights = igraph::E(graph)$strength`. Its paths, betweenness
#' and closeness read weights as lengths, so give those `weights = igraph::E(graph)$distance`. With
#' `lags`, the matrix and the graph hold the contemporaneous edges.
#'
#' @param x A `graph_posterior` or `group_posterior` from [learn_graph()], a maximum-likelihood fit,
#'   or for the tables a [ugraph].
#' @param threshold A number from 0 to 1: the probability that an edge needs in order to be kept.
#' @param graph `NULL`, or a graph in any form that [ugraph()] takes, such as
#'   `best_graph(fit, "fdr")`: the edges to keep, in place of a `threshold`. With `groups`,
#'   it may be a list of one for each.
#' @param conf.int `TRUE` or `FALSE`: whether to give intervals.
#' @param conf.level A number from 0 to 1: the probability of the intervals.
#' @inheritParams edge_probs
#' @return
#' * `as.matrix()`: a symmetric matrix of weights with names, and with zeros on the diagonal and for
#'   the edges that are not kept. By default a posterior keeps them all.
#' * `as.igraph()`: a graph whose edges have a `weight`, its absolute value `strength`, and the
#'   inverse of that, `distance`. A posterior gives by default its median graph,
#'   whose edges also have a `probability`.
#' * `as.data.frame()`: for a graph, the ends of each edge, `from` and `to`. For a
#'   maximum-likelihood fit, the `edges` of its `summary()`, where the weight is the `effect`.
#' * `tidy()`: a table with a `term` for each edge, under the names that broom uses, such as
#'   `std.error`, `conf.low` and `conf.high`. The `estimate` is always the edge's weight. For a
#'   posterior, the `std.error` is its posterior standard deviation. A Gaussian fit's tests are
#'   those of its `summary()`. Its `z` is of the matrix's entry,
#'   so for a strong edge the `statistic` is less than the estimate over its
#'   error. A skew-normal fit has tests, and `NA` for its intervals.
#'
#' `mice::pool()` can pool the tables of Gaussian fits; give it the number of rows as `dfcom`.
#' With `groups`, the first two give a list with an element for each, and the table has a first
#' column `group`.
#' @examples
#' fit <- learn_graph(swiss)
#' round(as.matrix(fit, threshold = 0.5), 2)
#' igraph::as.igraph(fit, graph = best_graph(fit, "fdr"))
#' as.data.frame(best_graph(fit))
#' if (requireNamespace("generics")) generics::tidy(fit, conf.level = 0.9)
#' @export
as.matrix.graph_posterior <- function(x, threshold = 0, graph = NULL, ...) {
  check_dots_empty(...)
  check_one_selection(!missing(threshold), graph)
  for_each_fit(x, function(fit) {
    pair_matrix(fit, mean_effects(fit) * is_kept_edge(fit, threshold, graph))
  }, "x")
}

#' @rdname as.matrix.graph_posterior
#' @export
as.matrix.group_posterior <- as.matrix.graph_posterior

#' @rdname as.matrix.graph_posterior
#' @method as.igraph graph_posterior
#' @exportS3Method igraph::as.igraph graph_posterior
as.igraph.graph_posterior <- function(x, threshold = 0.5, # nolint: object_name_linter.
                                      graph = NULL, ...) {
  check_dots_empty(...)
  check_one_selection(!missing(threshold), graph)
  for_each_fit(x, function(fit) {
    is_kept <- is_kept_edge(fit, threshold, graph)
    kept <- spec_graph(fit$spec, fit_pairs(fit)[is_kept, , drop = FALSE])
    with_edge_values(kept, list(
      weight = pair_matrix(fit, mean_effects(fit))[kept$edges],
      probability = edge_probs(fit)[kept$edges]
    ))
  }, "x")
}

#' @rdname as.matrix.graph_posterior
#' @method as.igraph group_posterior
#' @exportS3Method igraph::as.igraph group_posterior
as.igraph.group_posterior <- as.igraph.graph_posterior # nolint: object_name_linter.

with_edge_values <- function(graph, values) {
  network <- igraph::as.igraph(graph)
  strength <- abs(values$weight)
  igraph::edge_attr(network) <- c(values, list(strength = strength, distance = 1 / strength))
  network
}

#' @rdname as.matrix.graph_posterior
#' @export
as.data.frame.ugraph <- function(x, row.names = NULL, # nolint: object_name_linter.
                                 optional = FALSE, ...) {
  check_frame_dots(...)
  pair_table(upgraded(x, "x"), x$edges)
}

# nolint start: object_name_linter.

#' @rdname as.matrix.graph_posterior
#' @exportS3Method generics::tidy
tidy.graph_posterior <- function(x, conf.int = TRUE, conf.level = 0.95, ...,
                                 type = "contemporaneous") {
  check_tidy_dots(...)
  level <- check_probability(conf.level, "conf.level")
  group_table(x, function(fit) {
    edges <- as.data.frame(fit, level = level, type = type)
    edges$sd <- if (is.null(edges$lag)) {
      draws <- posterior_draws(fit)
      spreads <- summarise_pairs(fit, draws, edge_effects(draws, fit$spec$family))$sd
      spreads[match_pairs(edge_ends(edges, fit), fit_pairs(fit), length(fit$spec$variables))]
    } else {
      confint(fit, type = "temporal")$sd
    }
    as_tidy(edges, conf.int)
  }, "x")
}

#' @rdname as.matrix.graph_posterior
#' @exportS3Method generics::tidy
tidy.group_posterior <- tidy.graph_posterior

#' @rdname as.matrix.graph_posterior
#' @exportS3Method generics::tidy
tidy.ugraph <- function(x, ...) {
  check_dots_empty(...)
  as_tidy(as.data.frame(x))
}

# nolint end

# mice::pool() passes these to every method. Our tables have only fixed, parametric effects.
check_tidy_dots <- function(...) {
  check_known_dots(function(effects, parametric, exponentiate, dfcom) NULL, ...)
  if (isTRUE(list(...)$exponentiate)) refuse(TRUE, "exponentiate", "FALSE for correlations")
}

tidy_names <- c(
  estimate = "estimate", sd = "std.error", se = "std.error", z = "statistic",
  deviance = "statistic", p_value = "p.value", lower = "conf.low", upper = "conf.high"
)

as_tidy <- function(edges, has_intervals = FALSE) {
  if (!check_flag(has_intervals, "conf.int")) edges[c("lower", "upper")] <- NULL
  term <- if (is.null(edges$lag)) {
    paste0(edges$from, "--", edges$to, recycle0 = TRUE)
  } else {
    paste0(edges$from, "->", edges$to, " (lag ", edges$lag, ")")
  }
  known <- intersect(names(tidy_names), names(edges))
  ends <- c("from", "to")
  cbind(
    term, edges[ends], stats::setNames(edges[known], tidy_names[known]),
    edges[setdiff(names(edges), c(ends, known))]
  )
}
