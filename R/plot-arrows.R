# Drawing a directed network. Arrows are curved, so that those in opposite directions and at
# different lags stay apart, and an arrow from a variable to itself is a loop.

# How far the middle of an arrow at lag 1 is from the straight line, in inches. Each further lag
# adds as much again.
arrow_bend <- 0.13
loop_radius <- 0.15
curve_points <- 80L
# More lags than this share the last type of line.
lag_line_types <- c("solid", "42", "12")

# Arrows need room, which a force-directed layout does not leave. So they keep a circle for longer.
max_arrow_circle_size <- 30L
layout_tries <- 50L

# A small circle is in the order of the variables, as for the other edges. In a large one,
# neighbours are too close for an arrow, so it takes the order in which fewest are `joined`.
arrow_circle <- function(size, joined) {
  if (size <= max_circle_size) {
    return(plain_layout(size))
  }
  orders <- with_seed(1L, replicate(layout_tries, sample.int(size)))
  crowding <- apply(orders, 2L, function(places) {
    apart <- abs(places[joined[, 1L]] - places[joined[, 2L]])
    sum(1 / pmin(apart, size - apart)^2)
  })
  circle_layout(size)[orders[, which.min(crowding)], ]
}

# `arrows` has the `lag`, `probability` and `standardised` slope of each row of `ends`.
paint_arrow_network <- function(layout, labels, ends, arrows, lags, main) {
  old <- graphics::par(mar = c(2, 0.5, 2.5, 0.5))
  on.exit(graphics::par(old))
  is_loop <- ends[, 1L] == ends[, 2L]
  crowding <- min(1, sqrt(max_circle_size / nrow(layout)))
  radii <- crowding * loop_radius * (1 + (pmin(arrows$lag, 4L) - 1) / 2)
  nodes <- start_network(layout, labels, inset = max(2.2 * radii[is_loop], 0))
  width <- function(effect) 0.6 + 6 * crowding * pmin(abs(effect), 1)
  line_type <- function(lag) lag_line_types[pmin(lag, length(lag_line_types))]
  curves <- lapply(seq_len(nrow(ends)), function(e) {
    points <- if (is_loop[e]) {
      loop_points(nodes, ends[e, 1L], radii[e])
    } else {
      arc_points(nodes$centre[ends[e, ], ], crowding * arrow_bend * pmin(arrows$lag[e], 4L))
    }
    outside_boxes(points, nodes, ends[e, ])
  })
  for (e in order(abs(arrows$standardised))) {
    effect <- arrows$standardised[e]
    paint_curve(
      curves[[e]], sign_colours(effect), width(effect), line_type(arrows$lag[e]), crowding
    )
  }
  # Only doubtful arrows are labelled, since a series has many certain ones.
  doubtful <- which(arrows$probability < 0.995)
  is_labelled <- length(doubtful) %in% 1:20
  if (is_labelled) {
    at <- t(vapply(curves[doubtful], function(x) x[ceiling(0.55 * nrow(x)), ], numeric(2L)))
    text <- sprintf("%.2f", arrows$probability[doubtful])
    paint_boxes(at, text, label_extents(text, 0.75, 0.02), 0.75, "white", NA)
  }
  paint_nodes(nodes, colours$node)
  graphics::title(main = main)
  if (nrow(ends) > 0L) arrow_legend(width, lags, is_labelled)
}

arrow_legend <- function(width, lags, is_labelled) {
  key <- c(0.6, 0.2, -0.2, -0.6)
  shown <- if (lags > 1L) seq_len(min(lags, length(lag_line_types)))
  lag_labels <- paste0(
    "lag ", shown, ifelse(shown < lags & shown == length(lag_line_types), "+", ""),
    recycle0 = TRUE
  )
  legend_below(
    c(
      "Standardised slope", sprintf("%+.1f", key), lag_labels,
      if (is_labelled) "Labels: probability, if below 1"
    ),
    col = c(NA, sign_colours(key), rep(colours$ink, length(shown)), NA),
    lwd = c(NA, width(key), rep(1.5, length(shown)), NA),
    lty = c(rep("solid", 5L), lag_line_types[shown], "solid"), seg.len = 1.5
  )
}

# A parabola between the two rows of `ends`, which bends to its right.
arc_points <- function(ends, bend) {
  along <- ends[2L, ] - ends[1L, ]
  side <- c(along[2L], -along[1L]) / max(sqrt(sum(along^2)), 1e-6)
  share <- seq(0, 1, length.out = curve_points)
  cbind(1 - share, share, 4 * share * (1 - share)) %*% rbind(ends, bend * side)
}

# A circle that dips into the box, above or below it, on the side away from the middle.
loop_points <- function(nodes, vertex, radius) {
  centre <- nodes$centre[vertex, ]
  up <- if (centre[2L] >= mean(range(nodes$centre[, 2L])) - 1e-6) 1 else -1
  angle <- seq(0, 2 * pi, length.out = curve_points)
  height <- nodes$half[vertex, 2L] + radius * (0.8 - cos(angle))
  cbind(centre[1L] - radius * sin(angle), centre[2L] + up * height)
}

# Where boxes overlap, too little may be left, and the curve is kept whole.
outside_boxes <- function(points, nodes, vertices) {
  is_outside <- function(v) colSums(abs(t(points) - nodes$centre[v, ]) > nodes$half[v, ]) > 0
  kept <- which(is_outside(vertices[1L]) & is_outside(vertices[2L]))
  if (length(kept) < 3L) points else points[max(min(kept) - 1L, 1L):max(kept), ]
}

paint_curve <- function(points, col, lwd, lty, crowding) {
  size <- crowding * 0.09 + lwd / 96 * 1.3
  tip <- points[nrow(points), ]
  is_near <- sqrt(colSums((t(points) - tip)^2)) < size
  base <- max(which(!is_near), 1L)
  graphics::lines(points[seq_len(base + 1L), ], col = col, lwd = lwd, lty = lty, lend = "butt")
  along <- tip - points[base, ]
  paint_triangles(rbind(tip), rbind(along / max(sqrt(sum(along^2)), 1e-6)), size * 1.15, col)
}
