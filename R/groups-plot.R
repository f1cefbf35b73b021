# The networks of several groups, and of their differences, on one layout.

max_plotted_comparisons <- 6L

#' @rdname summary.group_posterior
#' @export
plot.group_posterior <- function(x, type = "networks", threshold = 0.5, layout = NULL, main = NULL,
                                 ..., labels = NULL, node_groups = NULL, vars = NULL, rings = NULL,
                                 n = NULL, level = NULL, measures = NULL) {
  check_dots_empty(...)
  fits <- check_groups(x, "x")
  type <- check_choice(type, "type", c("networks", "differences", "centrality"))
  look <- node_look(fits[[1L]]$model, labels, node_groups, vars)
  if (type != "networks") check_unused(type, rings = rings)
  if (type != "centrality") {
    check_unused(type, n = n, level = level, measures = measures)
    threshold <- check_probability(threshold, "threshold")
    return(invisible(plot_group_networks(x, type, threshold, layout, main, look, rings)))
  }
  check_unused(type, layout = layout, threshold = if (!missing(threshold)) threshold)
  n <- check_count(if (is.null(n)) 30L else n, "n", most = 1000L)
  if (is.null(level)) level <- 0.95
  invisible(plot_centrality(x, node_groups, measures, n, level, main, look))
}

plot_group_networks <- function(x, type, threshold, layout, main, look, rings) {
  fits <- check_groups(x, "x")
  first <- fits[[1L]]
  drawn_rows <- function(table) {
    is_shown <- is_shown_edge(edge_ends(table, first), look)
    table[is_shown & is_selected(table$probability, threshold), ]
  }
  graph_of <- function(table) shown_graph(model_graph(first$model, edge_ends(table, first)), look)
  edges <- drawn_rows(as.data.frame(x))
  changes <- differences(x)
  overall <- attr(changes, "overall")
  changes <- drawn_rows(changes)
  strongest <- largest_of_pairs(edges, first)
  union <- graph_of(strongest)
  layout <- network_layout(
    union, shown_layout(layout, model_graph(first$model), look), strongest$estimate
  )
  tables <- if (type == "networks") {
    c(split(edges, factor(edges$group, names(fits))), summary_panel(changes, names(fits)))
  } else {
    comparison_panels(changes, overall)
  }
  # Weak edges fade alike in all groups.
  unfaded <- unfaded_effect(union, strongest$estimate)
  panels <- Map(function(table, heading, k) {
    table <- largest_of_pairs(table, first)
    is_change <- is.null(table$group)
    list(
      edges = effect_edges(
        graph_of(table), table$estimate, if (is_change) table$probability else NA,
        if (!is_change) unfaded, panels = length(tables)
      ),
      heading = paste0(heading, if (is_change && nrow(table) == 0L) ": none"),
      rings = if (!is_change) ring_shares(fits[[k]], rings, look)[look$kept]
    )
  }, tables, as_valid_text(names(tables)), seq_along(tables))
  shown <- if (type == "networks") "Edges and differences" else "Differences"
  shown <- paste(shown, "with probability above", threshold)
  if (type == "differences" && length(panels) < nrow(overall)) {
    shown <- paste0(shown, ": ", length(panels), " of ", nrow(overall), " pairs")
  }
  remarks <- c(
    if (nrow(changes) %in% seq_len(max_labelled_edges)) "Labels: probability of a difference",
    if (!is.null(panels[[1L]]$rings)) rings_key
  )
  paint_networks(
    panels, layout, look, title_or(main, shown),
    if (type == "networks" && nrow(changes) == 0L) "No difference is that probable",
    effects_legend(union, remarks, length(panels))
  )
  list(edges = edges, differences = changes, layout = layout)
}

# One row for each pair of variables, that with the largest estimate, in the order of a graph's
# edges.
largest_of_pairs <- function(table, fit) {
  table <- table[order(-abs(table$estimate)), ]
  table <- table[!duplicated(table[c("from", "to")]), ]
  ends <- edge_ends(table, fit)
  table[order(ends[, 1L], ends[, 2L]), ]
}

# NULL if nothing differs. Among more than two groups, a difference has no one sign.
summary_panel <- function(changes, labels) {
  if (nrow(changes) == 0L) {
    return(NULL)
  }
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
