# The means and intervals of a cov_wishart.

#' @rdname rcovwishart
#' @export
mean.cov_wishart <- function(x, of = "covariance", nsim = NULL, method = "auto", ...) {
  check_known_dots(draw_entries, ...)
  graph <- check_proper(x, "x")$graph
  of <- check_of(of)
  fault <- if (of == "covariance") shape_fault(x, 4)
  if (!is.null(fault)) abort("argument", "The covariance matrix has no mean: ", fault, ".")
  if (uses_exact_draws(x, method)) {
    back <- order(order_positions(x))
    ordered <- core_cov_wishart(x)
    exact <- core(core_hasse_mean(ordered, of == "precision"), ordered$graph, "U")
    return(with_names(exact[back, back, drop = FALSE], graph$names))
  }
  # A precision matrix is dense, so all its entries are kept.
  filled <- if (of == "precision") as_graph(matrix(TRUE, graph$size, graph$size)) else graph
  draws <- draw_entries(x, entry_draws(nsim, filled), "gibbs", ...)
  values <- draws$values
  if (of == "precision") values <- inverse_entries(values, x, free_entries(filled))
  structure(
    matrix_of_entries(rowMeans(values), filled, graph$names),
    method = paste0("Markov chain, ", count_of(ncol(values), "Gibbs draw")),
    se = matrix_of_entries(draws_error(values, draws), filled, graph$names)
  )
}

matrix_of_entries <- function(values, graph, names = NULL) {
  symmetric_matrix(values[seq_len(graph$size)], graph$edges, values[-seq_len(graph$size)], names)
}

# Some `entries` of the inverse of each draw.
inverse_entries <- function(values, distribution, entries) {
  rbind(apply(values, 2L, function(draw) {
    K <- core_inverse(matrix_of_entries(draw, distribution$graph))
    if (inherits(K, "core_failure") || !all(is.finite(K))) {
      abort(
        "not_positive_definite", "A draw of the covariance matrix is singular to within rounding, ",
        "so it cannot be inverted. ",
        extreme_draws_cause(distribution, "`U` is nearly singular. Add to its diagonal.")
      )
    }
    K[entries]
  }))
}

#' @rdname rcovwishart
#' @export
summary.cov_wishart <- function(object, level = 0.95, nsim = NULL, ...) {
  graph <- check_proper(object, "object")$graph
  draws <- draw_entries(object, entry_draws(nsim, graph), ...)
  has_mean <- length(small_shapes(object, 4)) == 0L
  exact <- if (!has_mean) NA else if (draws$method == "exact") mean(object)[free_entries(graph)]
  table <- entry_table(
    graph, "covariance", draws$values, draws$method, level, exact,
    draws_error(draws$values, draws), length(small_shapes(object, 6)) == 0L
  )
  if (draws$method == "gibbs") {
    table[c("rhat", "ess")] <- row_diagnostics(draws$values, draws$chains)
  }
  table
}

entry_draws <- function(nsim, graph) moment_draws(nsim, 2 * (graph$size + nrow(graph$edges)))
