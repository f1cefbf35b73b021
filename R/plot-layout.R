# Where the vertices of a network go, and how large their labels can be.

max_circle_size <- 12L

# `strengths`, from 0 to 1, say how hard each edge pulls.
network_layout <- function(graph, layout = NULL, strengths = NULL) {
  if (!is.null(layout)) {
    if (!is.numeric(layout) || !identical(ncol(layout), 2L) || !all(is.finite(layout))) {
      refuse(layout, "layout", "a matrix of finite numbers with two columns")
    }
    layout <- layout[graph_positions(layout, graph, "layout"), , drop = FALSE]
  } else if (graph$size <= max_circle_size || nrow(graph$edges) == 0L) {
    layout <- plain_layout(graph$size)
  } else {
    layout <- force_layout(graph, strengths)
  }
  dimnames(layout) <- list(graph$names, c("x", "y"))
  layout
}

# A circle, or rows for many vertices.
plain_layout <- function(size) {
  index <- seq_len(size) - 1L
  if (size > max_circle_size) {
    columns <- ceiling(sqrt(size / 2))
    return(cbind(index %% columns, -(index %/% columns)))
  }
  circle_layout(size)
}

circle_layout <- function(size) {
  angle <- 2 * pi * (seq_len(size) - 1 - if (size %in% c(2L, 4L)) 0.5 else 0) / size
  round(cbind(sin(angle), cos(angle)), 10L)
}

force_layout <- function(graph, strengths) {
  network <- igraph::as.igraph(graph)
  if (is.null(strengths) && igraph::is_connected(network) && graph$size <= 300L) {
    return(with_seed(1L, igraph::layout_with_kk(network)))
  }
  # A weak pull towards an unseen hub keeps separate pieces from drifting to the margins.
  hub <- graph$size + 1L
  network <- igraph::add_edges(igraph::add_vertices(network, 1L), rbind(seq_len(graph$size), hub))
  if (is.null(strengths)) strengths <- rep(1, nrow(graph$edges))
  weights <- c(pmax(strengths, 1e-3)^2, rep(0.04, graph$size))
  with_seed(1L, igraph::layout_with_fr(network, weights = weights, grid = "nogrid"))[-hub, ]
}

max_labelled_size <- 250L
# In inches, around each label.
box_gap <- 0.025

# Scales a layout to the panel, with the largest labels that leave room for the edges. Where the
# rows of the layout mean something, labels shrink before they are pushed out of them.
place_nodes <- function(layout, labels, panel, keep_rows = FALSE) {
  if (nrow(layout) > max_labelled_size) {
    return(
      list(centre = fit_to_panel(layout, c(0.05, 0.05), panel), half = 0 * layout + 0.02, cex = 0)
    )
  }
  for (cex in 0.93^(0:12)) {
    half <- label_extents(labels, cex)
    margin <- pmin(apply(half, 2L, max) + 0.02, panel / 2)
    centre <- fit_to_panel(layout, margin, panel)
    if (labels_fit(centre, half, cex, panel, keep_rows)) break
  }
  for (step in seq_len(100L)) {
    push <- box_pushes(centre, half + box_gap)
    if (all(push == 0)) break
    centre <- t(pmin(pmax(t(centre + push), margin), panel - margin))
  }
  list(centre = centre, half = half, cex = cex)
}

labels_fit <- function(centre, half, cex, panel, keep_rows) {
  if (keep_rows) {
    all(box_pushes(centre, half + box_gap) == 0)
  } else if (nrow(centre) <= max_circle_size) {
    boxes_are_clear(centre, half, of_lines = cex > 0.7)
  } else {
    sum(4 * half[, 1L] * half[, 2L]) < 0.11 * prod(panel)
  }
}

# Whether the boxes are apart and, if `of_lines`, clear of every line between two others.
boxes_are_clear <- function(centre, half, of_lines) {
  pairs <- all_pairs(nrow(centre))
  crosses_box <- function(a, b) {
    normal <- rev(centre[b, ] - centre[a, ]) * c(1, -1)
    distance <- abs(centre %*% normal - sum(centre[a, ] * normal))
    any((distance < 1.1 * half %*% abs(normal))[-c(a, b)])
  }
  all(box_pushes(centre, 1.25 * half) == 0) &&
    !(of_lines && any(as.logical(Map(crosses_box, pairs[, 1L], pairs[, 2L]))))
}

fit_to_panel <- function(layout, margin, panel) {
  scaled <- lapply(1:2, function(axis) {
    span <- range(layout[, axis])
    share <- if (diff(span) > 0) (layout[, axis] - span[1L]) / diff(span) else 0.5
    rep_len(margin[axis] + share * (panel[axis] - 2 * margin[axis]), nrow(layout))
  })
  do.call(cbind, scaled)
}

# How far each box should move to get clear of those that it overlaps, by the shorter way.
box_pushes <- function(centre, half) {
  index <- seq_len(nrow(centre))
  gaps <- lapply(1:2, function(axis) {
    outer(centre[, axis], centre[, axis], "-") + 1e-9 * outer(index, index, "-")
  })
  depths <- lapply(1:2, function(axis) outer(half[, axis], half[, axis], "+") - abs(gaps[[axis]]))
  overlap <- depths[[1L]] > 0 & depths[[2L]] > 0
  sideways <- depths[[1L]] < depths[[2L]]
  0.6 * cbind(
    rowSums(sign(gaps[[1L]]) * depths[[1L]] * (overlap & sideways)),
    rowSums(sign(gaps[[2L]]) * depths[[2L]] * (overlap & !sideways))
  )
}

# A point on each edge that is clear of the other edges, the vertices and the labels before it, so
# that there is no doubt which edge a label belongs to.
place_edge_labels <- function(from, to, nodes) {
  shares <- 0.5 + c(0, -1, 1, -2, 2, -3, 3, -4, 4) * 0.06
  along <- to - from
  at <- from
  for (e in seq_len(nrow(from))) {
    clearance <- function(share) {
      point <- from[e, ] + share * along[e, ]
      offsets <- t(point - t(from))
      nearest <- pmin(pmax(rowSums(offsets * along) / rowSums(along^2), 0), 1)
      to_edges <- sqrt(rowSums((offsets - nearest * along)^2))[-e]
      to_labels <- sqrt(colSums((t(at[seq_len(e - 1L), , drop = FALSE]) - point)^2))
      beyond_nodes <- pmax(abs(t(t(nodes$centre) - point)) - nodes$half, 0)
      min(to_edges, to_labels / 2, sqrt(rowSums(beyond_nodes^2)), 0.2, na.rm = TRUE)
    }
    at[e, ] <- from[e, ] + shares[which.max(vapply(shares, clearance, 0))] * along[e, ]
  }
  at
}
