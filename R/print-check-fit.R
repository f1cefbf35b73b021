# Showing the result of check_fit().

check_columns <- c("check", "variables", "observed", "lower", "upper", "flagged", "remedy")
check_axes <- c(
  tails = "L-kurtosis", skewness = "L-skewness", curvature = "z score of the square",
  "serial dependence" = "Autocorrelation", cycle = "Share of variance"
)

# A part of the table is a plain data frame, which prints all its rows.
#' @export
`[.fit_check` <- function(x, ...) as.data.frame(x)[...]

# How far each statistic is from the middle of its range, which ends at 1.
check_excess <- function(x) abs(2 * x$observed - x$lower - x$upper) / (x$upper - x$lower)

#' @rdname wishgraph-printing
#' @export
print.fit_check <- function(x, ...) {
  if (!all(check_columns %in% names(x))) {
    return(NextMethod())
  }
  rows <- attr(x, "rows")
  say(
    "Posterior predictive checks of ", if (rows[1L] < rows[2L]) paste(with_commas(rows[1L]), "of "),
    count_of(rows[2L], "row"), ": ", sum(x$flagged), " of ", nrow(x), " flagged. The ranges allow ",
    "for their number."
  )
  is_noted <- is.na(x$observed)
  for (check in unique(x$check[!is_noted])) {
    own <- x[x$check == check, ]
    flagged <- own[own$flagged, ][order(-check_excess(own)[own$flagged]), ]
    cat("\n")
    if (nrow(flagged) == 0L) {
      say(check, ": none of ", nrow(own), " flagged")
      next
    }
    say(check, ": ", nrow(flagged), " of ", nrow(own), " flagged. Try ", flagged$remedy[1L], ".")
    print_top(flagged, 5L, "as.data.frame()", function(top) {
      data.frame(
        variables = top$variables, observed = sprintf("%.2f", top$observed),
        range = sprintf("%.2f to %.2f", top$lower, top$upper)
      )
    })
  }
  for (i in which(is_noted)) {
    cat("\n")
    place <- if (x$variables[i] != "all") paste(" in", x$variables[i])
    say(x$check[i], ": perhaps", place, ". If so, ", x$remedy[i], ".")
  }
  if (length(unique(x$check[x$flagged & !is_noted])) > 1L) {
    cat("\n")
    say(
      "One fault can set off other checks. Apply one remedy and check again: first that for ",
      "serial dependence, then skewness, then tails."
    )
  }
  invisible(x)
}

# A panel shows this many checks, the most extreme ones.
max_plotted_checks <- 15L

#' @rdname check_fit
#' @export
plot.fit_check <- function(x, main = NULL, ...) {
  check_dots_empty(...)
  checks <- unique(x$check[!is.na(x$observed)])
  paint_panels(
    length(checks), min(length(checks), 2L), c(3.2, 0, 2, 1),
    main %||% "Posterior predictive checks",
    "Bars: what the model allows. Points: the data, red where flagged.",
    function(k, panel) paint_checks(x[x$check == checks[k], ], checks[k], panel)
  )
  invisible(as.data.frame(x))
}

paint_checks <- function(own, check, panel) {
  heading <- paste0(toupper(substr(check, 1L, 1L)), substring(check, 2L))
  heading <- paste0(heading, ": ", sum(own$flagged), " of ", nrow(own), " flagged")
  if (nrow(own) > max_plotted_checks) {
    heading <- paste0(heading, "; worst ", max_plotted_checks, " shown")
  }
  own <- own[sort(utils::head(order(-check_excess(own)), max_plotted_checks)), ]
  # Mardia's kurtosis has other units, so it is drawn on the range of the others.
  is_joint <- check == "tails" & own$variables == "all" & seq_len(nrow(own)) == nrow(own)
  if (any(is_joint) && nrow(own) > 1L) {
    numbers <- c("observed", "lower", "upper")
    logs <- log(unlist(own[is_joint, numbers]))
    ends <- colMeans(own[!is_joint, numbers[-1L]])
    own[is_joint, numbers] <- ends[1L] + diff(ends) * (logs - logs[2L]) / (logs[3L] - logs[2L])
    own$variables[is_joint] <- "all (rescaled)"
  }
  labels <- vapply(strsplit(own$variables, " ~ ", fixed = TRUE), function(names) {
    paste(shorten(names, if (length(names) > 1L) 15L else 24L), collapse = " ~ ")
  }, "")
  rows <- rev(seq_along(labels))
  inside <- graphics::par("pin")
  fit <- fit_labels(labels, inside[2L] / length(labels), 0.45 * min(panel$size))
  graphics::par(mai = graphics::par("mai") + c(0, min(fit$margin, 0.8 * inside[1L]), 0, 0))
  graphics::plot(
    own$observed, rows,
    type = "n", xlim = range(own[c("observed", "lower", "upper")]), ylim = c(0.5, max(rows) + 0.5),
    yaxt = "n", xlab = "", ylab = "", bty = "n", mgp = c(3, 0.6, 0)
  )
  graphics::rect(own$lower, rows - 0.3, own$upper, rows + 0.3, col = colours$band, border = NA)
  graphics::points(
    own$observed, rows, pch = 19L, col = ifelse(own$flagged, colours$negative, colours$ink)
  )
  graphics::mtext(fit$text, 2L, 0.3, at = rows, las = 1L, cex = fit$cex * graphics::par("cex"))
  graphics::title(xlab = check_axes[[check]], line = 1.9)
  paint_title(heading, line = 0.5, largest = 1, span = panel$span)
}
