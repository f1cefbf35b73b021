# Drawing a network, or several on one layout. Every plot of a graph goes through here.

# The graph on the nodes that are kept.
shown_graph <- function(graph, look) with_model_of(graph, subgraph(graph, look$kept))

is_shown_edge <- function(ends, look) is_within(ends, look$kept)

# A layout without names may be for all the vertices, or for those that are kept.
shown_layout <- function(layout, graph, look) {
  is_whole <- is.matrix(layout) && is.null(rownames(layout)) && nrow(layout) == graph$size
  if (is_whole) layout[look$kept, , drop = FALSE] else layout
}

# Edges as R/paint-edges.R describes them, with the dashes and heads of the graph's model.
plain_edges <- function(graph, col = colours$muted, lwd = min(2, 15 / sqrt(graph$size))) {
  is_plain <- is.null(graph$model)
  list(
    ends = graph$edges, col = col, lwd = lwd, lty = if (is_plain) "solid" else "32",
    heads = if (is_plain) "none" else "two"
  )
}

# Nodes shrink to as little as this share of their size, if that clears every strong edge.
least_node_share <- 0.7
# In inches, for the heading of a panel.
heading_height <- 0.28

# Each of `panels` has its `edges`, and perhaps a `heading`, `rings`, `marks`, and `fills` for the
# nodes that are in no set. Any `note`s go under the title. `legend` has the arguments of
# legend_below().
paint_networks <- function(panels, layout, look, main, note = NULL, legend = NULL, inset = 0) {
  old <- saved_settings()
  on.exit(graphics::par(old))
  below_title <- 0.8 + 1.1 * (!is.null(note))
  top <- below_title - 0.3 + if (is.null(main)) 0 else 0.8 + 1.2 * sum(line_counts(paste(main)))
  foot <- 0.5 + 1.5 * (!is.null(legend)) + 0.9 * (length(legend$remarks) > 0L)
  area <- start_canvas(c(foot, 0.5, top, 0.5))
  panels <- lapply(panels, function(panel) replace(panel, "edges", list(edge_fields(panel$edges))))
  scene <- arrange_scene(panels, layout, look, area, inset)
  for (k in seq_along(panels)) {
    panel <- panels[[k]]
    corner <- scene$grid$corners[k, ]
    nodes <- list(centre = t(t(scene$nodes$centre) + corner), radius = scene$nodes$radius)
    paint_edges(panel$edges, nodes, scene$bends[[k]])
    fills <- c(look$sets$fills, NA)[look$sets$index]
    plain <- rep_len(panel$fills %||% colours$node, length(fills))
    paint_nodes(nodes, scene$text, ifelse(is.na(fills), plain, fills), panel$rings)
    paint_marks(nodes, panel$marks)
    paint_heading(panel$heading, corner + scene$grid$panel * c(0.5, 1), scene$grid$panel[1L])
  }
  paint_key(scene$key, area[1L] - scene$key$width)
  if (!is.null(main)) paint_title(main, line = below_title)
  if (!is.null(note)) paint_title(paste(note, collapse = ". "), 0.6, font = 3L, largest = 0.9)
  if (!is.null(legend)) do.call(legend_below, legend)
}

# A diamond of this colour at the top right of each node, unless it is NA.
paint_marks <- function(nodes, marks) {
  at <- nodes$centre[which(!is.na(marks)), , drop = FALSE] + 0.72 * nodes$radius
  graphics::points(
    at, pch = 23L, bg = marks[!is.na(marks)], cex = min(0.6 + 3 * nodes$radius, 1.6), xpd = NA
  )
}

paint_heading <- function(heading, at, width) {
  if (!is.null(heading)) {
    cex <- min(1, 0.95 * width / graphics::strwidth(heading, "inches", font = 2L))
    graphics::text(at[1L], at[2L] + heading_height / 2, heading, font = 2L, cex = cex, xpd = NA)
  }
}

# Divides the `area` between the panels and the key, and settles the nodes, their `text`, and the
# `bends` of each panel's edges.
arrange_scene <- function(panels, layout, look, area, inset) {
  inner <- if (is.null(panels[[1L]]$rings)) 1 else 1 - ring_share
  is_labelled <- nrow(layout) <= max_labelled_size
  beside <- function(width, text) {
    grid <- panel_grid(length(panels), area - c(width, 0), !is.null(panels[[1L]]$heading))
    wanted <- if (is_labelled) max(text_radii(text)) / inner else 0
    list(grid = grid, nodes = place_nodes(layout, grid$panel, wanted, inset))
  }
  room <- c(key_share, 1) * area
  texts <- list(is_keyed = FALSE)
  key <- arrange_key(key_entries(look, texts), room)
  if (is_labelled) {
    whole <- roundest_labels(look$labels)
    texts <- node_texts(look, inner * beside(key$width, whole)$nodes$radius)
    # The key then takes room from the nodes, so that more labels may go into it.
    if (any(texts$is_keyed)) texts <- node_texts(look, inner * beside(room[1L], whole)$nodes$radius)
    key <- arrange_key(key_entries(look, texts), room)
  }
  scene <- beside(key$width, texts$text)
  routes <- lapply(panels, function(panel) edge_routes(panel$edges, scene$nodes))
  strong_room <- Map(function(x, panel) x[panel$edges$is_strong, "room"], routes, panels)
  radius <- scene$nodes$radius
  clear_radius <- min(radius, unlist(strong_room) - edge_gap / 2)
  if (clear_radius >= least_node_share * radius) scene$nodes$radius <- clear_radius
  c(scene, list(key = key, text = texts$text, bends = lapply(routes, function(x) x[, "bend"])))
}

# The size of each `panel` and their lower left `corners`, in the rows and columns that make the
# panels largest. A panel is at most half as long again as it is wide, either way.
panel_grid <- function(count, area, has_headings) {
  spare <- c(if (count > 1L) 0.2 else 0, has_headings * heading_height)
  cell_for <- function(columns) area / c(columns, ceiling(count / columns))
  columns <- which.max(vapply(seq_len(count), function(k) min(cell_for(k) - spare), 0))
  cell <- cell_for(columns)
  panel <- pmax(cell - spare, cell / 2)
  panel <- pmin(panel, 1.5 * min(panel))
  index <- seq_len(count) - 1L
  middles <- cbind(index %% columns + 0.5, -(index %/% columns + 0.5)) * rep(cell, each = count)
  list(panel = panel, corners = t(t(middles) + c(0, area[2L] - spare[2L] / 2) - panel / 2))
}
