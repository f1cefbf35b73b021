# The networks of several groups, and of their differences, on one layout.

max_plotted_comparisons <- 6L

#' @rdname summary.group_posterior
#' @export
plot.group_posterior <- function(x, type = "networks", threshold = 0.5, layout = NULL, main = NULL,
                                 ...) {
  check_dots_empty(...)
  fits <- check_groups(x, "x")
  type <- check_choice(type, "type", c("networks", "differences"))
  threshold <- check_probability(threshold, "threshold")
  first <- fits[[1L]]
  edges <- as.data.frame(x)
  edges <- edges[is_selected(edges$probability, threshold), ]
  changes <- differences(x)
  overall <- attr(changes, "overall")
  changes <- changes[is_selected(changes$probability, threshold), ]
  strongest <- largest_of_pairs(edges, first)
  union <- model_graph(first$model, edge_ends(strongest, first))
  layout <- network_layout(union, layout, edge_strengths(union, strongest$estimate))
  panels <- if (type == "networks") {
    c(split(edges, factor(edges$group, names(fits))), summary_panel(changes, names(fits)))
  } else {
    comparison_panels(changes, overall)
  }
  shown <- if (type == "networks") "Edges and differences" else "Differences"
  shown <- paste(shown, "with probability above", threshold)
  if (type == "differences" && length(panels) < nrow(overall)) {
    shown <- paste0(shown, ": ", length(panels), " of ", nrow(overall), " pairs")
  }
  paint_panels(
    panels, first, layout, strong_effect(union, strongest$estimate), title_or(main, shown),
    if (nrow(changes) %in% seq_len(max_labelled_edges)) "Labels: probability of a difference"
  )
  invisible(list(edges = edges, differences = changes, layout = layout))
}

# Each of `panels` is a table of a group's edges, or of differences. Edges that are weaker than
# `strong` fade alike in all groups.
paint_panels <- function(panels, fit, layout, strong, main, numbers_key) {
  is_wide <- graphics::par("din")[1L] > 1.5 * graphics::par("din")[2L]
  columns <- if (length(panels) <= 3L && is_wide) length(panels) else ceiling(sqrt(length(panels)))
  rows <- ceiling(length(panels) / columns)
  old <- split_page(rows, columns, c(0.6, 0.8, 1.8, 0.8), c(2, 0, 2, 0))
  on.exit(graphics::par(old))
  for (k in seq_along(panels)) {
    panel <- largest_of_pairs(panels[[k]], fit)
    is_change <- is.null(panel$group)
    paint_effect_edges(
      model_graph(fit$model, edge_ends(panel, fit)), panel$estimate,
      if (is_change) panel$probability, layout, if (!is_change) strong
    )
    heading <- paste0(names(panels)[k], if (is_change && nrow(panel) == 0L) ": none")
    paint_title(heading, 0.4, largest = 1.1)
  }
  graphics::mtext(main, outer = TRUE, font = 2L, line = 0.4)
  graphics::par(fig = c(0, 1, 0, 1), oma = c(0, 0, 0, 0), mar = c(2, 0, 0, 0), new = TRUE)
  graphics::plot.new()
  effects_legend(model_graph(fit$model), numbers_key)
}

# One row for each pair of variables, that with the largest estimate, in the order of a graph's
# edges.
largest_of_pairs <- function(table, fit) {
  table <- table[order(-abs(table$estimate)), ]
  table <- table[!duplicated(table[c("from", "to")]), ]
  ends <- edge_ends(table, fit)
  table[order(ends[, 1L], ends[, 2L]), ]
}

# Among more than two groups, a difference has no one sign.
summary_panel <- function(changes, labels) {
  if (length(labels) == 2L) {
    return(stats::setNames(list(changes), paste(labels[1L], "less", labels[2L])))
  }
  changes$estimate <- abs(changes$estimate)
  list("Size of the largest difference" = changes)
}

comparison_panels <- function(changes, overall) {
  shown <- overall[sort(utils::head(order(-overall$differing), max_plotted_comparisons)), ]
  panels <- Map(function(first, second) {
    changes[changes$first == first & changes$second == second, ]
  }, shown$first, shown$second)
  stats::setNames(panels, paste(shown$first, "less", shown$second))
}
