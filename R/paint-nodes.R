# The nodes of a network: which are shown, how large they are, and their colours and rings.

# Beyond this many, nodes are dots without labels.
max_labelled_size <- 250L

# Okabe and Ito's colours, which colour-blind readers can tell apart. Those of the edges come last.
set_fills <- c(
  "#E69F00", "#56B4E9", "#009E73", "#F0E442", "#CC79A7", "#0072B2", "#D55E00", "#999999"
)

# How the nodes look: the positions of those that are `kept`, their `names`, `labels` and `groups`,
# and their coloured `sets`. `model` is as in R/paint-node-groups.R.
node_look <- function(model, labels = NULL, node_groups = NULL, vars = NULL) {
  size <- length(model$variables)
  kept <- if (is.null(vars)) seq_len(size) else sort(kept_variables(vars, model$variables, size))
  groups <- read_node_groups(node_groups, model)
  if (inherits(node_groups, "node_clusters")) groups[tabulate(groups)[groups] == 1L] <- NA
  list(
    kept = kept, names = as_valid_text(model$variables)[kept],
    labels = read_labels(labels, model)[kept], groups = groups[kept],
    sets = coloured_sets(groups, kept)
  )
}

graph_look <- function(graph, ...) {
  variables <- as.character(vertex_ids(graph))
  node_look(list(variables = variables, is_named = !is.null(graph$names)), ...)
}

# The `names` and `fills` of the sets that have `kept` nodes, and the `index` of each node's. A
# set's colour does not depend on which are kept. If there are more sets than colours, the smallest
# share the last.
coloured_sets <- function(groups, kept) {
  if (is.null(groups)) {
    return(list(index = rep(NA_integer_, length(kept))))
  }
  groups <- droplevels(groups)
  names <- as_valid_text(levels(groups))
  index <- as.integer(groups)
  most <- length(set_fills)
  if (length(names) > most) {
    largest <- sort(order(-tabulate(index))[seq_len(most - 1L)])
    index <- ifelse(is.na(index), NA, match(index, largest, most))
    names <- c(names[largest], paste(length(names) - most + 1L, "smaller groups"))
  }
  shown <- sort(unique(index[kept]))
  list(index = match(index[kept], shown), names = names[shown], fills = set_fills[shown])
}

# The ring takes this share of a node's radius.
ring_share <- 0.2

# The `centre` of each node in a `panel`, and their one `radius`, in inches. `wanted` is the radius
# that their labels could use, and `inset` a further margin.
place_nodes <- function(layout, panel, wanted, inset = 0) {
  spacing <- sqrt(prod(panel) / nrow(layout))
  radius <- min(max(wanted, 0.22), 0.3 * spacing, 0.09 * min(panel))
  centre <- fit_to_panel(layout, radius + inset + 0.03, panel)
  # Nodes that a user's layout puts on top of one another do not shrink all the rest to nothing.
  if (nrow(layout) %in% 2:max_labelled_size) {
    radius <- min(radius, max(0.32 * min(stats::dist(centre)), 0.12 * spacing))
  }
  if (nrow(layout) > max_labelled_size) radius <- min(0.2 * spacing, 0.04)
  list(centre = centre, radius = radius)
}

# `rings` are shares of the full circle. `text` may be NULL.
paint_nodes <- function(nodes, text, fills, rings = NULL) {
  radius <- nodes$radius
  centre <- nodes$centre
  if (!is.null(rings)) {
    paint_discs(centre, radius, "white", colours$muted)
    paint_discs(centre, radius, colours$ring, NA, rings)
    radius <- (1 - ring_share) * radius
  }
  paint_discs(centre, radius, fills, colours$muted)
  if (!is.null(text)) {
    cex <- radius / text_radii(text)
    is_dark <- colSums(grDevices::col2rgb(fills) * c(0.3, 0.59, 0.11)) < 120
    graphics::text(
      centre[, 1L], centre[, 2L], text,
      cex = pmin(cex, 1.2 * min(cex), 1.1), col = ifelse(is_dark, "white", "black"), xpd = NA
    )
  }
}

# Discs, or sectors of them that run clockwise from the top.
paint_discs <- function(centre, radius, fills, border, shares = NULL) {
  if (nrow(centre) == 0L) {
    return(invisible())
  }
  turns <- shares %||% rep(1, nrow(centre))
  angles <- outer(seq(0, 2 * pi, length.out = 61L), turns)
  outline <- function(axis, wave) {
    rim <- rep(centre[, axis], each = nrow(angles)) + radius * wave(angles)
    c(rbind(rim, if (!is.null(shares)) centre[, axis], NA))
  }
  graphics::polygon(outline(1L, sin), outline(2L, cos), col = fills, border = border, xpd = NA)
}
