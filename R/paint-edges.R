# Drawing the edges of a network, in inches. An edge that would pass behind a node bends round it.
#
# `edges` has their `ends`, and for all or for each a `col`, `lwd` and `lty`, whether it
# `is_strong`, and any `text`. `heads` is "none", "one" or "two". Arrows also have the `least_bend`
# that keeps them apart, and a `loop_radius` for one from a vertex to itself. `nodes` has their
# `centre` and `radius`.

curve_points <- 60L
# With more edges than this there is no room to bend, nor time to draw them one by one.
max_curved_edges <- 2000L
# A line of width 1 is this many inches wide.
line_width <- 1 / 96
# An edge keeps this far from a node that it passes.
edge_gap <- 0.03
# The bends to try, as multiples of the nodes' radius.
# Wide bends of weak edges would only add clutter.
bend_steps <- seq(0, 4, by = 0.25)
max_weak_bend <- 2.5

# The fields that have an element for each edge, with one.
edge_fields <- function(edges) {
  defaults <- list(lty = "solid", is_strong = TRUE, text = NA, least_bend = 0, loop_radius = 0)
  edges <- utils::modifyList(defaults, edges)
  fields <- c("col", "lwd", names(defaults))
  replace(edges, fields, lapply(edges[fields], rep_len, nrow(edges$ends)))
}

# The `bend` of each edge, which is how far its middle is to the right of the straight line, and the
# `room` between it and the centre of the nearest other node. It is the least that clears the nodes,
# or else the one that comes nearest to that.
edge_routes <- function(edges, nodes) {
  count <- nrow(edges$ends)
  routes <- cbind(bend = edges$least_bend, room = rep(Inf, count))
  if (count > max_curved_edges || nrow(nodes$centre) > max_labelled_size) {
    return(routes)
  }
  for (e in which(edges$ends[, 1L] != edges$ends[, 2L])) {
    steps <- if (edges$least_bend[e] > 0) bend_steps else c(rbind(bend_steps, -bend_steps))[-1L]
    if (!edges$is_strong[e]) steps <- steps[abs(steps) <= max_weak_bend]
    bends <- edges$least_bend[e] + nodes$radius * steps
    room <- curve_room(nodes$centre, edges$ends[e, ], bends) - edges$lwd[e] * line_width / 2
    best <- which(room >= nodes$radius + edge_gap)[1L]
    if (is.na(best)) best <- if (edges$is_strong[e]) which.max(room) else 1L
    routes[e, ] <- c(bends[best], room[best])
  }
  routes
}

# For each of `bends`, the distance from that parabola between the `ends` to the nearest other
# point.
curve_room <- function(points, ends, bends) {
  along <- points[ends[2L], ] - points[ends[1L], ]
  length <- max(sqrt(sum(along^2)), 1e-6)
  offsets <- t(t(points[-ends, , drop = FALSE]) - points[ends[1L], ])
  share <- drop(offsets %*% along) / length^2
  is_beside <- share > 0 & share < 1
  side <- drop(offsets %*% c(along[2L], -along[1L]))[is_beside] / length
  share <- share[is_beside]
  # A short edge that bends far would be hard to follow.
  limits <- ifelse(abs(bends) > max(0.3 * length, abs(bends[1L])), 0, Inf)
  distances <- abs(side - outer(4 * share * (1 - share), bends)) /
    sqrt(1 + outer(4 * (1 - 2 * share) / length, bends)^2)
  apply(rbind(distances, limits), 2L, min)
}

paint_edges <- function(edges, nodes, bends) {
  ends <- edges$ends
  if (nrow(ends) > max_curved_edges) {
    from <- nodes$centre[ends[, 1L], ]
    to <- nodes$centre[ends[, 2L], ]
    graphics::segments(
      from[, 1L], from[, 2L], to[, 1L], to[, 2L],
      col = edges$col, lwd = edges$lwd, lty = edges$lty
    )
    return(invisible())
  }
  curves <- lapply(seq_len(nrow(ends)), function(e) {
    points <- if (ends[e, 1L] == ends[e, 2L]) {
      loop_points(nodes, ends[e, 1L], edges$loop_radius[e])
    } else {
      arc_points(nodes$centre[ends[e, ], ], bends[e])
    }
    outside_nodes(points, nodes, ends[e, ])
  })
  head_size <- min(0.04 + nodes$radius / 4, 0.11)
  for (e in seq_along(curves)) {
    paint_curve(curves[[e]], edges$col[e], edges$lwd[e], edges$lty[e], edges$heads, head_size)
  }
  labelled <- which(!is.na(edges$text))
  if (length(labelled) > 0L) {
    cex <- min(0.75, 0.35 + 1.2 * nodes$radius)
    text <- edges$text[labelled]
    at <- place_edge_labels(curves, labelled, nodes)
    paint_boxes(at, text, label_extents(text, cex, 0.015), cex, "white", NA)
  }
}

