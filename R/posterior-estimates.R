#' Model-averaged estimates
#'
#' Posterior means and central intervals that average over graphs, so that they carry the doubt
#' about each edge: a partial correlation is zero in every draw that lacks its edge. All are on the
#' scale of the data.
#'
#' Covariances and correlations need the inverse of each draw. Beyond about 150 variables they use
#' an evenly spread subset of the draws, to stay within 400 MB.
#'
#' @param object,fit A `graph_posterior`, from [learn_graph()].
#' @param type A string: `"partial_correlation"`, `"precision"`, `"covariance"` or `"correlation"`.
#' @param parm A character or numeric vector of variables: only entries among these are listed.
#' @param level A number from 0 to 1: the probability of the intervals.
#' @param ... Unused; an unknown argument is an error.
#' @return
#' * `coef()`: a symmetric matrix of posterior means.
#' * `confint()`: a data frame with `from`, `to`, `estimate`, `sd`, `lower` and `upper`, for each
#'   pair, and for the diagonal of a precision or covariance matrix. Its attribute `"draws"` is the
#'   number of draws used.
#' * `node_strength()`: a data frame with `variable`, `estimate`, `sd`, `lower` and `upper`. A
#'   variable's strength is the sum of its absolute partial correlations.
#' @examples
#' fit <- learn_graph(iris[101:150, 1:4])
#' round(coef(fit), 2)
#' confint(fit, type = "covariance", level = 0.9)
#' node_strength(fit)
#' @export
coef.graph_posterior <- function(object, type = "partial_correlation", ...) {
  check_dots_empty(...)
  entries <- summarise_entries(object, type, 0.95)
  pair_matrix(object, entries$pairs$estimate, entries$diagonal$estimate)
}

#' @rdname coef.graph_posterior
#' @export
confint.graph_posterior <- function(object, parm, level = 0.95, type = "partial_correlation", ...) {
  check_dots_empty(...)
  entries <- summarise_entries(object, type, level)
  variables <- object$model$variables
  ends <- rbind(matrix(seq_along(variables), length(variables), 2L), fit_pairs(object))
  is_listed <- entries$has_diagonal | ends[, 1L] != ends[, 2L]
  if (!missing(parm)) {
    chosen <- select_variables(parm, "parm", variables, length(variables))
    is_listed <- is_listed & ends[, 1L] %in% chosen & ends[, 2L] %in% chosen
  }
  table <- c(
    list(from = variables[ends[, 1L]], to = variables[ends[, 2L]]),
    Map(c, entries$diagonal, entries$pairs)
  )
  rows <- order(ends[, 1L], ends[, 2L])
  structure(list2DF(lapply(table, `[`, rows[is_listed[rows]])), draws = entries$draws)
}

entry_types <- c("partial_correlation", "precision", "covariance", "correlation")

summarise_entries <- function(fit, type, level) {
  check_posterior(fit, "object")
  type <- check_choice(type, "type", entry_types)
  draws <- posterior_draws(fit)
  size <- nrow(draws$diagonals)
  if (type == "partial_correlation") {
    diagonal <- summarise_rows(matrix(1, size), level)
    pairs <- summarise_pairs(draws, partial_correlations(draws), level)
  } else if (type == "precision") {
    diagonal <- summarise_rows(draws$diagonals, level)
    pairs <- summarise_pairs(draws, draws$values, level)
  } else {
    draws <- spread_draws(draws, floor(5e7 / choose(size + 1, 2L)))
    all <- summarise_rows(inverse_draws(draws, type), level)
    diagonal <- lapply(all, `[`, seq_len(size))
    pairs <- lapply(all, `[`, -seq_len(size))
  }
  list(
    diagonal = diagonal, pairs = pairs, draws = draw_count(draws),
    has_diagonal = type %in% c("precision", "covariance")
  )
}

inverse_draws <- function(draws, type) {
  core(core_inverse_draws(draws, type == "correlation", default_threads()), arg = "fit")
}

