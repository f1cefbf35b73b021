#' Predict, simulate and plot from a maximum-likelihood fit
#'
#' These treat the fitted parameters as known. A fit from [cov_data()] knows no means, and takes
#' them to be zero. Any covariates come from `newdata`. The plot shows the sign and size of each
#' edge's partial correlation, or of its correlation for a covariance graph, whose edges are dashed
#' and have two heads.
#'
#' @param object,x A `gaussian_fit`, from [fit_concentration()], [fit_covariance()] or
#'   [select_graph()].
#' @param vars A character or numeric vector of variables. For `predict()`, those to predict, as in
#'   [predict.graph_posterior()]. For `plot()`, the only ones to show.
#' @inheritParams predict.graph_posterior
#' @inheritParams plot.ugraph
#' @return `predict()` and `simulate()` return what they do for a posterior: see
#'   [predict.graph_posterior()]. These predictions are exact, and so have no Monte Carlo errors.
#'   `plot()` invisibly returns a data frame of the edges.
#' @examples
#' fit <- select_graph(swiss)
#' plot(fit)
#' predict(fit, swiss[1:3, ], vars = "Fertility")
#' simulate(fit, n = 3, seed = 1)
#' @export
predict.gaussian_fit <- function(object, newdata, vars = NULL, level = NULL, ...) {
  check_dots_empty(...)
  check_format(object, "object")
  check_prediction_level(level)
  model <- fit_variables(object)
  x <- read_newdata(newdata, model)
  predict_from(list(object$K), model, x, row_setting(x, newdata, model), vars, level)
}

#' @rdname predict.gaussian_fit
#' @export
simulate.gaussian_fit <- function(object, nsim = 1, seed = NULL, n = NULL, ..., newdata = NULL) {
  check_dots_empty(...)
  model <- fit_variables(check_format(object, "object"))
  rows <- rows_to_simulate(n, nsim, model, newdata)
  means <- fitted_rows(rows, known_means(model)$means, model$design$slopes)
  factor <- chol(object$K)
  with_seed(seed, lapply(seq_len(nsim), function(i) {
    as_simulated_frame(normal_rows(length(rows$subject), factor) + means, model$variables)
  }))
}

#' @rdname predict.gaussian_fit
#' @export
plot.gaussian_fit <- function(x, layout = NULL, main = NULL, ..., labels = NULL,
                              node_groups = NULL, vars = NULL) {
  check_dots_empty(...)
  edges <- fitted_edges(x)
  invisible(paint_effects(
    x$graph, edges, edges$effect, graph_look(x$graph, labels, node_groups, vars), layout,
    title_or(main, paste("Fitted", x$model, "graph"))
  ))
}
