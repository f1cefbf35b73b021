# Draws of a cov_wishart for the posterior package.

#' @rdname rcovwishart
#' @method as_draws_array cov_wishart
#' @exportS3Method posterior::as_draws_array cov_wishart
as_draws_array.cov_wishart <- function(x, nsim = 4000, ...) { # nolint: object_name_linter.
  draws <- draw_entries(check_proper(x, "x"), check_count(nsim, "nsim"), ...)
  entries_as_draws(draws$values, x$graph, draws$chains)
}

#' @rdname rcovwishart
#' @method as_draws_array covariance_draws
#' @exportS3Method posterior::as_draws_array covariance_draws
as_draws_array.covariance_draws <- function(x, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  graph <- as_graph(with_names(matrix(x[, , 1L] != 0, nrow(x)), rownames(x)))
  count <- dim(x)[3L]
  chains <- attr(x, "chains")
  if (count %% chains != 0L) {
    abort("argument", "`x` has chains of unequal length. Draw a multiple of ", chains, ".")
  }
  values <- matrix(x, ncol = count)[cell_numbers(free_entries(graph), nrow(x)), , drop = FALSE]
  entries_as_draws(values, graph, chains)
}

#' @rdname rcovwishart
#' @method as_draws cov_wishart
#' @exportS3Method posterior::as_draws cov_wishart
as_draws.cov_wishart <- function(x, ...) { # nolint: object_name_linter.
  posterior::as_draws_array(x, ...)
}

#' @rdname rcovwishart
#' @method as_draws covariance_draws
#' @exportS3Method posterior::as_draws covariance_draws
as_draws.covariance_draws <- as_draws.cov_wishart # nolint: object_name_linter.

entries_as_draws <- function(values, graph, chains) {
  labels <- pair_labels(graph$names, free_entries(graph), ",")
  rows_as_draws(values, paste0("covariance[", labels, "]"), chains)
}
