#' Plot an extended skew-normal distribution
#'
#' The density of one variable, or the contours of two. Each contour encloses the probability that
#' it is labelled with.
#'
#' @param x An [esn()].
#' @param vars A character or numeric vector of one or two variables; `NULL` means the first two.
#' @param probabilities A numeric vector: what the contours enclose.
#' @param data `NULL`, or a data frame or numeric matrix of points to draw too, with a column for
#'   each variable of `x`.
#' @inheritParams plot.hasse_diagram
#' @return Invisibly, a list of the grid `x` (and `y`), the `density` on it, and the contours'
#'   `levels`.
#' @examples
#' plot(fit_skew_normal(cars, penalty = TRUE)$distribution, data = cars)
#' @export
plot.esn <- function(x, vars = NULL, probabilities = c(0.25, 0.5, 0.75, 0.95), data = NULL,
                     main = NULL, ...) {
  check_dots_empty(...)
  size <- length(check_esn(x, "x")$xi)
  shown <- select_variables(
    vars %||% seq_len(min(size, 2L)), "vars", names(x$xi), size
  )
  if (!length(shown) %in% 1:2) refuse(vars, "vars", "one or two variables")
  if (length(probabilities) == 0L) refuse(probabilities, "probabilities", "numbers from 0 to 1")
  probabilities <- vapply(probabilities, check_probability, 0, arg = "probabilities")
  d <- marginal(x, shown)
  labels <- default_names(names(x$xi), size)[shown]
  points <- matrix(0, 0L, length(shown))
  if (!is.null(data)) points <- t(t(centred_points(data, x, "data")) + x$xi)[, shown, drop = FALSE]
  grids <- lapply(seq_along(shown), function(j) {
    mean(d)[[j]] + sqrt(vcov(d)[j, j]) * seq(-6, 6, length.out = 301L)
  })
  density <- desn(unname(as.matrix(expand.grid(grids))), d)
  main <- main %||% "Extended skew-normal density"
  if (length(shown) == 1L) {
    return(invisible(paint_density(grids[[1L]], density, points, labels, main)))
  }
  invisible(paint_contours(grids, matrix(density, 301L), probabilities, points, labels, main))
}

paint_density <- function(grid, density, points, label, main) {
  graphics::plot(
    grid, density,
    type = "l", col = colours$positive, lwd = 2, bty = "l", las = 1L, xlab = label,
    ylab = "Density",
    main = main, xlim = range(grid[density > max(density) / 1000], points, finite = TRUE)
  )
  graphics::rug(points[is.finite(points)], col = colours$muted)
  list(x = grid, density = density)
}

paint_contours <- function(grids, density, probabilities, points, labels, main) {
  sorted <- sort(density, decreasing = TRUE)
  level_for <- function(p) sorted[pmax(findInterval(p, cumsum(sorted) / sum(sorted)), 1L)]
  inside <- density >= level_for(max(probabilities, 0.98))
  graphics::plot(
    range(grids[[1L]][rowSums(inside) > 0], points[, 1L], finite = TRUE),
    range(grids[[2L]][colSums(inside) > 0], points[, 2L], finite = TRUE),
    type = "n", bty = "l", las = 1L, xlab = labels[1L], ylab = labels[2L], main = main
  )
  graphics::points(points, pch = 19L, cex = 0.5, col = colours$muted)
  levels <- level_for(probabilities)
  peak <- arrayInd(which.max(density), dim(density))
  mode <- c(grids[[1L]][peak[1L]], grids[[2L]][peak[2L]])
  for (i in seq_along(levels)) {
    for (line in grDevices::contourLines(grids[[1L]], grids[[2L]], density, levels = levels[i])) {
      paint_contour(cbind(line$x, line$y), paste0(100 * probabilities[i], "%"), mode)
    }
  }
  list(x = grids[[1L]], y = grids[[2L]], density = density, levels = levels)
}

# The label goes furthest from the mode, where the contours are furthest apart.
paint_contour <- function(line, label, mode) {
  graphics::lines(line, col = colours$positive, lwd = 2)
  inch <- c(graphics::xinch(), graphics::yinch())
  at <- line[which.max(colSums(((t(line) - mode) / inch)^2)), , drop = FALSE]
  paint_boxes(at, label, label_extents(label, 0.75, 0.02) * inch, 0.75, "white", NA)
}
