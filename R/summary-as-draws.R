#' Draws for the posterior package
#'
#' Converts a fit's draws for the summaries and plots of the posterior and bayesplot packages. Any
#' weights of the exact correction are used to resample them, so they need none afterwards.
#'
#' @param x A `graph_posterior`, from [learn_graph()].
#' @param type A string: `"partial_correlation"`, `"precision"`, `"covariance"`, `"correlation"`, or
#'   `"edge"` for the indicators of the edges. `NULL`, and the further types of a skew-normal fit,
#'   are as for [coef.graph_posterior()].
#' @param vars A character or numeric vector of variables, or `NULL` for all: only entries among
#'   these are converted.
#' @param ... Unused; an unknown argument is an error. `as_draws_df()` and the other formats take
#'   `type` and `vars` too.
#' @return Draws of the number of `edges`, the `log_det` of the matrix with zeros, and entries with
#'   names such as `precision[Girth,Volume]`, in the order of [confint.graph_posterior()] and
#'   [as.data.frame.graph_posterior()]. Within those names, a variable's own commas and square
#'   brackets become semicolons and round ones. `as_draws_rvars()` gives the whole symmetric matrix
#'   instead, with the names as they are.
#' @examples
#' posterior::summarise_draws(posterior::as_draws_array(learn_graph(trees)))
#' @method as_draws_array graph_posterior
#' @exportS3Method posterior::as_draws_array graph_posterior
as_draws_array.graph_posterior <- function(x, # nolint: object_name_linter.
                                           type = NULL, vars = NULL, ...) {
  check_dots_empty(...)
  entries_as_array(posterior_entries(x, type, vars))
}

#' @rdname as_draws_array.graph_posterior
#' @exportS3Method posterior::as_draws_rvars
as_draws_rvars.graph_posterior <- function(x, # nolint: object_name_linter.
                                           type = NULL, vars = NULL, ...) {
  check_dots_empty(...)
  entries <- posterior_entries(x, type, vars)
  variables <- entries$variables
  if (is.null(vars)) vars <- variables
  entries_as_rvars(entries, sort(kept_variables(vars, variables, length(variables))))
}

# The other formats go by way of the array.
#' @rawNamespace S3method(posterior::as_draws, graph_posterior, array_as_draws)
#' S3method(posterior::as_draws_df, graph_posterior, array_as_df)
#' S3method(posterior::as_draws_list, graph_posterior, array_as_list)
#' S3method(posterior::as_draws_matrix, graph_posterior, array_as_matrix)
NULL

posterior_entries <- function(fit, type, vars) {
  fit <- check_posterior(fit, "x")
  type <- check_entry_type(type, fit$spec$family, "edge")
  variables <- fit$spec$variables
  rows <- listed_entries(fit, type, vars, "vars")
  check_result_size(
    3 * as.double(length(rows)) * draw_count(fit$draws), "The draws in dense form",
    "Choose some variables with `vars`."
  )
  draws <- posterior_draws(fit)
  ends <- fit_entries(fit)[rows, if (is_vector(type)) 1L else 1:2, drop = FALSE]
  list(
    name = type, variables = variables, ends = ends,
    values = dense_entries(draws, type, rows, fit), diagonal = as.double(type != "edge"),
    scalars = do.call(rbind, scalar_draws(draws, fit$spec)), chains = fit$run$chains
  )
}

# A column for each draw. `rows` are of fit_entries().
dense_entries <- function(draws, type, rows, fit) {
  spec <- fit$spec
  terms <- family_terms(spec$family)
  size <- nrow(draws$diagonals)
  count <- draw_count(draws)
  if (is_derived_type(type, spec)) {
    return(by_chunks(draws, function(x) derived_draws(x, type, spec)[rows, , drop = FALSE]))
  }
  values <- if (type == terms$effect) edge_effects(draws, spec$family) else draws$values
  if (type == "edge") values <- 1
  cells <- cbind(match(size + pair_places(fit, draws), rows), draw_of_edges(draws))
  is_wanted <- !is.na(cells[, 1L])
  dense <- matrix(0, length(rows), count)
  dense[cells[is_wanted, , drop = FALSE]] <- rep_len(values, nrow(cells))[is_wanted]
  dense[rows <= size, ] <- draws$diagonals[rows[rows <= size], ]
  dense
}
