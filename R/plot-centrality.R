# The plots of centralities, for one group or several.

# `x` is the fit, with or without groups.
plot_centrality <- function(x, node_groups, measures, n, level, main, look) {
  first <- fits_of(x)[[1L]]
  if (is.null(measures)) {
    sets <- read_node_groups(node_groups, first$spec)
    has_bridges <- !is.null(sets) && !anyNA(sets)
    measures <- c(
      "strength", "expected_influence",
      if (has_bridges) c("bridge_strength", "bridge_influence") else c("degree", "predictability")
    )
  }
  # Otherwise the sets only give the colours.
  if (!is.character(measures) || !any(is_bridge(measures), na.rm = TRUE)) node_groups <- NULL
  paint_centralities(node_centrality(x, node_groups, level, measures), first, n, level, main, look)
}

plot_strength <- function(fit, n, level, main, look) {
  table <- cbind(node_strength(fit, level), measure = "strength")
  main <- main %||% "The most central variables"
  shown <- paint_centralities(table, fit, n, level, main, look)
  shown[names(shown) != "measure"]
}

# `table` is from node_centrality(), and `fit` is any one group's. Colours are those of the fit's
# groups if it has any, and otherwise those of the nodes.
paint_centralities <- function(table, fit, n, level, main, look) {
  variables <- fit$spec$variables[look$kept]
  measures <- unique(table$measure)
  leading <- table[table$measure == measures[1L], ]
  means <- tapply(leading$estimate, factor(leading$variable, variables), mean)
  top <- utils::head(order(-means), n)
  rows <- match(table$variable, variables[top])
  table <- table[order(match(table$measure, measures), rows, na.last = NA), ]
  groups <- unique(table$group)
  key <- if (is.null(groups)) {
    stats::setNames(look$sets$fills, look$sets$names)
  } else {
    stats::setNames(rep_len(group_inks, length(groups)), as_valid_text(groups))
  }
  panels <- lapply(measures, function(measure) {
    own <- table[table$measure == measure, ]
    rows <- match(own$variable, variables[top])
    index <- if (is.null(groups)) look$sets$index[top][rows] else match(own$group, groups)
    if (!is.null(groups)) rows <- rows + 0.7 * ((index - 0.5) / length(groups) - 0.5)
    col <- colours$positive
    if (length(key) > 0L) col <- ifelse(is.na(index), colours$ink, key[index])
    c(own[interval_columns], list(rows = rows, col = col, xlab = measure_labels[[measure]]))
  })
  interval <- paste0(100 * level, "% interval")
  if (length(panels) == 1L) panels[[1L]]$xlab <- paste0(panels[[1L]]$xlab, ", with ", interval)
  default <- paste0(
    "Centralities, with ", interval, "s",
    if (length(top) < length(variables)) paste0(": the top ", n, " of ", length(variables))
  )
  paint_intervals(panels, look$labels[top], main %||% default, key = key)
  table
}

# Darker than the fills of nodes, since intervals are thin.
group_inks <- c(
  "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#000000", "#E69F00", "#56B4E9", "#999999", "#882255",
  "#332288"
)
