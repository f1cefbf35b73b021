# What the plots share: colours, legends, and the drawing of tiles, intervals and traces.

# Blue and vermilion stay distinct under the common forms of colour blindness.
colours <- list(
  positive = "#0072B2", negative = "#D55E00", band = "#BFDCEC", muted = "grey55", ink = "grey15",
  node = "grey97", highlight = "#009E73", accent = "#F0D58C"
)

title_or <- function(main, default) if (is.null(main)) default else main

sign_colours <- function(x) ifelse(x < 0, colours$negative, colours$positive)

# A one-line legend at the foot of the figure, shrunk to fit.
legend_below <- function(legend, ...) {
  across <- graphics::grconvertX(0:1, "nfc")
  place <- function(cex, plot) {
    graphics::legend(
      mean(across), graphics::grconvertY(0, "nfc"), legend, ...,
      xjust = 0.5, yjust = 0, horiz = TRUE, bty = "n", xpd = NA, cex = cex, plot = plot,
      text.width = graphics::strwidth(paste0(legend, "m"), cex = cex)
    )
  }
  place(0.85 * min(1, 0.95 * diff(across) / place(0.85, FALSE)$rect$w), TRUE)
}

# Divides the page into panels. Returns the settings to restore, in the order that restores them.
split_page <- function(rows, columns, mar, oma) {
  old <- graphics::par(c("mfrow", "cex", "mex", "mar", "oma"))
  graphics::par(mfrow = c(rows, columns))
  graphics::par(mar = mar, oma = oma)
  old
}

# Cuts the middle out of long names, since their ends are what usually differs.
shorten <- function(labels, width = 24L) {
  ends <- paste0(substr(labels, 1L, width - 11L), "...", substring(labels, nchar(labels) - 7L))
  ifelse(nchar(labels) > width, ends, labels)
}

# The size at which `labels` fit in a margin, with `spacing` inches for each, and that margin's
# width in inches.
fit_labels <- function(labels, spacing, share = 0.3) {
  widest <- max(graphics::strwidth(labels, "inches"))
  room <- share * min(graphics::par("fin"))
  cex <- min(0.9, spacing / graphics::par("csi") * 1.25, room / widest)
  list(cex = cex, margin = cex * widest + 0.15)
}

# A square matrix of indices into `fills`, first row on top. Small ones also show `text`.
paint_tiles <- function(tiles, fills, legend, legend_fills, main, text = NULL, text_colour = NULL) {
  size <- nrow(tiles)
  labelled <- unique(round(seq(1, size, length.out = min(size, 100L))))
  labels <- shorten(rownames(tiles))[labelled]
  fit <- fit_labels(labels, 0.65 * min(graphics::par("fin")) / length(labels))
  line <- graphics::par("csi")
  old <- graphics::par(c("mar", "pty"))
  on.exit(graphics::par(old))
  graphics::par(mai = c(fit$margin + 1.8 * line, fit$margin, 2.5 * line, 0.2), pty = "s")
  graphics::image(
    seq_len(size), seq_len(size), tiles[, size:1],
    col = fills, zlim = c(1, length(fills)), axes = FALSE, xlab = "", ylab = "",
    useRaster = size > 100L && grDevices::dev.capabilities()$rasterImage %in% "yes"
  )
  if (size <= 30L) graphics::abline(h = 0:size + 0.5, v = 0:size + 0.5, col = "white")
  cex <- fit$cex * graphics::par("cex")
  graphics::mtext(labels, 1L, 0.3, at = labelled, las = 2L, cex = cex)
  graphics::mtext(labels, 2L, 0.3, at = size + 1 - labelled, las = 2L, cex = cex)
  if (!is.null(text) && size <= 12L) {
    graphics::text(
      col(tiles), size + 1 - row(tiles), replace(text, is.na(tiles), ""),
      col = text_colour, cex = min(0.85, 0.75 / graphics::strwidth("0.00"))
    )
  }
  paint_title(main)
  legend_below(legend, fill = legend_fills, border = colours$muted)
}

# Centred on the figure rather than on the panel, which long labels push aside.
paint_title <- function(main, line = 1, font = 2L, largest = 1.2) {
  room <- 0.95 * graphics::par("fin")[1L]
  cex <- min(largest, room / graphics::strwidth(main, "inches", font = font)) * graphics::par("cex")
  graphics::mtext(main, line = line, at = graphics::grconvertX(0.5, "nfc"), font = font, cex = cex)
}

# One row for each estimate, first on top, with `notes` in the right margin.
paint_intervals <- function(table, labels, col, xlab, main, notes = NULL, notes_title = NULL) {
  line <- graphics::par("csi")
  rows <- rev(seq_along(labels))
  fit <- fit_labels(labels, (graphics::par("fin")[2L] - 7 * line) / length(labels) / 1.1, 0.5)
  old <- graphics::par("mar")
  on.exit(graphics::par(mar = old))
  graphics::par(mai = c(4 * line, fit$margin, 3 * line, if (is.null(notes)) line else 3 * line))
  graphics::plot(
    table$estimate, rows,
    type = "n", xlim = range(0, 0.1, table[c("estimate", "lower", "upper")]),
    ylim = c(0.5, length(rows) + 0.5), yaxs = "i", yaxt = "n", xlab = "", ylab = "", bty = "n"
  )
  graphics::abline(h = rows, col = "grey93")
  graphics::abline(v = 0, col = colours$muted)
  graphics::segments(table$lower, rows, table$upper, rows, col = col, lwd = 2)
  graphics::points(table$estimate, rows, pch = 19L, col = col, cex = fit$cex)
  cex <- fit$cex * graphics::par("cex")
  graphics::mtext(labels, 2L, 0.3, at = rows, las = 1L, cex = cex)
  graphics::mtext(xlab, 1L, 2.5, at = graphics::grconvertX(0.5, "nfc"), cex = graphics::par("cex"))
  if (!is.null(notes)) {
    above <- length(rows) + 0.5 + graphics::yinch(0.5 * line)
    graphics::mtext(c(notes, notes_title), 4L, 0.3, at = c(rows, above), las = 1L, cex = cex)
  }
  paint_title(main)
}

# A panel for each quantity, whose values are one chain after another.
paint_traces <- function(quantities, chains, main) {
  old <- split_page(length(quantities), 1L, c(3.2, 5, 0.5, 1), c(0, 0, 3.2, 0))
  on.exit(graphics::par(old))
  inks <- grDevices::hcl.colors(max(chains, 2L), "Dark 3", alpha = 0.6)
  for (name in names(quantities)) {
    values <- matrix(quantities[[name]], ncol = chains)
    shown <- unique(round(seq(1, nrow(values), length.out = 500L)))
    graphics::matplot(
      shown, values[shown, , drop = FALSE],
      type = "l", lty = 1L, col = inks, las = 1L, bty = "l", xlab = "", ylab = ""
    )
    graphics::title(xlab = "Draw", line = 2)
    graphics::title(ylab = name, line = 3.8)
  }
  graphics::mtext(main, outer = TRUE, font = 2L, line = 1.5, cex = 1.2)
  graphics::mtext("One colour for each chain", outer = TRUE, line = 0.3, cex = 0.8)
}
