# Estimates with their intervals, in rows, and in panels side by side.

# In inches, which keeps the last number of one axis from the first of the next.
interval_panel_gap <- 0.4
keys_in_a_row <- 5L

# Each of `panels` has an `estimate`, `lower`, `upper` and `col` for each of `labels`, first on top,
# and an `xlab`. Its `rows` may place them otherwise. It may have `limits` that its axis must span,
# a `mark` to draw a line at, and a matrix of `others` to show as ticks. `labels` are as
# fit_labels() takes them. `notes` go in the right margin, under their `notes_title`. `key` has
# named colours.
paint_intervals <- function(panels, labels, main, notes = NULL, notes_title = NULL, key = NULL) {
  line <- line_height()
  figure <- graphics::par("fin")
  count <- NROW(labels)
  key_rows <- if (length(key) > 0L) rev(split(key, ceiling(seq_along(key) / keys_in_a_row)))
  below <- 4 + 1.1 * length(key_rows)
  spacing <- (figure[2L] - (below + 3) * line) / count / 1.1
  fit <- fit_labels(labels, spacing, figure[1L] * if (length(panels) > 1L) 0.3 else 0.5)
  old <- saved_settings()
  on.exit(graphics::par(old))
  graphics::par(mai = c(below * line, fit$margin, 3 * line, if (is.null(notes)) line else 3 * line))
  graphics::plot.new()
  whole <- graphics::par("pin")[1L]
  gap <- min(interval_panel_gap, whole / length(panels) / 3)
  width <- (whole + gap) / length(panels) - gap
  graphics::plot.window(c(-0.1, whole + 0.1), c(count + 0.5, 0.5), xaxs = "i", yaxs = "i")
  lefts <- (seq_along(panels) - 1) * (width + gap)
  # The numbers of an axis shrink with the gap, so that they keep apart from the next axis's.
  sizes <- c(points = fit$cex, axis = min(0.8, 2.6 * gap))
  for (k in seq_along(panels)) paint_interval_panel(panels[[k]], lefts[k], width, count, sizes)
  titles <- vapply(panels, `[[`, "", "xlab")
  size <- min(1, (width + 0.7 * gap) / max(graphics::strwidth(titles, "inches")))
  graphics::mtext(titles, 1L, 2.5, at = lefts + width / 2, cex = size * graphics::par("cex"))
  cex <- fit$cex * graphics::par("cex")
  graphics::mtext(fit$text, 2L, 0.3, at = seq_len(count), las = 1L, cex = cex)
  if (!is.null(notes)) {
    above <- 0.5 - abs(graphics::yinch(0.5 * line))
    graphics::mtext(c(notes, notes_title), 4L, 0.3, at = c(1:count, above), las = 1L, cex = cex)
  }
  paint_title(main)
  for (k in seq_along(key_rows)) {
    legend_below(names(key_rows[[k]]), col = key_rows[[k]], pch = 19L, lwd = 2, lines = k - 1)
  }
}

# The axis ends on ticks beyond all that the panel shows.
paint_interval_panel <- function(panel, left, width, count, sizes) {
  ticks <- pretty(
    range(0, 0.1, unlist(panel[c("estimate", "lower", "upper", "limits")])),
    min(max(round(2 * width), 2), 5)
  )
  at <- function(x) left + width * (x - ticks[1L]) / diff(range(ticks))
  rows <- panel$rows %||% seq_len(count)
  # A darker line keeps pale colours visible.
  ink <- grDevices::adjustcolor(panel$col, red.f = 0.8, green.f = 0.8, blue.f = 0.8)
  graphics::segments(left, seq_len(count), left + width, col = "grey93")
  graphics::abline(v = at(panel$mark %||% 0), col = colours$muted)
  graphics::segments(at(panel$lower), rows, at(panel$upper), rows, col = ink, lwd = 2)
  if (!is.null(panel$others)) {
    graphics::segments(at(panel$others), rows - 0.15, y1 = rows + 0.15, col = ink)
  }
  graphics::points(at(panel$estimate), rows, pch = 21L, col = ink, bg = panel$col, cex = sizes[1L])
  numbers <- format(ticks, drop0trailing = TRUE, trim = TRUE)
  graphics::axis(1L, at(ticks), numbers, cex.axis = sizes[2L])
}

# The intervals of edges, coloured by sign. `labels` has a column for each of their ends.
paint_edge_intervals <- function(edges, labels, xlab, main, ...) {
  panel <- c(edges[c("estimate", "lower", "upper")], list(xlab = xlab))
  paint_intervals(list(c(panel, list(col = sign_colours(edges$estimate)))), labels, main, ...)
}

# The labels of the two ends of each row of `edges`.
end_labels <- function(edges, variables, labels) {
  cbind(labels[match(edges$from, variables)], labels[match(edges$to, variables)])
}
