# A symmetric matrix that is specified on the diagonal and the edges of a graph only, so that its
# memory follows the edges.

new_partial <- function(graph, diagonal, edges) {
  partial <- list(graph = graph, diagonal = diagonal, edges = edges)
  class(partial) <- "partial_matrix"
  partial
}

# The entries of `x` on `graph`, in the graph's order. An unnamed graph takes the names of `x`.
as_partial <- function(x, graph, arg) {
  x <- as_square(x, arg)
  positions <- graph_positions(x, graph, arg)
  if (is.null(graph$names)) graph["names"] <- list(rownames(x))
  names <- if (is.null(rownames(x))) graph$names else rownames(x)
  diagonal <- positive_diagonal(x, arg, names)
  pairs <- graph$edges
  pairs[] <- positions[pairs]
  new_partial(graph, diagonal[positions], symmetric_entries(x, pairs, diagonal, arg, names))
}

# The part on the variables at `positions`, in that order.
partial_subset <- function(partial, positions) {
  graph <- subgraph(partial$graph, positions)
  kept <- matrix(positions[graph$edges], ncol = 2L)
  size <- partial$graph$size
  source <- match(edge_keys(kept, size), edge_keys(partial$graph$edges, size))
  new_partial(graph, partial$diagonal[positions], partial$edges[source])
}

# tr(XY), where one of the two is zero off their common graph.
partial_trace <- function(x, y) sum(x$diagonal * y$diagonal) + 2 * sum(x$edges * y$edges)

#' @rdname hiw
#' @export
as.matrix.partial_matrix <- function(x, ...) {
  check_dots_empty(...)
  symmetric_matrix(x$diagonal, x$graph$edges, x$edges, x$graph$names, rest = NA_real_)
}

#' @rdname wishgraph-printing
#' @export
print.partial_matrix <- function(x, digits = 4L, ...) {
  if (x$graph$size <= 12L) {
    print(as.matrix(x), digits = digits, na.print = ".", ...)
  } else {
    say("A matrix on ", graph_size_text(x$graph), "; see as.matrix().")
  }
  invisible(x)
}
