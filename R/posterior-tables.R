#' Edges and graphs of a posterior
#'
#' What [learn_graph()] found: the probability of each edge, the most probable graphs, and one graph
#' to report.
#'
#' @param fit,x A `graph_posterior`, from [learn_graph()].
#' @param n A whole number, or `Inf`: how many graphs to list.
#' @param rule A string. `"median"` keeps each edge whose probability is above 0.5; `"map"` takes
#'   the most probable graph.
#' @param row.names,optional Ignored; part of the generic.
#' @param ... Unused.
#' @return
#' * `edge_probs()`: a symmetric matrix with names, and zeros on the diagonal.
#' * `as.data.frame()`: a row for each pair of variables, with `from`, `to`, the edge's
#'   `probability`, its Monte Carlo standard error `mcse`, and the `bayes_factor` for the edge (its
#'   posterior odds over its prior odds; `NA` if the prior forces or forbids it).
#' * `top_graphs()`: a data frame, from the most probable graph down, with `probability`,
#'   `decomposable`, `graph` (a list of [ugraph] objects), `mcse`, `log_evidence` and
#'   `log_evidence_se`.
#' * `best_graph()`: a [ugraph].
#' @examples
#' fit <- learn_graph(iris[101:150, 1:4])
#' round(edge_probs(fit), 2)
#' as.data.frame(fit)
#' top_graphs(fit, 3)
#' best_graph(fit, "map")
#' @export
edge_probs <- function(fit) {
  check_posterior(fit)
  pair_matrix(fit, stats::plogis(fit$log_odds))
}

check_posterior <- function(fit, arg = "fit") {
  check_class(fit, arg, "graph_posterior", "learn_graph()")
}

fit_pairs <- function(fit) all_pairs(length(fit$model$variables))

# A symmetric matrix from one value for each of fit_pairs().
pair_matrix <- function(fit, values, diagonal = 0) {
  variables <- fit$model$variables
  symmetric_matrix(rep_len(diagonal, length(variables)), fit_pairs(fit), values, variables)
}

#' @rdname edge_probs
#' @export
as.data.frame.graph_posterior <- function(x, row.names = NULL, # nolint: object_name_linter.
                                          optional = FALSE, ...) {
  check_posterior(x, "x")
  variables <- x$model$variables
  pairs <- fit_pairs(x)
  prior_log_odds <- stats::qlogis(prior_edge_probs(x$model$edge_prior, length(variables))[pairs])
  table <- list(
    from = variables[pairs[, 1L]], to = variables[pairs[, 2L]],
    probability = stats::plogis(x$log_odds), mcse = x$mcse,
    bayes_factor = ifelse(is.finite(prior_log_odds), exp(x$log_odds - prior_log_odds), NA_real_)
  )
  list2DF(lapply(table, `[`, order(pairs[, 1L])))
}

#' @rdname edge_probs
#' @export
top_graphs <- function(fit, n = 10) {
  check_posterior(fit)
  if (!identical(n, Inf)) n <- check_count(n, "n")
  top <- utils::head(fit$graphs, n)
  top$graph <- I(lapply(top$code, decode_graph, model = fit$model))
  top <- top[c("probability", "decomposable", "graph", "mcse", "log_evidence", "log_evidence_se")]
  class(top) <- c("graph_table", class(top))
  top
}

#' @export
print.graph_table <- function(x, digits = 3L, ...) {
  shown <- as.data.frame(x)
  if (is.list(shown$graph)) {
    # Lists of edges are long, so they go below the numbers.
    edges <- vapply(shown$graph, toString, "", most = 15L)
    shown$graph <- vapply(shown$graph, function(g) count_of(nrow(g$edges), "edge"), "")
  } else {
    edges <- character()
  }
  if (!is.null(shown$log_evidence)) shown$log_evidence <- sprintf("%.3f", shown$log_evidence)
  print(shown, digits = digits, ...)
  for (i in seq_along(edges)) say(rownames(shown)[i], ": ", edges[i])
  invisible(x)
}

#' @rdname edge_probs
#' @export
best_graph <- function(fit, rule = c("median", "map")) {
  check_posterior(fit)
  if (check_choice(rule, "rule", c("median", "map")) == "map") {
    return(top_graphs(fit, 1L)$graph[[1L]])
  }
  # The margin keeps rounding from deciding an edge whose probability is exactly one half.
  model_graph(fit$model, fit_pairs(fit)[fit$log_odds > 1e-9, , drop = FALSE])
}
