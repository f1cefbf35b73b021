#' Model-averaged estimates
#'
#' Posterior means and central intervals that average over graphs, so that they carry the doubt
#' about each edge: a partial correlation is zero in every draw that lacks its edge. All are on the
#' scale of the data.
#'
#' Estimates of the matrix without zeros need the inverse of each draw. Beyond about 150 variables
#' they use an evenly spread subset of the draws, to stay within 400 MB.
#'
#' A skew-normal fit also has the types `"xi"`, `"Omega"` and `"alpha"`, as in [esn()]. Its
#' precision matrix and partial correlations are those of `Omega`, which are zero off the graph. Its
#' covariances and correlations are those of the variables themselves.
#'
#' With `tails = "t"`, the covariance matrix is the scale matrix of the t distribution, whose own
#' covariances are `nu / (nu - 2)` times as large. With `covariates`, `subject` or `lags`, every
#' matrix is of what those leave unexplained.
#'
#' @param object,fit A `graph_posterior`, from [learn_graph()].
#' @param type A string: `"partial_correlation"`, `"precision"`, `"covariance"` or `"correlation"`.
#'   `NULL` means partial correlations, or correlations for covariance graphs. `"covariates"` gives
#'   the coefficients of those, and `"temporal"` the slopes on the past.
#' @param parm A character or numeric vector of variables: only entries among these are listed.
#' @param level A number from 0 to 1: the probability of the intervals.
#' @param ... Unused; an unknown argument is an error.
#' @return
#' * `coef()`: a symmetric matrix of posterior means. Its attribute `"mcse"` holds their Monte Carlo
#'   standard errors; `coef(fit)[, ]` is the matrix alone. For `xi` and `alpha`, it is a vector.
#'   For `"covariates"`, it has a row for each term and a column for each variable; with `subject`
#'   there is no intercept. For `"temporal"`, it is an array by `from`, `to` and `lag`.
#' * `confint()`: a data frame with `from`, `to`, `estimate`, `sd`, `lower` and `upper`, for each
#'   pair, and for the diagonal of a precision or covariance matrix. Then `mcse`, `mcse_lower` and
#'   `mcse_upper` give the Monte Carlo standard errors of the estimate and of the interval's ends.
#'   Its attribute `"draws"` is the number of draws used. For `xi` and `alpha`, `variable` takes
#'   the place of `from` and `to`, and for `"covariates"`, `term` and `variable` do. `"temporal"`
#'   adds the `lag`.
#' * `nobs()`: the number of rows that were used.
#' * `node_strength()`: a data frame with `variable`, and the same columns from `estimate` on. A
#'   variable's strength is the sum of its absolute partial correlations (or correlations);
#'   [node_centrality()] has further measures. It also takes a fit with `groups`.
#' @examples
#' fit <- learn_graph(iris[101:150, 1:4])
#' round(coef(fit)[, ], 2)
#' confint(fit, type = "covariance", level = 0.9)
#' node_strength(fit)
#' @export
coef.graph_posterior <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  type <- check_estimate_type(type, object)
  if (type %in% row_types) {
    return(if (type == "temporal") temporal_array(object) else covariate_matrix(object))
  }
  entries <- summarise_entries(object, type, 0.95)
  variables <- object$model$variables
  first <- seq_along(variables)
  shaped <- function(values) {
    if (is_vector(entries$type)) {
      stats::setNames(values, variables)
    } else {
      pair_matrix(object, values[-first], values[first])
    }
  }
  structure(shaped(entries$summaries$estimate), mcse = shaped(entries$summaries$mcse))
}

