# Draws of a cov_wishart for the posterior package.

#' @rdname rcovwishart
#' @exportS3Method posterior::as_draws_array
as_draws_array.cov_wishart <- function(x, nsim = 4000, ...) { # nolint: object_name_linter.
  entries_as_array(drawn_entries(x, nsim, ...))
}

#' @rdname rcovwishart
#' @exportS3Method posterior::as_draws_rvars
as_draws_rvars.cov_wishart <- function(x, nsim = 4000, ...) { # nolint: object_name_linter.
  entries_as_rvars(drawn_entries(x, nsim, ...))
}

#' @rdname rcovwishart
#' @exportS3Method posterior::as_draws_array
as_draws_array.covariance_draws <- function(x, ...) { # nolint: object_name_linter.
  entries_as_array(stored_entries(x, ...))
}

#' @rdname rcovwishart
#' @exportS3Method posterior::as_draws_rvars
as_draws_rvars.covariance_draws <- function(x, ...) { # nolint: object_name_linter.
  entries_as_rvars(stored_entries(x, ...))
}

# The other formats go by way of the array.
#' @rawNamespace S3method(posterior::as_draws, cov_wishart, array_as_draws)
#' S3method(posterior::as_draws_df, cov_wishart, array_as_df)
#' S3method(posterior::as_draws_list, cov_wishart, array_as_list)
#' S3method(posterior::as_draws_matrix, cov_wishart, array_as_matrix)
#' S3method(posterior::as_draws, covariance_draws, array_as_draws)
#' S3method(posterior::as_draws_df, covariance_draws, array_as_df)
#' S3method(posterior::as_draws_list, covariance_draws, array_as_list)
#' S3method(posterior::as_draws_matrix, covariance_draws, array_as_matrix)
NULL

drawn_entries <- function(x, nsim, ...) {
  draws <- draw_entries(check_proper(x, "x"), check_count(nsim, "nsim"), ...)
  covariance_entries(draws$values, x$graph, draws$chains)
}

stored_entries <- function(x, ...) {
  check_dots_empty(...)
  graph <- as_graph(with_names(matrix(x[, , 1L] != 0, nrow(x)), rownames(x)))
  count <- dim(x)[3L]
  chains <- attr(x, "chains")
  if (count %% chains != 0L) {
    abort("argument", "`x` has chains of unequal length. Draw a multiple of ", chains, ".")
  }
  values <- matrix(x, ncol = count)[cell_numbers(free_entries(graph), nrow(x)), , drop = FALSE]
  covariance_entries(values, graph, chains)
}

covariance_entries <- function(values, graph, chains) {
  list(
    name = "covariance", variables = as.character(vertex_ids(graph)), ends = free_entries(graph),
    values = values, diagonal = 0, chains = chains
  )
}
