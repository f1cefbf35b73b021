#' Plot a graph
#'
#' Up to 12 vertices stand on a circle, and more get a layout that is the same on every call.
#'
#' A label that does not fit its node is shortened, and a key spells it out. Make the figure wider
#' than it is tall to leave room for that. Beyond 250 vertices there are no labels.
#'
#' @param x A [ugraph].
#' @param layout `NULL`; the string `"circle"`; or a numeric matrix with two columns and a row for
#'   each vertex, such as another plot's layout or one from igraph.
#' @param main A string or `NULL`: the title.
#' @param model `NULL`, or a string. A `"covariance"` graph has dashed edges with two heads, so that
#'   it cannot be taken for a `"concentration"` graph. `NULL` follows the model that `x` came from.
#' @param ... Unused; an unknown argument is an error.
#' @param labels `NULL`, or a character vector with a label for each variable. If it has names, it
#'   may leave some out. Labels are drawn as they are, and never read as formulas.
#' @param node_groups `NULL`, or the set that each variable belongs to, in any form that
#'   [node_centrality()] takes. Up to 8 sets get colours that colour-blind readers can tell apart;
#'   with more, the smallest share one. A variable may be in none.
#' @param vars `NULL`, or a character or numeric vector: the only variables to show.
#' @return Invisibly, the layout.
#' @examples
#' layout <- plot(ugraph(select_graph(swiss)), node_groups = list(Schooling = 3:4))
#' plot(ugraph(select_graph(swiss, "covariance")), layout = layout)
#' @export
plot.ugraph <- function(x, layout = NULL, main = NULL, model = NULL, ..., labels = NULL,
                        node_groups = NULL, vars = NULL) {
  check_dots_empty(...)
  if (!is.null(model)) x <- graph_for_model(x, check_choice(model, "model", gaussian_models))
  if (is.null(main) && !is.null(x$model)) main <- "Covariance graph"
  look <- graph_look(x, labels, node_groups, vars)
  shown <- shown_graph(x, look)
  layout <- network_layout(shown, shown_layout(layout, x, look))
  paint_networks(list(list(edges = plain_edges(shown))), layout, look, main)
  invisible(layout)
}

#' @rdname hasse_diagram
#' @export
plot.hasse_diagram <- function(x, main = NULL, ..., type = "tree") {
  check_dots_empty(...)
  shown <- hasse_arrows(x, type)
  if (shown$is_tree) {
    layout <- tree_layout(x)
    paint_tree(layout, shown$labels, shown$arrows, main)
  } else {
    layout <- network_layout(shown$skeleton)
    edges <- list(ends = shown$arrows, col = colours$muted, lwd = 1.5, heads = "one")
    look <- node_look(list(variables = as.character(shown$labels)))
    paint_networks(list(list(edges = edges)), layout, look, main)
  }
  invisible(layout)
}

tree_layout <- function(diagram) {
  walk <- hasse_walk(diagram)
  leaves <- setdiff(walk$nodes, diagram$parent)
  across <- as.double(match(seq_along(diagram$nodes), leaves))
  for (node in rev(setdiff(walk$nodes, leaves))) {
    across[node] <- mean(across[diagram$parent %in% node])
  }
  cbind(x = across, y = -walk$depth)
}
