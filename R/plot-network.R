# Drawing a network: its labels and its edges. Every plot of a graph goes through here.

#' Plot a graph
#'
#' Up to 12 vertices stand on a circle; more get a force-directed layout, which is the same on every
#' call. Labels shrink and wrap to fit.
#'
#' @param x A [ugraph].
#' @param layout `NULL`, or a numeric matrix with two columns and a row for each vertex, such as
#'   another plot's layout or one from igraph.
#' @param main A string or `NULL`: the title.
#' @param model `NULL`, or a string. A `"covariance"` graph has dashed edges with two heads, so that
#'   it cannot be taken for a `"concentration"` graph. `NULL` follows the model that `x` came from.
#' @param ... Unused; an unknown argument is an error. For full control, plot
#'   `igraph::as.igraph(x)`.
#' @return Invisibly, the layout.
#' @examples
#' plot(ugraph(~ a * b * roof + b * c + c * d + d * a))
#'
#' # Two graphs of the same data, in one layout
#' layout <- plot(ugraph(select_graph(swiss)), main = "Concentration graph")
#' plot(ugraph(select_graph(swiss, "covariance")), layout = layout)
#' @export
plot.ugraph <- function(x, layout = NULL, main = NULL, model = NULL, ...) {
  check_dots_empty(...)
  if (!is.null(model)) x <- graph_for_model(x, check_choice(model, "model", gaussian_models))
  if (is.null(main) && !is.null(x$model)) main <- "Covariance graph"
  layout <- network_layout(x, layout)
  old <- graphics::par(mar = c(0.5, 0.5, if (is.null(main)) 0.5 else 2.5, 0.5))
  on.exit(graphics::par(old))
  paint_network(layout, vertex_ids(x), x$edges, col = colours$muted, lwd = 2, heads = edge_heads(x))
  graphics::title(main = main)
  invisible(layout)
}

edge_heads <- function(graph) if (is.null(graph$model)) "none" else "two"

min_crowded_size <- 13L

# In a crowded network, weak edges fade and pull little, so that the strong ones show its shape.
# This is the size from which an edge is strong; NULL if the network is not crowded.
strong_effect <- function(graph, effects) {
  if (graph$size >= min_crowded_size && length(effects) > 2L * graph$size) {
    max(sort(abs(effects), decreasing = TRUE)[ceiling(graph$size / 2)], 1e-8)
  }
}

edge_strengths <- function(graph, effects, strong = strong_effect(graph, effects)) {
  if (!is.null(strong)) pmin(abs(effects) / strong, 1)
}

# A graph whose edges show the sign and size of `effects`, and up to 20 of them `numbers` too.
# A `note` goes under the title. Returns the layout.
paint_effects <- function(graph, effects, numbers, numbers_key, layout, main,
                          fills = colours$node, note = NULL, is_faint = FALSE) {
  layout <- network_layout(graph, layout, edge_strengths(graph, effects))
  old <- graphics::par(mar = c(2, 0.5, if (is.null(note)) 2.5 else 3.7, 0.5))
  on.exit(graphics::par(old))
  paint_effect_edges(
    graph, effects, numbers, layout, strong_effect(graph, effects), fills, is_faint
  )
  graphics::title(main = main, line = if (is.null(note)) NA else 2)
  if (!is.null(note)) paint_title(note, line = 0.6, font = 3L, largest = 1)
  if (length(effects) > 0L) {
    effects_legend(graph, if (length(effects) <= max_labelled_edges) numbers_key)
  }
  layout
}

max_labelled_edges <- 20L

effect_widths <- function(graph, effects) {
  0.6 + abs(effects) * if (graph$size <= 30L && is.null(graph$model)) 9 else 4
}

paint_effect_edges <- function(graph, effects, numbers, layout, strong, fills = colours$node,
                               is_faint = FALSE) {
  strengths <- edge_strengths(graph, effects, strong)
  opacity <- if (is.null(strengths)) rep(1, length(effects)) else strengths^1.5
  opacity[which(is_faint)] <- 0
  col <- paste0(sign_colours(effects), sprintf("%02X", round(40 + 215 * opacity)))
  weak_first <- order(abs(effects))
  paint_network(
    layout, vertex_ids(graph), graph$edges[weak_first, , drop = FALSE],
    col = col[weak_first], lwd = effect_widths(graph, effects[weak_first]),
    heads = edge_heads(graph),
    fills = fills,
    edge_labels = if (length(effects) <= max_labelled_edges) sprintf("%.2f", numbers[weak_first])
  )
}