# A parabola between the two rows of `ends`, which bends to its right.
arc_points <- function(ends, bend) {
  along <- ends[2L, ] - ends[1L, ]
  side <- c(along[2L], -along[1L]) / max(sqrt(sum(along^2)), 1e-6)
  share <- seq(0, 1, length.out = curve_points)
  cbind(1 - share, share, 4 * share * (1 - share)) %*% rbind(ends, bend * side)
}

# A circle that dips into the node, on the side away from the middle of the network.
loop_points <- function(nodes, vertex, radius) {
  centre <- nodes$centre[vertex, ]
  away <- centre - colMeans(apply(nodes$centre, 2L, range))
  direction <- atan2(away[2L], away[1L])
  angle <- direction + pi + seq(0, 2 * pi, length.out = curve_points)
  middle <- centre + (nodes$radius + 0.6 * radius) * c(cos(direction), sin(direction))
  cbind(middle[1L] + radius * cos(angle), middle[2L] + radius * sin(angle))
}

# The part of a curve between the rims of its ends. Where nodes overlap, too little may be left, and
# the curve is kept whole.
outside_nodes <- function(points, nodes, vertices) {
  reach <- function(v) sqrt(colSums((t(points) - nodes$centre[v, ])^2)) - nodes$radius
  beyond <- pmin(reach(vertices[1L]), reach(vertices[2L]))
  kept <- which(beyond > 0)
  if (length(kept) < 3L) {
    return(points)
  }
  on_rim <- function(outer, inner) {
    share <- beyond[outer] / (beyond[outer] - beyond[inner])
    points[outer, ] + share * (points[inner, ] - points[outer, ])
  }
  first <- max(min(kept), 2L)
  last <- min(max(kept), nrow(points) - 1L)
  rbind(on_rim(first, first - 1L), points[first:last, ], on_rim(last, last + 1L))
}

paint_curve <- function(points, col, lwd, lty, heads, head_size) {
  size <- head_size + 1.3 * lwd * line_width
  for (end in seq_len(match(heads, c("none", "one", "two")) - 1L)) {
    tip <- points[nrow(points), ]
    base <- max(which(sqrt(colSums((t(points) - tip)^2)) >= size), 1L)
    along <- (tip - points[base, ]) / max(sqrt(sum((tip - points[base, ])^2)), 1e-6)
    paint_triangles(rbind(tip), rbind(along), size, col)
    points <- rbind(tip - 0.95 * size * along, points[base:1L, , drop = FALSE])
  }
  graphics::lines(points, col = col, lwd = lwd, lty = lty, lend = "butt", xpd = NA)
}

paint_triangles <- function(tip, along, size, col) {
  base <- tip - size * along
  side <- 0.38 * size * cbind(-along[, 2L], along[, 1L])
  corners <- function(axis) {
    c(rbind(tip[, axis], (base + side)[, axis], (base - side)[, axis], NA * tip[, axis]))
  }
  graphics::polygon(corners(1L), corners(2L), col = col, border = NA)
}

# A label wants this many inches between its middle and anything else.
label_room <- 0.22

# A point on each of the `labelled` curves that is clear of the other curves, the nodes and the
# labels before it, so that there is no doubt which edge it belongs to.
place_edge_labels <- function(curves, labelled, nodes) {
  at <- matrix(0, 0L, 2L)
  nearest <- function(points, others) {
    squares <- outer(points[, 1L], others[, 1L], "-")^2 + outer(points[, 2L], others[, 2L], "-")^2
    sqrt(apply(cbind(squares, rep(Inf, nrow(points))), 1L, min))
  }
  for (e in labelled) {
    others <- do.call(rbind, c(curves[-e], list(at)))
    points <- beside_short_edge(curves[[e]])
    points <- points[nearest(points, others) > label_room, , drop = FALSE]
    if (nrow(points) == 0L) points <- curves[[e]]
    room <- pmin(nearest(points, others), label_room) -
      pmax(label_room + nodes$radius - nearest(points, nodes$centre), 0) -
      pmax(2 * label_room - nearest(points, at), 0)
    from_middle <- nearest(points, rbind(colMeans(curves[[e]])))
    at <- rbind(at, points[which.max(room - 0.02 * from_middle), ])
  }
  at
}

# A label would hide a short edge, and so goes to one of these points beside its middle, unless
# another edge is near. A long edge has none.
beside_short_edge <- function(curve) {
  along <- curve[nrow(curve), ] - curve[1L, ]
  length <- sqrt(sum(along^2))
  if (sum(sqrt(rowSums(diff(curve)^2))) > 3.5 * label_room || length == 0) {
    return(curve[0L, ])
  }
  side <- c(along[2L], -along[1L]) / length * label_room * c(1, 0.6)
  t(colMeans(curve) + cbind(side, -side))
}
