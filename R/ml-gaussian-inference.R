#' Inference from a maximum-likelihood fit
#'
#' The parameters are the entries on the diagonal and the edges of the precision matrix, for
#' [fit_concentration()], or of the covariance matrix, for [fit_covariance()]. Standard errors come
#' from the expected information, for up to 5,000 parameters. They grow with the rows' kurtosis and
#' their [design effect][wishgraph-choices], and tests and intervals allow for few rows too. These
#' hold their levels from about twice as many rows as variables. With `correct = FALSE` in the fit,
#' they are the textbook's. None takes account of any search for the graph.
#'
#' @param object A `gaussian_fit`.
#' @param type `NULL` for the vector of parameters, or a string for a whole matrix:
#'   `"partial_correlation"`, `"precision"`, `"covariance"` or `"correlation"`. `"covariates"`
#'   gives the coefficients of those, with a column for each variable; `confint()` takes that type
#'   too, and then uses t quantiles, as for [lm()].
#' @param parm A character or numeric vector: the names or numbers of some parameters.
#' @param level A number from 0 to 1: the coverage of the intervals.
#' @param ... For `anova()`, further fits to the same data: of the same model on nested graphs, or
#'   from [fit_skew_normal()]. Otherwise unused; an unknown argument is an error.
#' @return
#' * `coef()`, `vcov()` and `confint()`: the parameters, with names such as `"a:b"`, their
#'   covariance matrix, and intervals. Those of the diagonal are formed on the log scale.
#' * `logLik()`: the log-likelihood, whose degrees of freedom count the means too.
#' * `deviance()`: twice the log-likelihood lost against the complete graph, on `df.residual()`
#'   degrees of freedom. It is `Inf` if the data are singular.
#' * `anova()`: a table of deviance tests, against the complete graph if there is one fit. The
#'   `Deviance` is the plain one, and its p-value is corrected.
#' * `summary()`: a list whose `edges` has a row for each edge, with the `estimate`, `se`, `z`,
#'   and the `effect`, which is the partial or plain correlation. The `p_value` is that of a t test
#'   of the effect.
#' * `nobs()`: the number of rows that were used.
#' * [ugraph()]: the graph.
#' @seealso [predict.gaussian_fit()], [plot.gaussian_fit()]
#' @examples
#' fit <- fit_concentration(cov_data(anxiety, n = 684), cbind(c(1, 1, 2, 3), c(2, 3, 4, 4)))
#' summary(fit)
#' anova(fit)
#' @order 1
#' @export
summary.gaussian_fit <- function(object, ...) {
  check_dots_empty(...)
  new_object(
    "summary.gaussian_fit",
    description = describe_gaussian_fit(object),
    terms = family_terms(object$model)[c("matrix", "effect_label")],
    edges = tested_edges(object, vcov(object))
  )
}

# The test of each edge, from the `covariances` of the parameters.
tested_edges <- function(fit, covariances) {
  edges <- fitted_edges(fit)
  edges$se <- unname(sqrt(diag(covariances)))[-seq_len(fit$graph$size)]
  edges$z <- edges$estimate / edges$se
  df <- entry_df(fit)[-seq_len(fit$graph$size)]
  t <- edges$z
  if (is_corrected(fit$sample)) {
    # On a decomposable graph, this is the exact test of a partial correlation.
    errors <- effect_errors(fit, edges$effect, covariances) * error_widening(fit$sample, df)
    t <- edges$effect * sqrt(1 - edges$effect^2) / errors
  }
  edges$p_value <- 2 * stats::pt(-abs(t), df)
  edges[c("from", "to", "estimate", "se", "z", "p_value", "effect")]
}

#' @rdname wishgraph-printing
#' @export
print.summary.gaussian_fit <- function(x, ...) {
  say_lines(x$description)
  if (nrow(x$edges) > 0L) {
    cat("\n")
    say(
      "Entries of the ", x$terms$matrix, " matrix; the effect is the ",
      tolower(x$terms$effect_label), ":"
    )
    print_top(x$edges, 50L, "$edges", function(top) format(top, digits = 3L))
  }
  invisible(x)
}

#' @rdname wishgraph-printing
#' @export
print.gaussian_fit <- function(x, ...) {
  say_lines(describe_gaussian_fit(x))
  say("Edges: ", toString(x$graph))
  invisible(x)
}

describe_gaussian_fit <- function(fit) {
  test <- anova(fit)[1L, ]
  c(
    fit_heading(fit, fit$model),
    likelihood_text(fit),
    if (is.finite(test$Deviance)) {
      sprintf(
        "Deviance %.3f on %s of freedom%s", test$Deviance, count_of(test$Df, "degree"),
        if (test$Df > 0) sprintf(", p = %.3g", test[["Pr(>Chi)"]]) else ""
      )
    } else {
      "No deviance: the data are singular, so the complete graph has no fit"
    },
    if (isTRUE(fit$multimodal)) "The likelihood has several local maxima: this is the best found",
    if (!fit$converged) "NOT CONVERGED"
  )
}

fitted_edges <- function(fit) {
  ends <- fit$graph$edges
  terms <- family_terms(fit$model)
  pair_table(
    fit$graph, ends,
    estimate = fit[[terms$field]][ends], effect = coef(fit, terms$effect)[ends]
  )
}

