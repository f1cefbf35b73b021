#' Model-averaged estimates
#'
#' Posterior means and central intervals that average over graphs, so that they carry the doubt
#' about each edge: a partial correlation is zero in every draw that lacks its edge. All are on the
#' scale of the data, [whatever margins were chosen][wishgraph-choices].
#' Beyond about 150 variables, the matrix without zeros comes from a subset of
#' the draws.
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
#'   the coefficients of those, and `"temporal"` the slopes on the past. For `coef()`,
#'   `"loadings"` gives those of any [hidden factors][wishgraph-biology], with a column for each.
#' @param parm A character or numeric vector of variables: only entries among these are listed.
#' @inheritParams node_centrality
#' @inheritParams edge_probs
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
#' * `node_strength()`: a data frame with `variable`, and the same columns from `estimate` on, for
#'   the `"strength"` of [node_centrality()]. It also takes a fit with `groups`.
#' @examples
#' fit <- learn_graph(iris[101:150, 1:4])
#' round(coef(fit)[, ], 2)
#' confint(fit, type = "covariance", level = 0.9)
#' node_strength(fit)
#' @export
coef.graph_posterior <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  fit <- check_posterior(object, "object")
  others <- offered_by_parts("estimates")
  type <- check_entry_type(type, fit$spec$family, names(others))
  if (type %in% names(others)) {
    own <- others[[type]]
    point <- own$point %||% function(fit) own$coef(own$intervals(fit, posterior_draws(fit), 0.95))
    return(point(fit))
  }
  summaries <- summarise_entries(fit, type, 0.95)
  first <- seq_along(fit$spec$variables)
  shaped <- function(values) {
    if (is_vector(type)) {
      stats::setNames(values, fit$spec$variables)
    } else {
      pair_matrix(fit, values[-first], values[first])
    }
  }
  structure(shaped(summaries$estimate), mcse = shaped(summaries$mcse))
}

#' @rdname coef.graph_posterior
#' @export
confint.graph_posterior <- function(object, parm, level = 0.95, type = NULL, ...) {
  check_dots_empty(...)
  fit <- check_posterior(object, "object")
  others <- offered_by_parts("estimates")
  type <- check_entry_type(type, fit$spec$family, names(others))
  variables <- fit$spec$variables
  if (type %in% names(others)) {
    table <- others[[type]]$intervals(fit, posterior_draws(fit), level)
    return(if (missing(parm)) table else rows_among(table, parm, variables))
  }
  summaries <- summarise_entries(fit, type, level)
  ends <- fit_entries(fit)
  rows <- listed_entries(fit, type, if (!missing(parm)) parm, "parm")
  names <- list(from = variables[ends[, 1L]], to = variables[ends[, 2L]])
  table <- c(if (is_vector(type)) list(variable = variables) else names, summaries)
  structure(list2DF(lapply(table, `[`, rows)), draws = attr(summaries, "draws"))
}

rows_among <- function(table, parm, variables) {
  chosen <- variables[select_variables(parm, "parm", variables, length(variables))]
  ends <- table[intersect(c("from", "to", "variable"), names(table))]
  table[Reduce(`&`, lapply(ends, `%in%`, chosen)), ]
}

# The rows of fit_entries() that a matrix of this type has among the `chosen` variables, in the
# order of the matrix read by rows.
listed_entries <- function(fit, type, chosen, arg) {
  variables <- fit$spec$variables
  ends <- fit_entries(fit)
  is_pair <- ends[, 1L] != ends[, 2L]
  is_listed <- if (is_vector(type)) !is_pair else has_diagonal(type) | is_pair
  if (!is.null(chosen)) {
    chosen <- select_variables(chosen, arg, variables, length(variables))
    is_listed <- is_listed & ends[, 1L] %in% chosen & ends[, 2L] %in% chosen
  }
  rows <- which(is_listed)
  rows[order(ends[rows, 1L], ends[rows, 2L])]
}

# Under a flat prior, a variance has a mean from 4 values on. Without data, it is held at that of
# the sample.
check_has_mean <- function(spec) {
  if (family_terms(spec$family)$has_scale) {
    if (spec$prior$delta + (!spec$prior_only) * spec$df <= 2) {
      refuse(spec$prior$delta, "delta", "larger for the covariance matrix to have a mean")
    }
    return(invisible())
  }
  is_short <- if (has_cells(spec)) colSums(!is.na(spec$values)) <= 3 else spec$df <= 2
  is_short <- is_short & !is_ranked(spec) & !spec$prior_only
  if (any(is_short)) {
    abort(
      "argument", "The variance of ", list_of(spec$variables[is_short]), " has no posterior ",
      "mean, since that needs 4 values. Use `type = \"correlation\"`."
    )
  }
}

summarise_entries <- function(fit, type, level) {
  terms <- family_terms(fit$spec$family)
  if (type %in% c("covariance", "Omega")) check_has_mean(fit$spec)
  draws <- posterior_draws(fit)
  if (is_derived_type(type, fit$spec)) {
    draws <- spread_draws(draws, max(max_inverse_draws(nrow(draws$diagonals)), 1))
    summaries <- summarise_with_errors(derived_draws(draws, type, fit$spec), level)
  } else {
    if (type == terms$effect) {
      draws$values <- edge_effects(draws, fit$spec$family)
      draws$diagonals[] <- 1
    }
    summaries <- with_errors(function(index) {
      batch <- subset_draws(draws, index)
      pairs <- summarise_pairs(fit, batch, batch$values, level)
      Map(c, summarise_rows(batch$diagonals, level), pairs)
    }, draw_count(draws))
  }
  structure(summaries, draws = draw_count(draws))
}

#' @rdname coef.graph_posterior
#' @export
nobs.graph_posterior <- function(object, ...) check_posterior(object, "object")$spec$n