#' @rdname coef.graph_posterior
#' @export
confint.graph_posterior <- function(object, parm, level = 0.95, type = NULL, ...) {
  check_dots_empty(...)
  type <- check_estimate_type(type, object)
  variables <- object$model$variables
  if (type %in% row_types) {
    table <- (if (type == "temporal") temporal_intervals else covariate_table)(object, level)
    return(if (missing(parm)) table else rows_among(table, parm, variables))
  }
  entries <- summarise_entries(object, type, level)
  ends <- all_entries(length(variables))
  rows <- listed_entries(variables, entries$type, if (!missing(parm)) parm, "parm")
  names <- list(from = variables[ends[, 1L]], to = variables[ends[, 2L]])
  table <- c(if (is_vector(entries$type)) list(variable = variables) else names, entries$summaries)
  structure(list2DF(lapply(table, `[`, rows)), draws = entries$draws)
}

row_types <- c("covariates", "temporal")

check_estimate_type <- function(type, fit) {
  check_entry_type(type, check_posterior(fit, "object")$model$type, row_types)
}

rows_among <- function(table, parm, variables) {
  chosen <- variables[select_variables(parm, "parm", variables, length(variables))]
  ends <- table[intersect(c("from", "to", "variable"), names(table))]
  table[Reduce(`&`, lapply(ends, `%in%`, chosen)), ]
}

# The diagonal, and then all pairs.
all_entries <- function(size) rbind(matrix(seq_len(size), size, 2L), all_pairs(size))

# The rows of all_entries() that a matrix of this type has among the `chosen` variables, in the
# order of the matrix read by rows.
listed_entries <- function(variables, type, chosen, arg) {
  ends <- all_entries(length(variables))
  is_pair <- ends[, 1L] != ends[, 2L]
  is_listed <- if (is_vector(type)) !is_pair else has_diagonal(type) | is_pair
  if (!is.null(chosen)) {
    chosen <- select_variables(chosen, arg, variables, length(variables))
    is_listed <- is_listed & ends[, 1L] %in% chosen & ends[, 2L] %in% chosen
  }
  rows <- which(is_listed)
  rows[order(ends[rows, 1L], ends[rows, 2L])]
}

check_has_mean <- function(model) {
  if (model$delta + (!model$prior_only) * model$df <= 2) {
    refuse(model$delta, "delta", "larger for the covariance matrix to have a mean")
  }
}

summarise_entries <- function(fit, type, level) {
  terms <- model_terms(fit$model$type)
  if (type %in% c("covariance", "Omega")) terms$check_has_mean(fit$model)
  draws <- posterior_draws(fit)
  if (type %in% c(terms$inverse, terms$vectors)) {
    draws <- spread_draws(draws, max_inverse_draws(nrow(draws$diagonals)))
    summaries <- summarise_with_errors(derived_draws(draws, type, fit$model), level)
  } else {
    if (type == terms$effect) {
      draws$values <- edge_effects(draws, fit$model$type)
      draws$diagonals[] <- 1
    }
    summaries <- with_errors(function(index) {
      batch <- subset_draws(draws, index)
      Map(c, summarise_rows(batch$diagonals, level), summarise_pairs(batch, batch$values, level))
    }, draw_count(draws))
  }
  list(summaries = summaries, draws = draw_count(draws), type = type)
}

max_inverse_draws <- function(size) floor(5e7 / choose(size + 1, 2L))

# A column for each draw, of what needs the inverse of its matrix.
derived_draws <- function(draws, type, model) {
  if (is_vector(type)) {
    vector_draws(draws, type, model)
  } else {
    model_terms(model$type)$inverse_draws(draws, type)
  }
}

summarise_with_errors <- function(x, level) {
  with_errors(function(index) {
    summarise_rows(if (length(index) < ncol(x)) x[, index, drop = FALSE] else x, level)
  }, ncol(x))
}

inverse_draws <- function(draws, type) {
  entries <- core(core_inverse_draws(draws, !has_diagonal(type), default_threads()), arg = "fit")
  size <- nrow(draws$diagonals)
  if (type == "partial_correlation") entries * rep(c(1, -1), c(size, choose(size, 2L))) else entries
}

#' @rdname coef.graph_posterior
#' @export
nobs.graph_posterior <- function(object, ...) check_posterior(object, "object")$model$n
