# Showing the result of prior_sensitivity().

# A part of the table is a plain data frame, which prints all its rows.
#' @export
`[.prior_sensitivity` <- function(x, ...) plain_table(x)[...]

plain_table <- function(x) list2DF(c(unclass(x)))

# FALSE once the rows have been sorted or the columns changed, as other packages' verbs may do.
is_whole_sensitivity <- function(x) {
  identical(attr(x, "probabilities")[, 1L], x[["probability"]]) && is.factor(x[["verdict"]]) &&
    all(c("from", "to", "lowest", "highest", "mcse", "evidence") %in% names(x))
}

# Those whose verdict depends on the prior come first, and then those that move most.
by_movement <- function(x) order(x$verdict != "depends", x$lowest - x$highest)

#' @rdname wishgraph-printing
#' @export
print.prior_sensitivity <- function(x, ...) {
  if (!is_whole_sensitivity(x)) {
    return(NextMethod())
  }
  priors <- attr(x, "priors")
  threshold <- attr(x, "threshold")
  counts <- with_commas(tabulate(x$verdict, 3L))
  say("Edge probabilities under the fit's prior (first) and ", nrow(priors) - 1L, " more:")
  print(priors, digits = 3L, row.names = FALSE)
  say("scale: the multiple of D. edges: the number above ", threshold, ".")
  cat("\n")
  say(
    "Of ", count_of(nrow(x), "pair"), ", ", counts[1L], " stay above ", threshold, " throughout, ",
    counts[3L], " stay below, and ", counts[2L], " depend on the prior."
  )
  say(
    "By their evidence, ", with_commas(sum(x$evidence == "present")), " stay present and ",
    with_commas(sum(x$evidence == "absent")), " stay absent."
  )
  moving <- x[utils::head(by_movement(x), sum(x$verdict == "depends")), ]
  print_top(moving, 20L, "as.data.frame()", function(top) {
    numbers <- c("probability", "lowest", "highest", "mcse")
    top[numbers] <- lapply(top[numbers], sprintf, fmt = "%.3f")
    top[setdiff(names(top), c("verdict", "evidence"))]
  })
  invisible(x)
}

#' @rdname prior_sensitivity
#' @export
plot.prior_sensitivity <- function(x, n = 30, main = NULL, ..., labels = NULL) {
  check_dots_empty(...)
  if (!is_whole_sensitivity(x)) refuse(x, "x", "from prior_sensitivity(), whole and unsorted")
  rows <- utils::head(by_movement(x), check_count(n, "n", most = 1000L))
  rows <- rows[order(-x$probability[rows])]
  shown <- x[rows, ]
  variables <- unique(c(x$from, x$to))
  labels <- read_labels(labels, list(variables = variables, is_named = TRUE))
  labels <- end_labels(shown, variables, labels)
  if (!is.null(shown$group)) labels[, 1L] <- paste0(shown$group, ": ", labels[, 1L])
  inks <- c(colours$positive, colours$undecided, colours$muted)
  paint_intervals(
    list(list(
      estimate = shown$probability, lower = shown$lowest, upper = shown$highest,
      col = inks[shown$verdict], limits = c(0, 1), mark = attr(x, "threshold"),
      others = attr(x, "probabilities")[rows, -1L, drop = FALSE],
      xlab = "Probability (dot: the fit; ticks: other priors)"
    )),
    labels,
    main %||% paste(
      if (nrow(shown) < nrow(x)) "The edges that move most" else "How each edge moves",
      "with the prior"
    ),
    key = stats::setNames(inks, c("Stays in", "Depends on the prior", "Stays out"))
  )
  invisible(shown)
}