#' @rdname summary.gaussian_fit
#' @export
coef.gaussian_fit <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  upgraded(object, "object")
  if (is.null(type)) {
    entries <- free_entries(object$graph)
    values <- object[[family_terms(object$model)$field]][entries]
    return(stats::setNames(values, pair_labels(object$graph$names, entries, ":")))
  }
  type <- check_entry_type(type, object$model, "covariates")
  switch(type,
    covariates = fitted_coefficients(fit_spec(object))$estimate,
    precision = object$K,
    covariance = object$Sigma,
    correlation = stats::cov2cor(object$Sigma),
    partial_correlation = 2 * diag(nrow(object$K)) - stats::cov2cor(object$K)
  )
}

# In both models the information is the Isserlis matrix of the inverse of the parameter matrix, with
# the rows and columns of the diagonal entries halved.
#' @rdname summary.gaussian_fit
#' @export
vcov.gaussian_fit <- function(object, ...) {
  check_dots_empty(...)
  graph <- object$graph
  if (graph$size + nrow(graph$edges) > 5000L) {
    abort("limit", "Standard errors are limited to 5,000 vertices and edges together.")
  }
  inverse <- object[[family_terms(object$model)$inverse_field]]
  entries <- free_entries(graph)
  roots <- sqrt(diag(inverse))
  units <- (1 + (entries[, 1L] == entries[, 2L])) / roots[entries[, 1L]] / roots[entries[, 2L]]
  information <- core(core_isserlis(stats::cov2cor(inverse), graph))
  result <- core(core_inverse(information), arg = "data") * tcrossprod(units) / nobs(object)
  estimates <- coef(object)
  kurtosis <- object$tails$kurtosis %||% 1
  own <- pmax(rep_len(object$tails$variances %||% 1, graph$size) - (kurtosis - 1) / 2, kurtosis)
  own <- c(own, pair_factors(object$tails, graph$edges, graph$size))
  # Long tails also make the scale of the whole matrix less certain.
  result <- result * tcrossprod(sqrt(own)) + (kurtosis - 1) * tcrossprod(estimates) / nobs(object)
  with_names(result * sample_effect(object$sample), names(estimates))
}

#' @rdname summary.gaussian_fit
#' @export
confint.gaussian_fit <- function(object, parm, level = 0.95, ..., type = NULL) {
  check_dots_empty(...)
  if (is.null(type)) {
    intervals <- if (is_corrected(object$sample)) corrected_intervals else wald_intervals
    return(intervals(object, parm, level))
  }
  check_choice(type, "type", "covariates")
  covariate_intervals(object, parm, level)
}

# A variance is too small by the rows that its regression has used, and so a precision too large.
corrected_intervals <- function(fit, parm, level) {
  level <- check_probability(level, "level")
  estimates <- coef(fit)
  df <- entry_df(fit)
  widening <- error_widening(fit$sample, df)
  reach <- outer(sqrt(diag(vcov(fit))) * widening * stats::qt((1 + level) / 2, df), c(-1, 1))
  is_precision <- family_terms(fit$model)$matrix == "precision"
  bias <- if (is_precision) 1 / widening^2 else fit$sample$n / fit$sample$df
  is_diagonal <- seq_along(estimates) <= fit$graph$size
  # A covariance that is too small by luck has too small an error as well.
  ends <- bias * (estimates + reach * if (is_precision) 1 else widening)
  ends[is_diagonal, ] <- (bias * estimates * exp(reach / estimates))[is_diagonal, ]
  listed_intervals(ends, names(estimates), parm, level)
}

#' @rdname summary.gaussian_fit
#' @export
logLik.gaussian_fit <- function(object, ...) {
  check_dots_empty(...)
  as_log_lik(object, (2L + covariate_count(fit_spec(object))) * object$graph$size +
    nrow(object$graph$edges))
}

#' @rdname summary.gaussian_fit
#' @export
nobs.gaussian_fit <- function(object, ...) object$sample$n

#' @rdname summary.gaussian_fit
#' @export
deviance.gaussian_fit <- function(object, ...) {
  check_dots_empty(...)
  S <- object$sample$S
  if (!is_definite(stats::cov2cor(S), 1e-13 * nrow(S))) {
    return(Inf)
  }
  saturated <- log_likelihood(core_log_determinant(S) + nrow(S), object$sample)
  max(2 * (saturated - object$log_likelihood), 0)
}

#' @rdname summary.gaussian_fit
#' @export
df.residual.gaussian_fit <- function(object, ...) {
  check_dots_empty(...)
  missing_edge_count(object$graph)
}

# As for lm(): the variances lose the degrees of freedom of the covariates, and the quantiles are t.
covariate_intervals <- function(fit, parm, level) {
  spec <- fit_spec(fit)
  fitted <- fitted_coefficients(spec)
  df <- effective_df(fit$sample)
  errors <- outer(fitted$units, sqrt(diag(fit$Sigma) * spec$n / df))
  tails <- (1 + c(-1, 1) * check_probability(level, "level")) / 2
  intervals <- c(fitted$estimate) + outer(c(errors), stats::qt(tails, df))
  names <- paste0(spec$variables[col(errors)], ":", rownames(fitted$estimate)[row(errors)])
  listed_intervals(intervals, names, parm, level)
}

# As confint() gives them: labelled, and only those that `parm` chooses.
listed_intervals <- function(intervals, names, parm, level) {
  percents <- format(100 * (1 + c(-1, 1) * level) / 2, trim = TRUE, scientific = FALSE, digits = 3L)
  dimnames(intervals) <- list(names, paste(percents, "%"))
  if (missing(parm)) {
    return(intervals)
  }
  intervals[select_variables(parm, "parm", rownames(intervals), nrow(intervals)), , drop = FALSE]
}
