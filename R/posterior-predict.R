#' Predict and simulate from a posterior over graphs
#'
#' `predict()` gives the conditional distribution of some variables given the others, averaged over
#' up to 1,000 draws of the graph and its parameters (fewer beyond 200 variables). `simulate()`
#' makes new data sets, each from one draw. A fit from [cov_data()] knows no means, and takes them
#' to be zero.
#'
#' Columns that were treated by rank are simulated with their observed margins, and cannot be
#' predicted. A skew-normal fit uses skew-normal distributions, so its predictions are not linear in
#' what is given, and their intervals are not symmetric.
#'
#' @param object A `graph_posterior`, from [learn_graph()].
#' @param newdata A data frame or numeric matrix with some or all of the fit's variables. A value
#'   that is `NA` is not conditioned on, and other columns are ignored.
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
#'   of `nsim` data frames.
#' @examples
#' fit <- learn_graph(log(trees))
#' new_trees <- log(data.frame(Girth = c(10, 18), Height = c(70, 80)))
#' predict(fit, new_trees, level = 0.9)
#' simulate(fit, n = 3, seed = 1)
#' @export
predict.graph_posterior <- function(object, newdata, vars = NULL, level = NULL, ...) {
  check_dots_empty(...)
  check_posterior(object, "object")
  model <- object$model
  if (any(model$latent$ranked)) {
    abort(
      "argument", "predict() needs Gaussian columns, and the fit treated ",
      list_of(model$variables[model$latent$ranked]),
      " by rank. To predict such values, fit with them as NA ",
      "and use imputations()."
    )
  }
  draws <- spread_draws(posterior_draws(object), min(1000, floor(4e7 / length(model$variables)^2)))
  model_terms(model$type)$predict(draws, model, newdata, vars, level)
}

predict_gaussian <- function(draws, model, newdata, vars, level) {
  precisions <- map_matrices(draws, function(x) model_terms(model$type)$as_precision(x))
  predict_from(precisions, model, newdata, vars, level, 1 + 1 / model$n, is_sampled = TRUE)
}

#' @rdname predict.graph_posterior
#' @export
simulate.graph_posterior <- function(object, nsim = 1, seed = NULL, n = NULL, ...) {
  check_dots_empty(...)
  check_posterior(object, "object")
  model <- object$model
  n <- simulated_rows(n, nsim, model)
  draws <- posterior_draws(object)
  with_seed(seed, {
    chosen <- subset_draws(draws, sample.int(draw_count(draws), nsim, replace = TRUE))
    model_terms(model$type)$simulate(chosen, model, n)
  })
}

simulate_gaussian <- function(draws, model, n) {
  map_matrices(draws, function(x) {
    factor <- chol(model_terms(model$type)$as_precision(x))
    centre <- model_means(model)
    if (!is.null(model$means)) centre <- centre + drop(normal_rows(1L, factor)) / sqrt(model$n)
    with_observed_margins(simulated_frame(n, factor, centre, model$variables), model$latent)
  })
}
