# Maximum-likelihood fits as matrices, igraph graphs and tables.

#' @rdname as.matrix.graph_posterior
#' @export
as.matrix.gaussian_fit <- function(x, ...) {
  check_dots_empty(...)
  graph <- upgraded(x, "x")$graph
  symmetric_matrix(numeric(graph$size), graph$edges, fitted_effects(x), graph$names)
}

#' @rdname as.matrix.graph_posterior
#' @export
as.matrix.skew_normal_fit <- as.matrix.gaussian_fit

fitted_effects <- function(fit) {
  if (inherits(fit, "gaussian_fit")) fitted_edges(fit)$effect else skew_effects(fit)
}

#' @rdname as.matrix.graph_posterior
#' @method as.igraph gaussian_fit
#' @exportS3Method igraph::as.igraph gaussian_fit
as.igraph.gaussian_fit <- function(x, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  with_edge_values(upgraded(x, "x")$graph, list(weight = fitted_effects(x)))
}

#' @rdname as.matrix.graph_posterior
#' @method as.igraph skew_normal_fit
#' @exportS3Method igraph::as.igraph skew_normal_fit
as.igraph.skew_normal_fit <- as.igraph.gaussian_fit # nolint: object_name_linter.

#' @rdname as.matrix.graph_posterior
#' @export
as.data.frame.gaussian_fit <- function(x, row.names = NULL, # nolint: object_name_linter.
                                       optional = FALSE, ...) {
  check_frame_dots(...)
  if (inherits(upgraded(x, "x"), "gaussian_fit")) summary(x)$edges else skew_edge_tests(x)
}

#' @rdname as.matrix.graph_posterior
#' @export
as.data.frame.skew_normal_fit <- as.data.frame.gaussian_fit

# nolint start: object_name_linter.

#' @rdname as.matrix.graph_posterior
#' @exportS3Method generics::tidy
tidy.gaussian_fit <- function(x, conf.int = TRUE, conf.level = 0.95, ...) {
  check_tidy_dots(...)
  level <- check_probability(conf.level, "conf.level")
  covariances <- vcov(upgraded(x, "x"))
  edges <- tested_edges(x, covariances)
  edges$z <- edges$z * family_terms(x$model)$effect_sign
  edges$estimate <- edges$effect
  edges$se <- effect_errors(x, edges$effect, covariances)
  # On Fisher's scale, which keeps the interval within -1 and 1.
  df <- entry_df(x)[-seq_len(x$graph$size)]
  reach <- stats::qt((1 + level) / 2, df) * error_widening(x$sample, df) * edges$se /
    (1 - edges$effect^2)
  edges$lower <- tanh(atanh(edges$effect) - reach)
  edges$upper <- tanh(atanh(edges$effect) + reach)
  as_tidy(edges[names(edges) != "effect"], conf.int)
}

#' @rdname as.matrix.graph_posterior
#' @exportS3Method generics::tidy
tidy.skew_normal_fit <- function(x, conf.int = FALSE, conf.level = 0.95, ...) {
  check_tidy_dots(...)
  check_probability(conf.level, "conf.level")
  edges <- as.data.frame(x)
  names(edges)[names(edges) == "effect"] <- "estimate"
  edges$lower <- edges$upper <- NA * edges$estimate
  as_tidy(edges, conf.int)
}

# nolint end

# The standard errors of a Gaussian fit's `effects`, by the delta method.
effect_errors <- function(fit, effects, covariances) {
  terms <- family_terms(fit$model)
  diagonal <- diag(fit[[terms$field]])
  vapply(seq_along(effects), function(e) {
    ends <- fit$graph$edges[e, ]
    slopes <- c(-effects[e] / 2 / diagonal[ends], terms$effect_sign / prod(sqrt(diagonal[ends])))
    used <- c(ends, length(diagonal) + e)
    sqrt(sum(slopes * covariances[used, used] %*% slopes))
  }, 0)
}
