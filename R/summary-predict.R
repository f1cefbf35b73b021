#' Predict and simulate from a posterior over graphs
#'
#' `predict()` gives the conditional distribution of some variables given the others, averaged over
#' up to 1,000 draws of the graph and its parameters (fewer beyond 200 variables). `simulate()`
#' makes new data sets, each from one draw. A fit to [cov_data()] without `means` takes them to be
#' zero. `predict()` refuses it if `newdata` is far from that, or if it was given only correlations.
#'
#' A skew-normal fit uses skew-normal distributions, so its predictions are not linear in what is
#' given, and their intervals are not symmetric. With `tails = "t"`, intervals are wider for a row
#' whose given values are far out.
#'
#' @section Covariates, subjects and lags:
#' `newdata` must have the fit's covariates, and its `subject` column, with subjects that the fit
#' knows. With `lags`, it must also have any `time` column, and each row is predicted given the rows
#' of `newdata` before it. A row without a complete past there gets `NA`. To forecast one step, add
#' a row of `NA` to the series.
#'
#' `simulate()` makes a row for each row of `newdata`, or else for each that the fit used. With lags
#' alone, it makes one unbroken series of `n` rows.
#'
#' @section Ordinal and binary columns:
#' Numbers whose margin was [chosen from the data][wishgraph-choices] are predicted as numbers. Any
#' other ranked variable with up to 20 levels
#' is predicted by the probability of each, in columns with
#' names such as `smoker=yes`. Those have no intervals. One with more levels is predicted, and every
#' one is simulated, through its observed margin. The thresholds between levels are taken as known.
#' Where a fit has ranked columns, predictions use random numbers. With `lags`, a ranked value in
#' the past stands at the centre of its level.
#'
#' @param object A `graph_posterior`, from [learn_graph()].
#' @param newdata A data frame or numeric matrix with some or all of the fit's variables. A value
#'   that is `NA` is not conditioned on, and columns that the fit did not use are ignored. For
#'   `simulate()`, `NULL` or a data frame of covariates, subjects and times.
#' @param vars A character or numeric vector: the variables to predict, whose values in `newdata`
#'   are ignored. `NULL` means those that `newdata` lacks; if it lacks none, each variable is
#'   predicted from all the others.
#' @param level `NULL`, or a number between 0 and 1: the probability of prediction intervals.
#' @param nsim A whole number of data sets.
#' @param n A whole number: the rows of each data set, by default as many as the fit had.
#' @inheritParams rgwishart
#' @return `predict()` returns a matrix of predictive means, with a row for each row of `newdata`
#'   and a column for each predicted variable. Its attribute `"mcse"` holds their Monte Carlo
#'   standard errors. With `level`, it returns a list of such matrices: `estimate`, `sd`, `lower`
#'   and `upper`, and the errors `mcse`, `mcse_lower` and `mcse_upper`. `simulate()` returns a list
#'   of `nsim` data frames of the variables.
#' @examples
#' fit <- learn_graph(log(trees))
#' predict(fit, log(data.frame(Girth = c(10, 18), Height = c(70, 80))), level = 0.9)
#' simulate(fit, n = 3, seed = 1)
#' @export
predict.graph_posterior <- function(object, newdata, vars = NULL, level = NULL, ...) {
  check_dots_empty(...)
  fit <- check_posterior(object, "object")
  spec <- fit$spec
  check_not_wide(spec, "predict()")
  draws <- spread_draws(posterior_draws(fit), min(1000, floor(4e7 / length(spec$variables)^2)))
  setting <- new_setting(spec, newdata, vars, level, fit, draws)
  check_origin(setting$x, spec, diag(spec$scatter) * design_effect_of(spec) / spec$n)
  shown_prediction(setting$predict(setting, row_precisions(draws, fit)), setting)
}

#' @rdname predict.graph_posterior
#' @export
simulate.graph_posterior <- function(object, nsim = 1, seed = NULL, n = NULL, ..., newdata = NULL) {
  check_dots_empty(...)
  fit <- check_posterior(object, "object")
  spec <- fit$spec
  check_not_wide(spec, "simulate()")
  rows <- rows_to_simulate(n, nsim, spec, newdata)
  draws <- posterior_draws(fit)
  simulators <- each_part("simulator", spec, spec, fit, rows)
  as_simulated(seed, lapply(sample.int(draw_count(draws), nsim, replace = TRUE), function(d) {
    draw <- subset_draws(draws, d)
    factor <- chol(row_precisions(draw, fit)[[1L]])
    generate <- Reduce(
      function(simulator, inner) function(n) simulator(inner, n, draw, factor), simulators,
      function(n) simulated_innovations(n, draw, factor, spec),
      right = TRUE
    )
    as_simulated_frame(generate(length(rows$subject)), spec$variables)
  }))
}

row_precisions <- function(draws, fit) {
  through_parts("whole_precisions", fit$spec, precision_draws(draws, fit$spec), fit)
}
