cycle_graph <- function(size) ugraph(cbind(seq_len(size), c(seq_len(size)[-1], 1)))

lattice_graph <- function(side) ugraph(igraph::make_lattice(c(side, side)))

wheel_graph <- function() ugraph(rbind(cycle_graph(4)$edges, cbind(1:4, 5)))

complete_graph <- function(size) ugraph(matrix(TRUE, size, size))

random_graph <- function(size, density) {
  ugraph(upper.tri(diag(size)) & matrix(runif(size^2) < density, size))
}

decaying <- function(size, rate = 0.5) rate^abs(outer(seq_len(size), seq_len(size), "-"))

random_covariance <- function(size, df = size + 3) {
  crossprod(matrix(rnorm(df * size), df)) / df * tcrossprod(exp(rnorm(size)))
}

on_graph <- function(graph) as.matrix(ugraph(graph)) + diag(ugraph(graph)$size) == 1

virginica <- iris[101:150, 1:4]

expect_within <- function(actual, expected, margin) {
  testthat::expect_lte(max(abs(actual - expected) - margin), 0)
}

expect_refused <- function(code, kind, pattern = NULL) {
  testthat::expect_error(code, pattern, class = paste0("wishgraph_error_", kind))
}

# Runs plotting code on a device that writes nothing, and checks that it restores the settings.
plotted <- function(code) {
  withr::local_pdf(NULL)
  settings <- c("mar", "mfrow", "oma", "cex")
  before <- graphics::par(settings)
  result <- code
  testthat::expect_equal(graphics::par(settings), before)
  result
}

# Each vertex is joined to its ancestors in a random forest.
random_homogeneous <- function(size, roots = 0.15) {
  adjacency <- matrix(0, size, size)
  for (v in seq_len(size)[-1]) {
    parent <- sample.int(v - 1, 1)
    if (runif(1) > roots) adjacency[v, ] <- replace(adjacency[parent, ], parent, 1)
  }
  order <- sample(size)
  ugraph((adjacency + t(adjacency))[order, order])
}

path_graph <- function(size) ugraph(cbind(seq_len(size - 1), seq_len(size)[-1]))
