# A symmetric matrix that is specified on the diagonal and the edges of a graph only, so that its
# memory follows the edges.

new_partial <- function(graph, diagonal, edges) {
  structure(list(graph = graph, diagonal = diagonal, edges = edges), class = "partial_matrix")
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
  source <- match_pairs(kept, partial$graph$edges, partial$graph$size)
  new_partial(graph, partial$diagonal[positions], partial$edges[source])
}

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
