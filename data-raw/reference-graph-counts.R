# Prints the numbers of labelled graphs that the tests expect, by looking at every graph.
# Usage: Rscript data-raw/reference-graph-counts.R
count <- function(size, has_property) {
  present <- as.matrix(expand.grid(rep(list(0:1), choose(size, 2L))))
  sum(apply(present, 1L, function(edges) {
    upper <- replace(diag(0, size), upper.tri(diag(size)), edges)
    has_property(upper + t(upper))
  }))
}

# Of any two neighbours, one has all the other's neighbours.
is_homogeneous <- function(adjacency) {
  closed <- adjacency + diag(nrow(adjacency))
  is_nested <- crossprod(closed) == outer(rowSums(closed), rowSums(closed), pmin)
  all(is_nested[adjacency == 1])
}

is_chordal <- function(adjacency) {
  igraph::is_chordal(igraph::graph_from_adjacency_matrix(adjacency, "undirected"))$chordal
}

cat("Homogeneous graphs on 3, 4 and 5 vertices:", vapply(3:5, count, 0, is_homogeneous), "\n")
cat("Decomposable graphs on 6 vertices:", count(6L, is_chordal), "\n")
