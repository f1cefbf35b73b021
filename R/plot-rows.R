# The plots of a fit's temporal edges, and of its rows' weights.

plot_arrows <- function(fit, threshold, layout, main, look) {
  arrows <- temporal_edges(fit, posterior_draws(fit))
  arrows <- arrows[is_selected(arrows$probability, threshold), ]
  default <- paste(
    if (any(is_shown_edge(edge_ends(arrows, fit), look))) "Temporal edges" else "No temporal edges",
    "with probability above", threshold
  )
  draw_arrows(fit, arrows, layout, main %||% default, look)
}

draw_arrows <- function(fit, arrows, layout, main, look) {
  arrows <- arrows[is_shown_edge(edge_ends(arrows, fit), look), ]
  ends <- matrix(match(edge_ends(arrows, fit), look$kept), ncol = 2L)
  size <- length(look$kept)
  joined <- new_ugraph(
    size, ends[ends[, 1L] != ends[, 2L], , drop = FALSE], fit$spec$variables[look$kept]
  )
  layout <- shown_layout(layout, spec_graph(fit$spec), look)
  if (is.null(layout) && size <= max_arrow_circle_size) layout <- arrow_circle(size, joined$edges)
  layout <- network_layout(joined, layout)
  paint_arrow_network(layout, look, ends, arrows, lags_of(fit$spec), main)
  structure(arrows, layout = layout)
}

# At most this many of the lowest weights are named.
named_weights <- 8L

plot_weights <- function(fit, main) {
  weights <- row_weights(fit)
  table <- data.frame(row = seq_along(weights), weight = unname(weights))
  table$name <- if (is.null(names(weights))) as.character(table$row) else names(weights)
  table <- table[!is.na(table$weight), ]
  is_low <- table$weight < discounted_weight
  old <- saved_settings()
  graphics::par(mar = c(4, 4.5, 3.7, 1))
  on.exit(graphics::par(old))
  graphics::plot(
    table$row, table$weight,
    type = "n", ylim = c(0, max(table$weight, 1.1)), las = 1L, bty = "l", xlab = "Row",
    ylab = "Mean weight"
  )
  graphics::abline(h = c(1, discounted_weight), col = colours$muted, lty = c("solid", "dotted"))
  graphics::points(
    table$row, table$weight,
    pch = 19L, cex = max(min(0.9, 12 / sqrt(nrow(table))), 0.2),
    col = ifelse(is_low, colours$negative, colours$positive)
  )
  lowest <- utils::head(table[order(table$weight), ], named_weights)
  label_apart(lowest[lowest$weight < 2 * discounted_weight, ])
  paint_title(main %||% "The weight of each row", line = 2)
  note <- paste(
    count_of(sum(is_low), "row"), "of", with_commas(nrow(table)), "below the dotted line"
  )
  paint_title(note, line = 0.6, font = 3L, largest = 1)
  table
}

# Labels each point, on the side of the middle, unless that would cover an earlier label.
label_apart <- function(points) {
  labels <- shorten(points$name)
  sides <- ifelse(points$row > mean(graphics::par("usr")[1:2]), -1, 1)
  widths <- graphics::strwidth(paste0(labels, "nn"), cex = 0.8)
  centres <- points$row + sides * widths / 2
  kept <- integer()
  for (i in seq_along(labels)) {
    covers <- abs(centres[kept] - centres[i]) < (widths[kept] + widths[i]) / 2 &
      abs(points$weight[kept] - points$weight[i]) < 1.2 * graphics::strheight("M", cex = 0.8)
    if (any(covers)) next
    kept <- c(kept, i)
    graphics::points(points$row[i], points$weight[i], cex = 1.3)
    graphics::text(
      points$row[i], points$weight[i], labels[i], pos = 3 + sides[i], cex = 0.8, xpd = NA
    )
  }
}
