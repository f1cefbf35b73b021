#' Graphs with variables that are known to be Gaussian
#'
#' Marking each variable as marginally Gaussian or skew-normal rules out some graphs, and narrows
#' down where `alpha` can be non-zero. The checks are those of section 3.3 of the paper below. They
#' are necessary, not sufficient, and the result explains any that fail.
#'
#' @inheritParams prime_components
#' @param gaussian A character or numeric vector: the Gaussian variables. The others are
#'   skew-normal.
#' @param x A `marked_graph`.
#' @inheritParams plot.ugraph
#' @return An object with the fields `graph`, `gaussian`, `admissible` (`TRUE` or `FALSE`),
#'   `reasons` (a sentence for each failed check), `alpha_zero` and `alpha_nonzero` (the variables
#'   of which that is known), and `cliques` (the largest sets on which `alpha` may be non-zero).
#'   `plot()` invisibly returns the layout.
#' @inherit esn references
#' @examples
#' marked_graph(cbind(1:4, 2:5), gaussian = c(1, 2, 5))
#' plot(marked_graph(cbind(1:4, 2:5), gaussian = 1:2))
#' @export
marked_graph <- function(graph, gaussian) {
  graph <- as_graph(graph)
  gaussian <- sort(select_variables(gaussian, "gaussian", graph$names, graph$size))
  skewed <- setdiff(seq_len(graph$size), gaussian)
  counts <- vapply(neighbour_lists(graph)[gaussian], function(set) sum(set %in% skewed), 0L)
  zero <- gaussian[counts == 0L]
  nonzero <- gaussian[counts == 1L]
  reasons <- c(separation_fault(graph, skewed), adjacency_fault(graph, nonzero))
  cliques <- list()
  if (length(reasons) == 0L) {
    open <- setdiff(seq_len(graph$size), zero)
    cliques <- lapply(maximal_cliques(subgraph(graph, open)), function(set) open[set])
    cliques <- Filter(function(set) all(nonzero %in% set) && any(set %in% skewed), cliques)
    if (length(cliques) == 0L) {
      reasons <- paste0(
        "No skew-normal variable is adjacent to all of ", list_of(vertex_ids(graph, nonzero)),
        ", whose alpha must be non-zero (propositions 3 and 7)."
      )
    }
  }
  new_object(
    "marked_graph",
    graph = graph, gaussian = vertex_ids(graph, gaussian), admissible = length(reasons) == 0L,
    reasons = as.character(reasons), alpha_zero = vertex_ids(graph, zero),
    alpha_nonzero = vertex_ids(graph, nonzero), cliques = lapply(cliques, vertex_ids, graph = graph)
  )
}

admissible_marks <- function(graph, gaussian) {
  marked <- marked_graph(graph, gaussian)
  if (!marked$admissible) {
    abort(
      "inadmissible", "`graph` is not admissible with these `gaussian` marks. ",
      paste(marked$reasons, collapse = " ")
    )
  }
  marked
}

separation_fault <- function(graph, skewed) {
  if (length(skewed) == 0L) {
    return("Every variable is Gaussian, so alpha is zero and the distribution is not skew-normal.")
  }
  pieces <- core(core_connected_components(subgraph(graph, skewed)))
  if (length(pieces) > 1L) {
    apart <- vertex_ids(graph, skewed[c(pieces[[1L]][1L], pieces[[2L]][1L])])
    paste0(
      "The skew-normal variables ", list_of(apart),
      " are separated by Gaussian ones, or not connected ",
      "at all (proposition 6)."
    )
  }
}

adjacency_fault <- function(graph, nonzero) {
  gaps <- missing_edges(graph, nonzero)
  if (length(gaps) > 0L) {
    paste0(
      "Gaussian variables with exactly one skew-normal neighbour have a non-zero alpha, so ",
      "they must be adjacent, but the graph lacks ", list_of(gaps),
      " (proposition 7 and corollary 2)."
    )
  }
}

#' @rdname wishgraph-printing
#' @export
print.marked_graph <- function(x, ...) {
  listed <- function(label, items) if (length(items) > 0L) say(label, list_of(items, 20L))
  say(
    "Marked graph with ", graph_size_text(x$graph), ": ",
    if (x$admissible) "admissible" else "NOT admissible"
  )
  listed("Gaussian: ", x$gaussian)
  for (reason in x$reasons) say(reason)
  if (x$admissible) {
    listed("alpha is zero on ", x$alpha_zero)
    listed("alpha is not zero on ", x$alpha_nonzero)
    say("Cliques left for alpha, with the skew-normal factor first:")
  }
  for (clique in utils::head(x$cliques, 20L)) {
    say(format(skew_factorisation(x$graph, clique)), indent = 2L)
  }
  if (length(x$cliques) > 20L) say("... and more in $cliques.")
  starts <- if (x$admissible) utils::head(gaussian_starts(x), 5L)
  if (length(starts) > 0L) say("Every other clique is Gaussian, and can also come first:")
  for (clique in starts) say(format(skew_factorisation(x$graph, clique)), indent = 2L)
  invisible(x)
}

# The other cliques, if a single one holds every skew-normal variable: the paper's Figure 1(b).
gaussian_starts <- function(marked) {
  parts <- prime_components(marked$graph)
  is_gaussian <- vapply(parts$components, function(set) all(set %in% marked$gaussian), NA)
  if (sum(!is_gaussian) == 1L && parts$complete[!is_gaussian]) {
    parts$components[is_gaussian & parts$complete]
  }
}

#' @rdname marked_graph
#' @export
plot.marked_graph <- function(x, layout = NULL, main = NULL, ...) {
  check_dots_empty(...)
  graph <- x$graph
  ids <- vertex_ids(graph)
  layout <- network_layout(graph, layout)
  in_clique <- function(clique) is_within(graph$edges, match(clique, ids))
  is_left <- Reduce(`|`, lapply(x$cliques, in_clique), logical(nrow(graph$edges)))
  panel <- list(
    edges = plain_edges(graph, ifelse(is_left, colours$highlight, colours$muted), 2 + 3 * is_left),
    fills = ifelse(ids %in% x$gaussian, colours$node, colours$accent)
  )
  paint_networks(
    list(panel), layout, graph_look(graph),
    main %||% paste(if (x$admissible) "Admissible" else "Inadmissible", "marked graph"),
    legend = list(
      c("Gaussian", "Skew-normal", "Cliques left for alpha"),
      pch = c(21L, 21L, 22L), pt.cex = 1.8, col = colours$muted,
      pt.bg = c(colours$node, colours$accent, colours$highlight)
    )
  )
  invisible(layout)
}
