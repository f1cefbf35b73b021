# The networks of several groups, and of their differences, on one layout.

max_plotted_comparisons <- 6L

#' @rdname summary.group_posterior
#' @export
plot.group_posterior <- function(x, type = "networks", threshold = 0.5, layout = NULL, main = NULL,
                                 ..., labels = NULL, node_groups = NULL, vars = NULL, rings = NULL,
                                 graph = NULL, n = NULL, level = NULL, measures = NULL) {
  check_dots_empty(...)
  fits <- check_groups(x, "x")
  if (isTRUE(type %in% setdiff(names(plot_options), c("network", "centrality")))) refuse_groups(x)
  type <- check_choice(type, "type", c("networks", "differences", "centrality"))
  look <- node_look(fits[[1L]]$spec, labels, node_groups, vars)
  if (type != "networks") check_unused(type, rings = rings, graph = graph)
  if (type != "centrality") {
    check_unused(type, n = n, level = level, measures = measures)
    threshold <- check_probability(threshold, "threshold")
    return(invisible(plot_group_networks(x, type, threshold, graph, layout, main, look, rings)))
  }
  check_unused(type, layout = layout, threshold = if (!missing(threshold)) threshold)
  n <- check_count(n %||% 30L, "n", most = 1000L)
  invisible(plot_centrality(x, node_groups, measures, n, level %||% 0.95, main, look))
}

plot_group_networks <- function(x, type, threshold, graph, layout, main, look, rings) {
  fits <- check_groups(x, "x")
  first <- fits[[1L]]
  shown_rows <- function(table) table[is_shown_edge(edge_ends(table, first), look), ]
  is_kept <- lapply(fits, function(fit) is_kept_row(fit, threshold, graph))
  edges <- shown_rows(as.data.frame(x)[unlist(is_kept), ])
  changes <- differences(x)
  overall <- attr(changes, "overall")
  changes <- shown_rows(changes[is_selected(changes$probability, threshold), ])
  strongest <- largest_of_pairs(edges, first)
  union <- table_graph(strongest, first, look)
  layout <- network_layout(
    union, shown_layout(layout, spec_graph(first$spec), look), strongest$estimate
  )
  default <- paste("Differences with probability above", threshold)
  note <- NULL
  if (type == "networks") {
    tables <- c(split(edges, factor(edges$group, names(fits))), summary_panel(changes, names(fits)))
    chosen <- if (is.null(graph)) "Edges and" else "The given edges, and"
    default <- paste(chosen, tolower(default))
    if (nrow(changes) == 0L) note <- "No difference is that probable"
  } else {
    tables <- comparison_panels(changes, overall)
    if (length(tables) < nrow(overall)) note <- paste(length(tables), "of", nrow(overall), "pairs")
  }
  panels <- group_panels(tables, fits, look, rings, unfaded_effect(union, strongest$estimate))
  remarks <- c(
    if (nrow(changes) %in% seq_len(max_labelled_edges)) "Labels: probability of a difference",
    if (!is.null(panels[[1L]]$rings)) rings_key
  )
  paint_networks(
    panels, layout, look, main %||% default,
    c(note, subset_note(union, spec_graph(first$spec))),
    effects_legend(union, remarks, length(panels))
  )
  list(edges = edges, differences = changes, layout = layout)
}

table_graph <- function(table, fit, look) {
  shown_graph(spec_graph(fit$spec, edge_ends(table, fit)), look)
}

# The `tables` are of each group's edges, and then of differences. Edges that are weaker than
# `unfaded` fade alike in all groups.
group_panels <- function(tables, fits, look, rings, unfaded) {
  Map(function(table, heading, k) {
    table <- largest_of_pairs(table, fits[[1L]])
    graph <- table_graph(table, fits[[1L]], look)
    edges <- function(...) effect_edges(graph, table$estimate, ..., panels = length(tables))
    if (is.null(table$group)) {
      if (nrow(table) == 0L) heading <- paste0(heading, ": none")
      return(list(edges = edges(table$probability, NULL), heading = heading))
    }
    rings <- ring_shares(fits[[k]], rings, look)[look$kept]
    list(edges = edges(NA, unfaded), heading = heading, rings = rings)
  }, tables, as_valid_text(names(tables)), seq_along(tables))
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
