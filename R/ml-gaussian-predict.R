#' Predict, simulate and plot from a maximum-likelihood fit
#'
#' These treat the fitted parameters as known, and otherwise work as
#' [for a posterior][predict.graph_posterior]. The plot shows the sign and size of each edge.
#'
#' @param object,x A `gaussian_fit`, as from [fit_concentration()].
#' @param vars A character or numeric vector of variables. For `predict()`, those to predict, as in
#'   [predict.graph_posterior()]. For `plot()`, the only ones to show.
#' @inheritParams predict.graph_posterior
#' @inheritParams plot.ugraph
#' @return `predict()` and `simulate()` return what they do for a posterior, without Monte Carlo
#'   errors. `plot()` invisibly returns a data frame of the edges.
#' @examples
#' fit <- select_graph(swiss)
#' plot(fit)
#' predict(fit, swiss[1:3, ], vars = "Fertility")
#' simulate(fit, n = 3, seed = 1)
#' @export
predict.gaussian_fit <- function(object, newdata, vars = NULL, level = NULL, ...) {
  check_dots_empty(...)
  spec <- fit_spec(object)
  setting <- new_setting(spec, newdata, vars, level)
  check_origin(setting$x, spec, diag(object$sample$S))
  shown_prediction(predict_normal(setting, list(object$K), is_sampled = FALSE), setting)
}

#' @rdname predict.gaussian_fit
#' @export
simulate.gaussian_fit <- function(object, nsim = 1, seed = NULL, n = NULL, ..., newdata = NULL) {
  check_dots_empty(...)
  spec <- fit_spec(object)
  rows <- rows_to_simulate(n, nsim, spec, newdata)
  means <- fitted_rows(rows, known_means(spec)$means, spec$parts$means$slopes)
  factor <- chol(object$K)
  as_simulated(seed, lapply(seq_len(nsim), function(i) {
    as_simulated_frame(normal_rows(length(rows$subject), factor) + means, spec$variables)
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
    main %||% paste("Fitted", x$model, "graph")
  ))
}
