#' Predict, simulate and plot from a skew-normal fit
#'
#' These treat the fitted parameters as known. Predictions come from the [conditional()]
#' distribution, so they are not linear in what is given, and their intervals are not symmetric.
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
#' @return `predict()` and `simulate()` return what they do for a posterior: see
#'   [predict.graph_posterior()]. `fitted()` returns the matrix of means, and `residuals()` the data
#'   less those. `plot()` invisibly returns the numbers that it shows.
#' @examples
#' weather <- na.omit(airquality[c("Ozone", "Wind", "Temp")])
#' fit <- fit_skew_normal(weather, penalty = TRUE)
#' predict(fit, data.frame(Wind = c(5, 15), Temp = 80), level = 0.9)
#' plot(fit, "qq")
#' plot(fit, "contour")
#' @export
predict.skew_normal_fit <- function(object, newdata, vars = NULL, level = NULL, ...) {
  check_dots_empty(...)
  check_prediction_level(level)
  d <- check_format(object, "object")$distribution
  model <- fit_variables(object$gaussian)
  has_covariates <- nrow(object$coefficients) > 1L
  x <- read_newdata(newdata, model, may_lack_all = has_covariates)
  design <- if (has_covariates) design_for(object$problem$design, newdata, "newdata")$matrix
  locations <- cbind(rep(1, nrow(x)), design) %*% object$coefficients
  predict_rows <- function(count, unknown, given) {
    parts <- conditional_parts(d, unknown, given)
    free <- new_esn(numeric(length(unknown)), parts$Omega, parts$alpha, 0)
    lapply(seq_len(count), function(k) {
      summarise_skewed(parts$shifts[, k], marginal(free, k), parts$taus, level)
    })
  }
  predict_by_pattern(x, locations, rownames(newdata), model, vars, level, predict_rows)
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

# The location of each row of the data, less that of the fit's distribution.
location_offsets <- function(fit) {
  problem <- fit$problem
  on_basis <- backsolve(problem$to_coefficients, fit$coefficients)
  problem$basis[, -1L, drop = FALSE] %*% on_basis[-1L, , drop = FALSE]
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
  model <- fit_variables(check_format(object, "object")$gaussian)
  n <- simulated_rows(n, nsim, model)
  has_covariates <- nrow(object$coefficients) > 1L
  if (has_covariates && n != model$n) refuse(n, "n", paste(model$n, "for a fit with covariates"))
  offsets <- if (has_covariates) location_offsets(object) else 0
  with_seed(seed, lapply(seq_len(nsim), function(i) {
    stats::setNames(as.data.frame(resn(n, object$distribution) + offsets), model$variables)
  }))
}

#' @rdname predict.skew_normal_fit
#' @export
plot.skew_normal_fit <- function(x, type = "network", vars = NULL, layout = NULL, main = NULL,
                                 ...) {
  check_dots_empty(...)
  type <- check_choice(type, "type", c("network", "qq", "residuals", "contour"))
  graph <- check_format(x, "x")$graph
  shown <- utils::head(
    union(clique_positions(x), seq_len(graph$size)), if (type == "contour") 2L else 9L
  )
  if (!is.null(vars)) shown <- select_variables(vars, "vars", graph$names, graph$size)
  if (!length(shown) %in% 1:25) refuse(vars, "vars", "from 1 to 25 variables")
  adjusted <- responses(x$problem) - location_offsets(x)
  invisible(switch(type,
    network = plot_skew_network(x, layout, main),
    contour = plot(x$distribution, shown, data = adjusted, main = title_or(main, "Fitted density")),
    qq = plot_margins(x, adjusted, shown, draw_qq, title_or(main, "Normal scores under each fit")),
    residuals = plot_margins(x, adjusted, shown, draw_residuals, title_or(main, "Residuals"))
  ))
}

plot_skew_network <- function(fit, layout, main) {
  graph <- fit$graph
  effects <- -stats::cov2cor(chol2inv(chol(fit$distribution$Omega)))[graph$edges]
  fills <- ifelse(fit$distribution$alpha != 0, colours$accent, colours$node)
  main <- title_or(main, "Fitted skew-normal graph")
  layout <- draw_effects(graph, effects, effects, "Shaded: skewed", layout, main, fills)
  edges <- data.frame(
    from = vertex_ids(graph, graph$edges[, 1L]), to = vertex_ids(graph, graph$edges[, 2L]),
    effect = effects
  )
  structure(edges, layout = layout)
}

# A panel for each variable. `draw` gets its values, its fitted distribution, and its standardised
# residuals from the Gaussian fit.
plot_margins <- function(fit, adjusted, shown, draw, main) {
  columns <- ceiling(sqrt(length(shown)))
  old <- split_page(
    ceiling(length(shown) / columns), columns, c(3.4, 3.6, 1.8, 0.6), c(1.6, 0, 2, 0)
  )
  on.exit(graphics::par(old))
  labels <- fit_variables(fit$gaussian)$variables
  tables <- lapply(shown, function(j) {
    gaussian <- list(residuals = fit$problem$residuals[, j], sd = sqrt(fit$gaussian$Sigma[j, j]))
    table <- draw(adjusted[, j], marginal(fit$distribution, j), gaussian)
    graphics::title(main = shorten(labels[j]), line = 0.4, font.main = 1L)
    cbind(variable = labels[j], table)
  })
  graphics::mtext(main, outer = TRUE, font = 2L, line = 0.4)
  graphics::mtext("Blue: skew-normal fit.  Grey: Gaussian fit.", 1L, 0.3, outer = TRUE, cex = 0.8)
  do.call(rbind, tables)
}

draw_qq <- function(values, d, gaussian) {
  ranks <- unique(round(seq(1, length(values), length.out = 500L)))
  scores <- stats::qnorm(pmin(pesn(sort(values)[ranks], d, log = TRUE), -1e-12), log.p = TRUE)
  table <- data.frame(
    expected = stats::qnorm(stats::ppoints(length(values)))[ranks], skew_normal = scores,
    gaussian = sort(gaussian$residuals)[ranks] / gaussian$sd
  )
  # At an infinite alpha, the rows on the boundary have scores far below the rest.
  limits <- range(table$expected, table$gaussian, pmax(scores, -5))
  graphics::matplot(
    table$expected, pmax(as.matrix(table[3:2]), limits[1L]),
    pch = 19L, cex = 0.6, col = c("grey70", colours$positive), bty = "l", las = 1L, ylim = limits,
    xlab = "Expected", ylab = "Observed", mgp = c(2.1, 0.7, 0)
  )
  graphics::abline(0, 1, col = colours$ink)
  table
}

draw_residuals <- function(values, d, gaussian) {
  residuals <- values - mean(d)
  bars <- graphics::hist(
    residuals, breaks = min(ceiling(sqrt(length(values))) + 3L, 40L), plot = FALSE
  )
  grid <- seq(min(bars$breaks), max(bars$breaks), length.out = 200L)
  table <- data.frame(
    residual = grid, skew_normal = desn(grid + mean(d), d),
    gaussian = stats::dnorm(grid, 0, gaussian$sd)
  )
  graphics::plot(
    bars,
    freq = FALSE, col = "grey92", border = "white", main = "", xlab = "Residual", ylab = "",
    ylim = range(0, bars$density, table[-1L]), las = 1L, mgp = c(2.1, 0.7, 0)
  )
  graphics::matlines(grid, table[3:2], lty = 1L, lwd = 2, col = c(colours$muted, colours$positive))
  table
}
