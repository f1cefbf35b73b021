# What the plots share: colours, settings, titles, legends and boxes.

# Blue and vermilion stay distinct under the common forms of colour blindness.
colours <- list(
  positive = "#0072B2", negative = "#D55E00", band = "#BFDCEC", muted = "grey55", ink = "grey15",
  node = "grey97", highlight = "#009E73", accent = "#F0D58C", undecided = "#E69F00",
  ring = "grey35"
)

sign_colours <- function(x) ifelse(x < 0, colours$negative, colours$positive)

# Colours mixed with white. Transparency would do as well, but PostScript has none.
paled <- function(col, strength) {
  grDevices::rgb(1 - (1 - t(grDevices::col2rgb(col)) / 255) * strength)
}

# The height of a line of text, in inches. par("csi") lags behind a change of `cex`.
line_height <- function() graphics::par("cin")[2L] * graphics::par("cex")

# A one-line legend at the foot of the figure, or so many `lines` above it, shrunk to fit. Any
# `remarks` go on a line below it.
legend_below <- function(legend, ..., remarks = NULL, lines = 0, largest = 0.85) {
  across <- graphics::grconvertX(0:1, "nfc")
  lift <- (lines + (length(remarks) > 0L)) * 0.9 * line_height()
  foot <- graphics::grconvertY(lift / graphics::par("fin")[2L], "nfc")
  place <- function(cex, plot) {
    graphics::legend(
      mean(across), foot, legend, ...,
      xjust = 0.5, yjust = 0, horiz = TRUE, bty = "n", xpd = NA, cex = cex, plot = plot,
      text.width = graphics::strwidth(paste0(legend, "m"), cex = cex)
    )
  }
  cex <- largest * min(1, 0.95 * diff(across) / place(largest, FALSE)$rect$w)
  place(cex, TRUE)
  if (length(remarks) > 0L) legend_below(paste0(remarks, ".", collapse = " "), largest = cex)
}

# The settings that drawing changes, after any `others`, in the order that restores them.
saved_settings <- function(others = NULL) {
  graphics::par(c(others, "pty", "mar", "xlog", "ylog", "usr", "xaxp", "yaxp"))
}

# Starts a figure whose units are inches, and returns its width and height within the margins.
start_canvas <- function(mar) {
  graphics::par(mar = mar, pty = "m")
  graphics::plot.new()
  area <- graphics::par("pin")
  graphics::plot.window(c(0, area[1L]), c(0, area[2L]), xaxs = "i", yaxs = "i")
  area
}

# Half the width and height of each label's box, in inches.
label_extents <- function(labels, cex, padding = 0.07 * cex^2) {
  width <- graphics::strwidth(labels, "inches", cex = cex)
  height <- graphics::strheight(labels, "inches", cex = cex)
  cbind(pmax(width, height), height) / 2 + padding + 0.01
}

paint_boxes <- function(centre, labels, half, cex, fill, border) {
  low <- centre - half
  high <- centre + half
  graphics::rect(
    low[, 1L], low[, 2L], high[, 1L], high[, 2L],
    col = fill, border = border, xpd = NA
  )
  graphics::text(centre[, 1L], centre[, 2L], labels, cex = cex, col = colours$ink, xpd = NA)
}

# Centred on the figure, or on this `span` of its width, rather than on the plot, which long labels
# push aside.
paint_title <- function(main, line = 1, font = 2L, largest = 1.2, span = 0:1) {
  if (is.character(main)) main <- as_valid_text(paste(main, collapse = "\n"))
  room <- 0.95 * diff(span) * graphics::par("fin")[1L]
  cex <- min(largest, room / graphics::strwidth(main, "inches", font = font)) * graphics::par("cex")
  at <- graphics::grconvertX(mean(span), "nfc")
  graphics::mtext(main, line = line, at = at, font = font, cex = cex)
}

# Stretches each axis to fill the panel but for a `margin`. That brings nothing closer together.
fit_to_panel <- function(layout, margin, panel) {
  margin <- pmin(margin, panel / 2)
  scaled <- lapply(1:2, function(axis) {
    span <- range(layout[, axis])
    share <- if (diff(span) > 0) (layout[, axis] - span[1L]) / diff(span) else 0.5
    rep_len(margin[axis] + share * (panel[axis] - 2 * margin[axis]), nrow(layout))
  })
  do.call(cbind, scaled)
}
