#' Draws for the posterior package
#'
#' Converts a fit's draws, so that the summaries and plots of the posterior and bayesplot packages
#' apply. Where the exact correction gave weights, the draws are resampled by them within each
#' chain, so they need no weights afterwards.
#'
#' @param x A `graph_posterior`, from [learn_graph()].
#' @param type A string: `"partial_correlation"`, `"precision"`, `"covariance"`, `"correlation"`, or
#'   `"edge"` for the indicators of the edges. `NULL` is as for [coef.graph_posterior()].
#' @param vars A character or numeric vector of variables, or `NULL` for all: only entries among
#'   these are converted.
#' @param ... Unused; an unknown argument is an error.
#' @return A `draws_array` with the number of `edges`, the `log_det` of the matrix with zeros, and
#'   entries with names such as `precision[Girth,Volume]`.
#' @examples
#' draws <- posterior::as_draws_array(learn_graph(trees))
#' posterior::summarise_draws(draws, "mean", "sd", "rhat")
#' @method as_draws_array graph_posterior
#' @exportS3Method posterior::as_draws_array graph_posterior
as_draws_array.graph_posterior <- function(x, # nolint: object_name_linter.
                                           type = NULL, vars = NULL, ...) {
  check_dots_empty(...)
  check_posterior(x, "x")
  type <- check_entry_type(type, x$model$type, "edge")
  variables <- x$model$variables
  size <- length(variables)
  ends <- all_entries(size)
  rows <- listed_entries(variables, type, vars, "vars")
  check_result_size(
    3 * as.double(length(rows)) * draw_count(x$draws), "The draws in dense form",
    "Choose some variables with `vars`."
  )
  draws <- posterior_draws(x)
  values <- rbind(draws$edge_counts, draws$log_det, dense_entries(draws, type, rows, x$model$type))
  labels <- pair_labels(variables, ends[rows, , drop = FALSE], ",")
  rows_as_draws(
    values, c("edges", "log_det", paste0(type, "[", labels, "]", recycle0 = TRUE)), x$chains
  )
}

rows_as_draws <- function(values, names, chains) {
  values <- t(values)
  dim(values) <- c(nrow(values) / chains, chains, ncol(values))
  dimnames(values) <- list(NULL, NULL, names)
  posterior::as_draws_array(values)
}

#' @rdname as_draws_array.graph_posterior
#' @method as_draws graph_posterior
#' @exportS3Method posterior::as_draws graph_posterior
as_draws.graph_posterior <- function(x, ...) { # nolint: object_name_linter.
  as_draws_array.graph_posterior(x, ...)
}

# A column for each draw. `rows` count the diagonal and then all pairs.
dense_entries <- function(draws, type, rows, model_type) {
  terms <- model_terms(model_type)
  size <- nrow(draws$diagonals)
  count <- draw_count(draws)
  if (type %in% terms$inverse) {
    chunks <- split(seq_len(count), ceiling(seq_len(count) * size^2 / 2e7))
    return(do.call(cbind, lapply(chunks, function(chunk) {
      inverse_draws(subset_draws(draws, chunk), type)[rows, , drop = FALSE]
    })))
  }
  values <- if (type == terms$effect) edge_effects(draws, model_type) else draws$values
  if (type == "edge") values <- 1
  cells <- cbind(match(size + draws$pairs, rows), draw_of_edges(draws))
  is_wanted <- !is.na(cells[, 1L])
  dense <- matrix(0, length(rows), count)
  dense[cells[is_wanted, , drop = FALSE]] <- rep_len(values, nrow(cells))[is_wanted]
  dense[rows <= size, ] <- draws$diagonals[rows[rows <= size], ]
  dense
}
