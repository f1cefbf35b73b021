# Complete sets of a graph.

# Each in increasing order, and sorted among themselves.
maximal_cliques <- function(graph) {
  parts <- core(core_prime_components(graph))
  cliques <- parts$components
  if (!all(parts$complete)) {
    network <- igraph::as.igraph(graph)
    if (nrow(graph$edges) > 5000L || igraph::count_max_cliques(network) > 20000L) {
      abort(
        "limit",
        "`graph` has too many cliques to search: the limits are 5,000 edges and 20,000 cliques."
      )
    }
    cliques <- lapply(igraph::max_cliques(network), function(set) sort(as.integer(set)))
  }
  cliques[order(
    vapply(cliques, function(set) paste(sprintf("%07d", set), collapse = ""), ""), method = "radix"
  )]
}

pairs_of <- function(set) matrix(set[all_pairs(length(set))], ncol = 2L)

# The pairs of `set` that are not adjacent, as labels.
missing_edges <- function(graph, set) {
  pairs <- pairs_of(set)
  is_missing <- is.na(match_pairs(pairs, graph$edges, graph$size))
  pair_labels(graph$names, pairs[is_missing, , drop = FALSE])
}

read_clique <- function(clique, graph) {
  set <- sort(select_variables(clique, "clique", graph$names, graph$size))
  gaps <- missing_edges(graph, set)
  if (length(gaps) > 0L) {
    abort("graph", "`clique` must be complete in the graph, which lacks ", list_of(gaps), ".")
  }
  set
}
