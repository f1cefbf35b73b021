# Heat maps of a square matrix.

# An order of the variables that keeps similar ones together, and each of any `sets` too.
clustered_order <- function(similarity, sets = NULL) {
  if (nrow(similarity) < 2L) {
    return(1L)
  }
  order <- linkage_tree(similarity)$order
  if (is.null(sets)) order else order[order(sets[order])]
}

paint_probabilities <- function(probabilities, labels, main, sets = NULL) {
  fills <- grDevices::colorRampPalette(c("grey97", colours$positive))(101L)
  tiles <- replace(round(100 * probabilities) + 1, diag(nrow(probabilities)) == 1, NA)
  key <- c(0, 0.25, 0.5, 0.75, 1)
  paint_tiles(
    tiles, labels, fills, key, fills[100 * key + 1], main, sets,
    text = sprintf("%.2f", probabilities),
    text_colour = ifelse(probabilities > 0.6, "white", "black")
  )
}

max_tile_labels <- 100L

# A square matrix of indices into `fills`, first row on top. Small ones also show `text`. Each run
# of the factor `sets` gets a frame.
paint_tiles <- function(tiles, labels, fills, legend, legend_fills, main, sets = NULL, text = NULL,
                        text_colour = NULL) {
  size <- nrow(tiles)
  labelled <- spaced(size, max_tile_labels)
  side <- min(graphics::par("fin"))
  line <- line_height()
  frames <- tile_frames(sets, 0.18 * side)
  # What is left for the tiles and the margin of their labels.
  inside <- min(graphics::par("fin") - c(frames$margin, 4.3 * line))
  fit_beside <- function(margin) {
    fit_labels(labels[labelled], 0.9 * max(inside - margin, 0.1) / length(labelled), 0.27 * side)
  }
  fit <- fit_beside(fit_beside(0.15 * side)$margin)
  old <- saved_settings()
  on.exit(graphics::par(old))
  graphics::par(mai = c(fit$margin + 1.8 * line, fit$margin, 2.5 * line, frames$margin), pty = "s")
  graphics::image(
    0:size + 0.5, 0:size + 0.5, tiles[, size:1, drop = FALSE],
    col = fills, zlim = c(1, length(fills)), axes = FALSE, xlab = "", ylab = "",
    useRaster = size > max_tile_labels && grDevices::dev.capabilities()$rasterImage %in% "yes"
  )
  if (size <= 30L) graphics::abline(h = 0:size + 0.5, v = 0:size + 0.5, col = "white")
  if (length(frames$text) > 0L) paint_frames(frames, size)
  cex <- fit$cex * graphics::par("cex")
  graphics::mtext(fit$text, 1L, 0.3, at = labelled, las = 2L, cex = cex)
  graphics::mtext(fit$text, 2L, 0.3, at = size + 1 - labelled, las = 2L, cex = cex)
  if (!is.null(text) && size <= 12L) {
    graphics::text(
      col(tiles), size + 1 - row(tiles), replace(text, is.na(tiles), ""),
      col = text_colour, cex = min(0.85, 0.75 / graphics::strwidth("0.00"))
    )
  }
  paint_title(main)
  legend_below(legend, fill = legend_fills, border = colours$muted)
}

# The `first` and `last` tile of each run of a factor that has at least two, and its name as
# fit_labels() gives it for a margin with this much `room`.
tile_frames <- function(sets, room) {
  runs <- rle(as.integer(sets))
  is_framed <- runs$lengths > 1L
  if (!any(is_framed)) {
    return(list(margin = 0.2))
  }
  last <- cumsum(runs$lengths)[is_framed]
  spacing <- 2.5 * room * min(runs$lengths[is_framed]) / length(sets)
  c(
    list(first = last - runs$lengths[is_framed] + 1, last = last),
    fit_labels(as_valid_text(levels(sets))[runs$values[is_framed]], spacing, room)
  )
}

paint_frames <- function(frames, size) {
  first <- frames$first - 0.5
  last <- frames$last + 0.5
  graphics::rect(first, size + 1 - last, last, size + 1 - first, border = colours$ink, xpd = NA)
  graphics::mtext(
    frames$text, 4L, 0.3,
    at = size + 1 - (first + last) / 2, las = 1L, cex = frames$cex * graphics::par("cex")
  )
}

linkage_tree <- function(similarity) stats::hclust(stats::as.dist(1 - similarity), "average")
