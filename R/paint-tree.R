# Drawing a Hasse tree. Its nodes hold several names, so they are boxes, and its rows stay level.

# `arrows` go from a parent to a child.
paint_tree <- function(layout, labels, arrows, main) {
  old <- saved_settings()
  on.exit(graphics::par(old))
  panel <- start_canvas(c(0.5, 0.5, if (is.null(main)) 0.5 else 2.5, 0.5))
  width <- floor(panel[1L] / max(layout[, "x"]) / graphics::strwidth("n", "inches"))
  width <- min(max(width, 8L), 16L)
  labels <- wrap_labels(shorten(labels, 3L * width), width)
  boxes <- place_boxes(layout, labels, panel)
  from <- boxes$centre[arrows[, 1L], , drop = FALSE]
  to <- boxes$centre[arrows[, 2L], , drop = FALSE]
  half <- boxes$half[arrows[, 2L], , drop = FALSE]
  graphics::segments(from[, 1L], from[, 2L], to[, 1L], to[, 2L], col = colours$muted, lwd = 1.5)
  along <- (to - from) / sqrt(rowSums((to - from)^2))
  tips <- to - along * pmin(half[, 1L] / abs(along[, 1L]), half[, 2L] / abs(along[, 2L]))
  paint_triangles(tips, along, 0.03 + 0.11 * boxes$cex^2, colours$muted)
  if (boxes$cex > 0) {
    paint_boxes(boxes$centre, labels, boxes$half, boxes$cex, colours$node, colours$muted)
  } else {
    paint_discs(boxes$centre, 0.02, colours$ink, NA)
  }
  graphics::title(main = main)
}

# The `centre` and the `half` sizes of the boxes, with the largest text `cex` that keeps them apart.
# It is zero if there are too many for labels.
place_boxes <- function(layout, labels, panel) {
  if (nrow(layout) > max_labelled_size) {
    return(list(centre = fit_to_panel(layout, 0.05, panel), half = 0 * layout + 0.02, cex = 0))
  }
  for (cex in 0.93^(0:20)) {
    half <- label_extents(labels, cex)
    centre <- fit_to_panel(layout, apply(half, 2L, max) + 0.02, panel)
    if (!any_boxes_overlap(centre, half + 0.02 * cex)) break
  }
  list(centre = centre, half = half, cex = cex)
}

any_boxes_overlap <- function(centre, half) {
  overlaps <- function(axis) {
    abs(outer(centre[, axis], centre[, axis], "-")) < outer(half[, axis], half[, axis], "+")
  }
  sum(overlaps(1L) & overlaps(2L)) > nrow(centre)
}
