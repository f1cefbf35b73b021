# Drawing a directed network. Arrows are curved, so that those in opposite directions and at
# different lags stay apart, and an arrow from a variable to itself is a loop.

# How far the middle of an arrow at lag 1 is from the straight line, in inches. Each further lag
# adds as much again.
arrow_bend <- 0.13
loop_radius <- 0.15
# More lags than this share the last type of line.
lag_line_types <- c("solid", "42", "12")

# Arrows need room, which a compact layout does not leave. So they keep a circle for longer.
max_arrow_circle_size <- 30L
layout_tries <- 50L

# A small circle is in the order of the variables. In a large one, neighbours are too close for an
# arrow, so it takes the order in which fewest are `joined`.
arrow_circle <- function(size, joined) {
  if (size <= max_circle_size) {
    return(circle_layout(size))
  }
  orders <- with_fixed_stream(replicate(layout_tries, sample.int(size)))
  crowding <- apply(orders, 2L, function(places) {
    apart <- abs(places[joined[, 1L]] - places[joined[, 2L]])
    sum(1 / pmin(apart, size - apart)^2)
  })
  circle_layout(size)[orders[, which.min(crowding)], ]
}

# The widest line is for the largest slope between variables, rounded up to one of these. Loops are
# mostly far larger, and would leave the other arrows all thin.
widest_slopes <- c(0.15, 0.3, 0.6, 0.9)

# `arrows` has the `lag`, `standardised` slope and any `probability` of each row of `ends`.
paint_arrow_network <- function(layout, look, ends, arrows, lags, main) {
  order <- order(abs(arrows$standardised))
  ends <- ends[order, , drop = FALSE]
  arrows <- arrows[order, ]
  crowding <- min(1, sqrt(max_circle_size / nrow(layout)))
  steps <- pmin(arrows$lag, 4L)
  radii <- crowding * loop_radius * (1 + (steps - 1) / 2)
  is_loop <- ends[, 1L] == ends[, 2L]
  largest <- max(abs(arrows$standardised[!is_loop | all(is_loop)]), 0)
  widest <- widest_slopes[min(sum(widest_slopes < largest) + 1L, length(widest_slopes))]
  width <- function(effect) 0.6 + 4.5 * crowding * pmin(abs(effect) / widest, 1)
  if (is.null(arrows$probability)) arrows$probability <- rep(1, nrow(arrows))
  # Only doubtful arrows are labelled, since a series has many certain ones.
  is_labelled <- !is_certain(arrows$probability)
  is_labelled <- is_labelled & sum(is_labelled) <= max_labelled_edges
  edges <- list(
    ends = ends, col = sign_colours(arrows$standardised), lwd = width(arrows$standardised),
    lty = lag_line_types[pmin(arrows$lag, length(lag_line_types))], heads = "one",
    is_strong = abs(arrows$standardised) >= strong_weight,
    text = ifelse(is_labelled, sprintf("%.2f", arrows$probability), NA),
    least_bend = crowding * arrow_bend * steps, loop_radius = radii
  )
  paint_networks(
    list(list(edges = edges)), layout, look, main,
    legend = if (nrow(ends) > 0L) {
      arrow_legend(width, widest, any(abs(arrows$standardised) > widest), lags, any(is_labelled))
    },
    inset = max(1.7 * radii[is_loop], 0)
  )
}

# Whether a probability would be shown as 1.00.
is_certain <- function(probability) probability >= 0.995

doubts_key <- "Labels: probability, if below 1"

arrow_legend <- function(width, widest, is_exceeded, lags, is_labelled) {
  key <- widest * c(1, 1 / 3, -1 / 3, -1)
  key_labels <- sprintf("%+.2g", key)
  if (is_exceeded) key_labels[1L] <- paste(key_labels[1L], "or more")
  shown <- if (lags > 1L) seq_len(min(lags, length(lag_line_types)))
  lag_labels <- paste0(
    "lag ", shown, ifelse(shown < lags & shown == length(lag_line_types), "+", ""),
    recycle0 = TRUE
  )
  list(
    c("Standardised slope", key_labels, lag_labels),
    col = c(NA, sign_colours(key), rep(colours$ink, length(shown))),
    lwd = c(NA, width(key), rep(1.5, length(shown))),
    lty = c(rep("solid", 5L), lag_line_types[shown]), seg.len = 1.5,
    remarks = if (is_labelled) doubts_key
  )
}