#' @rdname coef.graph_posterior
#' @export
node_strength <- function(fit, level = 0.95) {
  check_posterior(fit)
  draws <- posterior_draws(fit)
  size <- nrow(draws$diagonals)
  cells <- fit_pairs(fit)[draws$pairs, ] + size * (draw_of_edges(draws) - 1L)
  strengths <- sum_by(rep(abs(partial_correlations(draws)), 2L), c(cells), length(draws$diagonals))
  data.frame(variable = fit$model$variables, summarise_rows(matrix(strengths, size), level))
}

#' Draws for the posterior package
#'
#' Converts a fit's draws, so that the summaries and plots of the posterior and bayesplot packages
#' apply. Where the exact correction gave weights, the draws are resampled by them within each
#' chain, so they need no weights afterwards.
#'
#' @param x A `graph_posterior`, from [learn_graph()].
#' @param type A string: `"partial_correlation"`, `"precision"`, `"covariance"`, `"correlation"`, or
#'   `"edge"` for the indicators of the edges.
#' @param vars A character or numeric vector of variables, or `NULL` for all: only entries among
#'   these are converted.
#' @param ... Unused; an unknown argument is an error.
#' @return A `draws_array` with the number of `edges`, the `log_det` of the precision matrix, and
#'   entries with names such as `precision[Girth,Volume]`.
#' @examples
#' draws <- posterior::as_draws_array(learn_graph(trees))
#' posterior::summarise_draws(draws, "mean", "sd", "rhat")
#' @exportS3Method posterior::as_draws_array
as_draws_array.graph_posterior <- function(x, # nolint: object_name_linter.
                                           type = "partial_correlation", vars = NULL, ...) {
  check_dots_empty(...)
  check_posterior(x, "x")
  type <- check_choice(type, "type", c(entry_types, "edge"))
  variables <- x$model$variables
  size <- length(variables)
  chosen <- seq_len(size)
  if (!is.null(vars)) chosen <- select_variables(vars, "vars", variables, size)
  ends <- rbind(matrix(seq_len(size), size, 2L), fit_pairs(x))
  has_diagonal <- type %in% c("precision", "covariance")
  rows <- which(
    ends[, 1L] %in% chosen & ends[, 2L] %in% chosen & (has_diagonal | ends[, 1L] != ends[, 2L])
  )
  check_result_size(
    3 * as.double(length(rows)) * draw_count(x$draws), "The draws in dense form",
    "Choose some variables with `vars`."
  )
  draws <- posterior_draws(x)
  values <- cbind(draws$edge_counts, draws$log_det, t(dense_entries(draws, type, rows)))
  labels <- pair_labels(variables, ends[rows, , drop = FALSE], ",")
  names <- c("edges", "log_det", paste0(type, "[", labels, "]", recycle0 = TRUE))
  dim(values) <- c(nrow(values) / x$chains, x$chains, ncol(values))
  dimnames(values) <- list(NULL, NULL, names)
  posterior::as_draws_array(values)
}

#' @exportS3Method posterior::as_draws
as_draws.graph_posterior <- function(x, ...) { # nolint: object_name_linter.
  as_draws_array.graph_posterior(x, ...)
}

# A column for each draw. `rows` count the diagonal and then all pairs.
dense_entries <- function(draws, type, rows) {
  size <- nrow(draws$diagonals)
  count <- draw_count(draws)
  if (type %in% c("covariance", "correlation")) {
    chunks <- split(seq_len(count), ceiling(seq_len(count) * size^2 / 2e7))
    return(do.call(cbind, lapply(chunks, function(chunk) {
      inverse_draws(subset_draws(draws, chunk), type)[rows, , drop = FALSE]
    })))
  }
  values <- switch(type, precision = draws$values, edge = 1, partial_correlations(draws))
  cells <- cbind(match(size + draws$pairs, rows), draw_of_edges(draws))
  is_wanted <- !is.na(cells[, 1L])
  dense <- matrix(0, length(rows), count)
  dense[cells[is_wanted, , drop = FALSE]] <- rep_len(values, nrow(cells))[is_wanted]
  dense[rows <= size, ] <- draws$diagonals[rows[rows <= size], ]
  dense
}
