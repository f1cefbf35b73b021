# Several ordinary plots within one figure. par(mfrow) would replace the user's layout of the page,
# which cannot be read back in order to restore it.

# The margins of a panel take at most this share of its height, and of its width.
panel_margin_share <- 0.4

# Calls paint(k, panel) for each of `count` panels, whose margins are `mar`, and returns the
# results. `panel` has its `size` in inches, and its `span` of the figure's width. A `remark` goes
# at the foot.
paint_panels <- function(count, columns, mar, main, remark, paint) {
  old <- saved_settings("cex")
  on.exit(graphics::par(c(old, new = FALSE)))
  area <- start_canvas(c(1.3, 0, 2.2, 0))
  paint_title(main, line = 0.6)
  legend_below(remark)
  frame <- graphics::par("mai")
  rows <- ceiling(count / columns)
  size <- area / c(columns, rows)
  margins <- c(mar[2L] + mar[4L], mar[1L] + mar[3L]) * line_height()
  graphics::par(cex = graphics::par("cex") * min(0.9, panel_margin_share * size / margins))
  lapply(seq_len(count), function(k) {
    row <- (k - 1L) %/% columns
    column <- (k - 1L) %% columns
    others <- c(rows - 1L - row, column, row, columns - 1L - column) * size[c(2L, 1L, 2L, 1L)]
    graphics::par(mai = frame + others + mar * line_height(), new = TRUE)
    paint(k, list(size = size, span = (column + 0:1) / columns))
  })
}

# A panel for each quantity, whose values are one chain after another.
paint_traces <- function(quantities, chains, main) {
  inks <- grDevices::hcl.colors(max(chains, 2L), "Dark 3")
  paint <- function(k, panel) {
    values <- matrix(quantities[[k]], ncol = chains)
    shown <- spaced(nrow(values), 500L)
    graphics::matplot(
      shown, values[shown, , drop = FALSE],
      type = "l", lty = 1L, col = inks, las = 1L, bty = "l", xlab = "", ylab = ""
    )
    graphics::title(xlab = "Draw", line = 2)
    graphics::title(ylab = names(quantities)[k], line = 3.8)
  }
  paint_panels(length(quantities), 1L, c(3.2, 5, 0.5, 1), main, "One colour for each chain", paint)
}
