#' Predict, simulate and plot from a skew-normal fit
#'
#' These treat the fitted parameters as known, and otherwise work as
#' [for a skew-normal posterior][predict.graph_posterior].
#'
#' @param object,x A `skew_normal_fit`.
#' @inheritParams predict.graph_posterior
#' @inheritParams plot.ugraph
#' @param newdata A data frame or numeric matrix with any covariates, and some or all of the
#'   variables. A value that is `NA` is not conditioned on, and other columns are ignored.
#' @param n A whole number: the rows of each data set. With covariates, it must be that of the data.
#' @param type A string.
#'   * `"network"`: the graph, with the partial correlations of `Omega` and the skewed clique.
#'   * `"qq"`: each variable's normal scores under the fit, and under the Gaussian fit for
#'     comparison. A good fit follows the line.
#'   * `"residuals"`: each variable's residuals, with both fitted densities.
#'   * `"contour"`: the fitted density of two variables, over their residuals plus the mean.
#' @param vars A character or numeric vector of variables. For `predict()`, those to predict, as in
#'   [predict.graph_posterior()]. For `plot()`, those to show: by default the skewed clique and then
#'   others, up to 9, or 2 for contours.
#' @return `predict()` and `simulate()` return what they do for a posterior. `fitted()` returns the
#'   matrix of means, and `residuals()` the data less those. `plot()` invisibly returns its numbers.
#' @examples
#' fit <- fit_skew_normal(airquality[c("Wind", "Temp")])
#' predict(fit, data.frame(Wind = c(5, 15)), level = 0.9)
#' plot(fit, "qq")
#' @order 1
#' @export
predict.skew_normal_fit <- function(object, newdata, vars = NULL, level = NULL, ...) {
  check_dots_empty(...)
  setting <- new_setting(fit_spec(object), newdata, vars, level)
  d <- object$distribution
  offsets <- location_offsets(object, setting$rows$basis)
  setting$locations <- unname(offsets) + rep(d$xi, each = nrow(offsets))
  predict_rows <- function(count, unknown, given, rows) {
    parts <- conditional_parts(d, unknown, given)
    free <- new_esn(numeric(length(unknown)), parts$Omega, parts$alpha, 0)
    lapply(seq_len(count), function(k) {
      summarise_skewed(parts$shifts[, k], marginal(free, k), parts$taus, level)
    })
  }
  shown_prediction(predict_by_pattern(setting, predict_rows, is_sampled = FALSE), setting)
}

# One skew-normal variable, with the scale and shape of `d` and a location and tau for each row.
summarise_skewed <- function(locations, d, taus, level) {
  scale <- sqrt(d$Omega[1L])
  delta <- unname(d$alpha / sqrt(1 + d$alpha^2))
  hidden <- core_truncated_cumulants(taus)
  centre <- delta * hidden[, 1L]
  spread <- sqrt(1 / (1 + unname(d$alpha)^2) + delta^2 * hidden[, 2L])
  quantile <- function(probability) {
    low <- centre - 40 * spread
    high <- centre + 40 * spread
    for (halving in seq_len(30L)) {
      middle <- (low + high) / 2
      is_below <- log_skew_cdf(middle, d$alpha, taus) < log(probability)
      low[is_below] <- middle[is_below]
      high[!is_below] <- middle[!is_below]
    }
    locations + scale * (low + high) / 2
  }
  result <- list(estimate = locations + scale * centre, sd = scale * spread)
  if (is.null(level)) {
    result
  } else {
    c(result, list(lower = quantile((1 - level) / 2), upper = quantile((1 + level) / 2)))
  }
}

# The location of each row with this `basis`, less that of the fit's distribution.
location_offsets <- function(fit, basis = fit$problem$basis[, -1L, drop = FALSE]) {
  basis %*% backsolve(fit$problem$to_coefficients, fit$coefficients)[-1L, , drop = FALSE]
}

#' @rdname predict.skew_normal_fit
#' @export
fitted.skew_normal_fit <- function(object, ...) {
  check_dots_empty(...)
  means <- location_offsets(object) + rep(mean(object$distribution), each = nobs(object))
  structure(means, dimnames = list(NULL, object$graph$names))
}

#' @rdname predict.skew_normal_fit
#' @export
residuals.skew_normal_fit <- function(object, ...) responses(object$problem) - fitted(object, ...)

#' @rdname predict.skew_normal_fit
#' @export
simulate.skew_normal_fit <- function(object, nsim = 1, seed = NULL, n = NULL, ...) {
  check_dots_empty(...)
  spec <- fit_spec(object)
  n <- simulated_count(n %||% spec$n, nsim, spec)
  if (has_covariates(spec) && n != spec$n) refuse(n, "n", paste(spec$n, "with covariates"))
  offsets <- if (has_covariates(spec)) location_offsets(object) else 0
  as_simulated(seed, lapply(seq_len(nsim), function(i) {
    as_simulated_frame(resn(n, object$distribution) + offsets, spec$variables)
  }))
}