effects_legend <- function(graph, numbers_key) {
  key <- c(0.6, 0.2, -0.2, -0.6)
  label <- if (is.null(graph$model)) "Partial correlation" else "Correlation"
  legend_below(
    c(label, sprintf("%+.1f", key), numbers_key),
    col = c(NA, sign_colours(key), NA), lwd = c(NA, effect_widths(graph, key), NA), seg.len = 1.5
  )
}

# Breaks long names into at most three lines, at spaces, dots and underscores.
wrap_labels <- function(labels, width) {
  vapply(as.character(labels), function(label) {
    pattern <- sprintf(".{1,%d}$|.{3,%d}[ ._-]|.{1,%d}", width, width, width)
    pieces <- regmatches(label, gregexpr(pattern, label, perl = TRUE))[[1L]]
    if (length(pieces) > 3L) {
      last <- substring(label, nchar(label) - width + 4L)
      pieces <- c(pieces[1:2], paste0("...", last))
    }
    paste(trimws(pieces), collapse = "\n")
  }, "", USE.NAMES = FALSE)
}

# Paints on a new panel whose units are inches. Edges have "none", "one" or "two" `heads`. A tree
# gives the number of `columns` in its layout, and keeps its rows.
paint_network <- function(layout, labels, ends, col, lwd, heads, edge_labels = NULL,
                          fills = colours$node, columns = NULL) {
  nodes <- start_network(layout, labels, columns)
  from <- nodes$centre[ends[, 1L], , drop = FALSE]
  to <- nodes$centre[ends[, 2L], , drop = FALSE]
  graphics::segments(
    from[, 1L], from[, 2L], to[, 1L], to[, 2L],
    col = col, lwd = lwd, lty = if (heads == "two") "32" else "solid"
  )
  if (heads != "none") paint_heads(from, to, nodes$half[ends[, 2L], , drop = FALSE], col, nodes$cex)
  if (heads == "two") paint_heads(to, from, nodes$half[ends[, 1L], , drop = FALSE], col, nodes$cex)
  if (length(edge_labels) > 0L) {
    at <- place_edge_labels(from, to, nodes)
    paint_boxes(at, edge_labels, label_extents(edge_labels, 0.75, 0.02), 0.75, "white", NA)
  }
  paint_nodes(nodes, fills)
}

# Opens the panel, and places the nodes with their `labels`, at least `inset` inches from its top
# and its foot.
start_network <- function(layout, labels, columns = NULL, inset = 0) {
  graphics::plot.new()
  panel <- graphics::par("pin")
  inset <- min(inset, panel[2L] / 4)
  graphics::plot.window(c(0, panel[1L]), c(0, panel[2L]) - inset, xaxs = "i", yaxs = "i")
  characters <- floor(panel[1L] / max(columns, 1L) / graphics::strwidth("n", "inches"))
  labels <- wrap_labels(labels, if (is.null(columns)) 16L else min(max(characters, 8L), 16L))
  nodes <- place_nodes(layout, labels, panel - c(0, 2 * inset), keep_rows = !is.null(columns))
  c(nodes, list(labels = labels))
}

paint_nodes <- function(nodes, fills) {
  if (nodes$cex > 0) {
    paint_boxes(nodes$centre, nodes$labels, nodes$half, nodes$cex, fills, colours$muted)
  } else {
    graphics::points(nodes$centre, pch = 19L, cex = 0.3, col = colours$ink)
  }
}

# Arrowheads that touch the boxes at `to`, whose half sizes are `half`.
paint_heads <- function(from, to, half, col, cex) {
  along <- (to - from) / sqrt(rowSums((to - from)^2))
  tip <- to - along * pmin(half[, 1L] / abs(along[, 1L]), half[, 2L] / abs(along[, 2L]))
  paint_triangles(tip, along, 0.03 + 0.11 * cex^2, col)
}

paint_triangles <- function(tip, along, size, col) {
  base <- tip - size * along
  side <- 0.38 * size * cbind(-along[, 2L], along[, 1L])
  corners <- function(axis) {
    c(rbind(tip[, axis], (base + side)[, axis], (base - side)[, axis], NA * tip[, axis]))
  }
  graphics::polygon(corners(1L), corners(2L), col = col, border = NA)
}

paint_boxes <- function(centre, labels, half, cex, fill, border) {
  low <- centre - half
  high <- centre + half
  graphics::rect(low[, 1L], low[, 2L], high[, 1L], high[, 2L], col = fill, border = border)
  graphics::text(centre[, 1L], centre[, 2L], labels, cex = cex, col = colours$ink)
}

# Half the width and height of each label's box, in inches.
label_extents <- function(labels, cex, padding = 0.07 * cex^2) {
  width <- graphics::strwidth(labels, "inches", cex = cex)
  height <- graphics::strheight(labels, "inches", cex = cex)
  cbind(pmax(width, height), height) / 2 + padding + 0.01
}
