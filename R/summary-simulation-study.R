#' Simulate data from a graph, and score a fit against it
#'
#' `simulate_data()` draws centred normal data whose precision or covariance matrix is zero off the
#' graph. `compare_graph()` says how well a fit recovers a known graph.
#'
#' By default the edges get random signs and the variables have variance 1. No edge is negligible,
#' as many are in a G-Wishart draw; for such a draw, pass `K = rgwishart(1, graph)[, , 1]`.
#'
#' @param graph,truth A graph, in any form that [ugraph()] takes.
#' @param n A whole number of rows.
#' @param K `NULL`, or a positive definite numeric matrix: the precision matrix.
#' @param model A string: `"concentration"` or `"covariance"`.
#' @param fit A `graph_posterior` from [learn_graph()], a maximum-likelihood fit, or a graph.
#' @param threshold A number from 0 to 1: an edge is selected if its probability is above this.
#' @return `simulate_data()` returns a data frame, with the precision matrix as its attribute `"K"`.
#'   For a concentration graph of over 2,000 vertices, the default one is a sparse Matrix.
#'
#'   `compare_graph()` returns a data frame with one row: the counts `true_positive`,
#'   `false_positive`, `false_negative` and `true_negative`; `sensitivity`, `specificity`,
#'   `precision` and `f1`; and from the probabilities, the area under the ROC curve `auc` and the
#'   mean squared error `brier`. A ratio with nothing to count is `NaN`.
#' @examples
#' truth <- ugraph(cbind(1:10, c(2:10, 1)))
#' compare_graph(learn_graph(simulate_data(truth, n = 200), iter = 1000), truth)
#' @export
simulate_data <- function(graph, n, K = NULL, model = "concentration") {
  graph <- as_graph(graph)
  n <- check_count(n, "n")
  terms <- family_terms(check_choice(model, "model", gaussian_models))
  check_result_size(as.double(n) * graph$size, "The simulated data", "Lower `n`.")
  if (is.null(K) && graph$size > most_dense_size && terms$matrix == "precision") {
    return(sparse_simulation(graph, n))
  }
  if (is.null(K)) K <- terms$as_precision(terms$with_unit_variances(random_sparse_matrix(graph)))
  K <- as_symmetric(K, "K")
  graph <- as_partial(K, graph, "K")$graph
  K <- in_graph_order(K, graph, "K")
  sparse <- if (is_definite(K)) terms$as_precision(K) else K
  if (is.null(factor_on_graph(sparse, graph, "K"))) {
    abort(
      "not_positive_definite", "`K` must be positive definite, and ",
      if (terms$field != "K") "its inverse ", "zero off the graph."
    )
  }
  structure(as_simulated_frame(normal_rows(n, chol(K)), graph$names), K = K)
}

random_edge_values <- function(graph) {
  degrees <- degrees_of(graph)
  count <- nrow(graph$edges)
  sample(c(-1, 1), count, replace = TRUE) * stats::runif(count, 0.5, 1) /
    sqrt(degrees[graph$edges[, 1L]] * degrees[graph$edges[, 2L]])
}

least_simulated_eigenvalue <- 0.2

random_sparse_matrix <- function(graph) {
  K <- symmetric_matrix(numeric(graph$size), graph$edges, random_edge_values(graph))
  diag(K) <- least_simulated_eigenvalue - min(eigen(K, symmetric = TRUE, only.values = TRUE)$values)
  K
}

# Those values keep every eigenvalue above -1, so that none need be computed.
sparse_simulation <- function(graph, n) {
  numbers <- pair_numbers(graph$edges[, 1L], graph$edges[, 2L])
  draw <- list(
    edge_counts = length(numbers), pairs = sort(numbers),
    values = random_edge_values(graph)[order(numbers)],
    diagonals = matrix(1 + least_simulated_eigenvalue, graph$size)
  )
  spreads <- sqrt(drop(local_inverses(draw)$diagonals))
  ends <- pair_ends(draw$pairs)
  values <- draw$values * spreads[ends[, 1L]] * spreads[ends[, 2L]]
  K <- sparse_symmetric(drop(draw$diagonals) * spreads^2, ends, values, graph$names)
  factor <- Matrix::Cholesky(K, LDL = FALSE)
  rows <- Matrix::solve(factor, matrix(stats::rnorm(n * graph$size), graph$size), system = "Lt")
  rows <- t(as.matrix(Matrix::solve(factor, rows, system = "Pt")))
  structure(as_simulated_frame(rows, graph$names), K = K)
}

#' @rdname simulate_data
#' @export
compare_graph <- function(fit, truth, threshold = 0.5) {
  threshold <- check_probability(threshold, "threshold")
  truth <- as_graph(truth, "truth")
  if (inherits(fit, "graph_posterior")) {
    scores <- edge_probs(fit)
    is_named <- check_posterior(fit)$spec$is_named || setequal(truth$names, rownames(scores))
    if (!is_named) dimnames(scores) <- list(NULL, NULL)
  } else {
    graph <- as_graph(fit, "fit")
    ones <- rep(1, nrow(graph$edges))
    scores <- sparse_symmetric(numeric(graph$size), graph$edges, ones, graph$names)
  }
  ends <- graph_like(scores, truth, "fit")$edges
  # Most pairs may have a score of zero, and those without an edge are only counted.
  listed <- Matrix::which(scores > 0, arr.ind = TRUE)
  listed <- listed[listed[, 1L] < listed[, 2L], , drop = FALSE]
  false <- scores[listed[is.na(match_pairs(listed, ends, nrow(scores))), , drop = FALSE]]
  true <- scores[ends]
  edges <- as.double(length(true))
  others <- choose(nrow(scores), 2L) - edges
  hits <- sum(is_selected(true, threshold))
  misses <- sum(is_selected(false, threshold))
  outranked <- sum(rank(c(true, false))[seq_along(true)]) - edges * (edges + 1) / 2 +
    (others - length(false)) * sum(ifelse(true > 0, 1, 0.5))
  data.frame(
    true_positive = hits, false_positive = misses, false_negative = length(true) - hits,
    true_negative = as.integer(others - misses), sensitivity = hits / edges,
    specificity = (others - misses) / others, precision = hits / (hits + misses),
    f1 = 2 * hits / (hits + misses + edges), auc = outranked / (edges * others),
    brier = (sum((1 - true)^2) + sum(false^2)) / (edges + others)
  )
}
