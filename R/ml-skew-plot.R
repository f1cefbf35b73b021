# The plots of a skew-normal fit.

#' @rdname predict.skew_normal_fit
#' @export
plot.skew_normal_fit <- function(x, type = "network", vars = NULL, layout = NULL, main = NULL,
                                 ..., labels = NULL, node_groups = NULL) {
  check_dots_empty(...)
  type <- check_choice(type, "type", c("network", "qq", "residuals", "contour"))
  graph <- upgraded(x, "x")$graph
  if (type != "network") {
    check_unused(type, labels = labels, node_groups = node_groups)
    check_unused(type, layout = layout)
  }
  shown <- utils::head(
    union(clique_positions(x), seq_len(graph$size)), if (type == "contour") 2L else 9L
  )
  if (!is.null(vars)) shown <- select_variables(vars, "vars", graph$names, graph$size)
  if (!length(shown) %in% 1:25) refuse(vars, "vars", "from 1 to 25 variables")
  adjusted <- responses(x$problem) - location_offsets(x)
  invisible(switch(type,
    network = plot_skew_network(x, layout, main, graph_look(graph, labels, node_groups, vars)),
    contour = plot(x$distribution, shown, data = adjusted, main = main %||% "Fitted density"),
    qq = plot_margins(x, adjusted, shown, paint_qq, main %||% "Normal scores under each fit"),
    residuals = plot_margins(x, adjusted, shown, paint_residuals, main %||% "Residuals")
  ))
}

plot_skew_network <- function(fit, layout, main, look) {
  graph <- fit$graph
  effects <- skew_effects(fit)
  is_skewed <- fit$distribution$alpha != 0
  paint_effects(
    graph, pair_table(graph, graph$edges, effect = effects), effects, look, layout,
    main %||% "Fitted skew-normal graph",
    note = if (any(is_skewed)) "Diamonds: alpha is not zero",
    marks = ifelse(is_skewed, colours$undecided, NA)
  )
}

# A panel for each variable. `paint` gets its values, its fitted distribution, and its residuals and
# spread under the Gaussian fit.
plot_margins <- function(fit, adjusted, shown, paint, main) {
  labels <- fit_spec(fit)$variables
  paint_margin <- function(k, panel) {
    j <- shown[k]
    gaussian <- list(residuals = fit$problem$residuals[, j], sd = sqrt(fit$gaussian$Sigma[j, j]))
    table <- paint(adjusted[, j], marginal(fit$distribution, j), gaussian)
    paint_title(shorten(labels[j]), line = 0.4, font = 1L, span = graphics::par("plt")[1:2])
    cbind(variable = labels[j], table)
  }
  tables <- paint_panels(
    length(shown), ceiling(sqrt(length(shown))), c(3.4, 3.6, 1.8, 0.6), main,
    "Blue: skew-normal fit.  Grey: Gaussian fit.", paint_margin
  )
  do.call(rbind, tables)
}

paint_qq <- function(values, d, gaussian) {
  ranks <- spaced(length(values), 500L)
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

paint_residuals <- function(values, d, gaussian) {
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
