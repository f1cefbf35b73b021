#' Plot a posterior over graphs
#'
#' @param x A `graph_posterior`, from [learn_graph()].
#' @param type A string.
#'   * `"network"`: the edges whose probability is above `threshold`, with their probabilities.
#'   * `"graphs"`: the `n` most probable graphs side by side.
#' @param threshold A number from 0 to 1: the probability that an edge needs in order to be drawn.
#' @param n A whole number: how many graphs to draw.
#' @inheritParams plot.ugraph
#' @param ... Unused; an unknown argument is an error.
#' @return Invisibly, the numbers behind the plot as a data frame. Its attribute `"layout"` holds
#'   the positions of the variables.
#' @examples
#' fit <- learn_graph(iris[101:150, 1:4])
#' plot(fit)
#' plot(fit, type = "graphs")
#' @export
plot.graph_posterior <- function(x, type = "network", threshold = 0.5, n = 6, layout = NULL,
                                 main = NULL, ...) {
  check_dots_empty(...)
  check_posterior(x, "x")
  if (!is_number(threshold) || threshold < 0 || threshold > 1) {
    refuse(threshold, "threshold", "one number from 0 to 1")
  }
  invisible(switch(check_choice(type, "type", c("network", "graphs")),
    network = plot_edges(x, threshold, layout, main),
    graphs = plot_top_graphs(x, check_count(n, "n", most = 36L), layout, main)
  ))
}

edge_ends <- function(edges, fit) {
  cbind(match(edges$from, fit$model$variables), match(edges$to, fit$model$variables))
}

plot_edges <- function(fit, threshold, layout, main) {
  edges <- as.data.frame(fit)
  edges <- edges[edges$probability > threshold, ]
  ends <- edge_ends(edges, fit)
  layout <- network_layout(model_graph(fit$model, ends), layout)
  old <- graphics::par(mar = c(2, 0.5, 2.5, 0.5))
  on.exit(graphics::par(old))
  draw_network(
    layout, fit$model$variables, ends,
    col = colours$positive, lwd = 5 * edges$probability,
    edge_labels = if (nrow(edges) <= 20L) sprintf("%.2f", edges$probability)
  )
  graphics::title(main = if (is.null(main)) paste("Edges with probability above", threshold) else main)
  structure(edges, layout = layout)
}

plot_top_graphs <- function(fit, n, layout, main) {
  top <- top_graphs(fit, n)
  layout <- network_layout(best_graph(fit), layout)
  columns <- if (nrow(top) <= 3L) nrow(top) else ceiling(sqrt(nrow(top)))
  old <- graphics::par(c("mfrow", "cex", "mex", "mar", "oma"))
  on.exit(graphics::par(old))
  graphics::par(mfrow = c(ceiling(nrow(top) / columns), columns))
  graphics::par(mar = c(1.2, 0.8, 2.2, 0.8), oma = c(1.5, 0, 2, 0))
  keys <- function(graph) edge_keys(graph$edges, graph$size)
  for (i in seq_len(nrow(top))) {
    graph <- top$graph[[i]]
    is_new <- !keys(graph) %in% keys(top$graph[[1L]])
    draw_network(
      layout, graph$names, graph$edges,
      col = ifelse(is_new, colours$negative, colours$positive), lwd = 2
    )
    heading <- sprintf("%d: %.3g%s", i, top$probability[i], if (top$decomposable[i]) "" else " *")
    graphics::title(main = heading, line = 0.7)
  }
  if (is.null(main)) main <- "The most probable graphs, and their probabilities"
  graphics::mtext(main, outer = TRUE, font = 2L, line = 0.3)
  graphics::mtext(
    "* not decomposable.  Orange: an edge that the first graph lacks.",
    side = 1L, outer = TRUE, cex = 0.75, line = 0.2
  )
  structure(top, layout = layout)
}
