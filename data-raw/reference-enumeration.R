# Prints the posteriors over all graphs in tests/testthat/test-enumerate.R, and in the snapshot of
# test-posterior-print.R. Every prior has delta = 3.
# Usage, from the package's root: Rscript data-raw/reference-enumeration.R [DRAWS]
# DRAWS is for each constant of a graph on five vertices that is not decomposable.
plain <- new.env()
sys.source("data-raw/plain-gwishart.R", plain)
draws <- as.numeric(c(commandArgs(trailingOnly = TRUE), 5e4)[1L])

log_constant <- function(adjacency, delta, D) {
  if (nrow(D) == 4L && all(rowSums(adjacency) == 2)) {
    neighbours <- which(adjacency[1L, ] == 1)
    around <- c(1L, neighbours[1L], setdiff(2:4, neighbours), neighbours[2L])
    return(plain$log_four_cycle(delta, D[around, around]))
  }
  # This order leaves a decomposable graph without fill-in, so that its constant is exact.
  graph <- igraph::graph_from_adjacency_matrix(adjacency, "undirected")
  order <- order(igraph::max_cardinality(graph)$alpha)
  plain$log_sampled(adjacency[order, order], delta, D[order, order], draws, 2L)[["estimate"]]
}

# Every graph with its evidence and probability, the most probable first. `prior` is a function of
# the number of edges.
enumerate <- function(scatter, df, D, prior = function(edges) 1) {
  size <- nrow(D)
  pairs <- t(utils::combn(size, 2L))
  present <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), nrow(pairs))))
  colnames(present) <- paste(pairs[, 1L], pairs[, 2L], sep = "-")
  evidence <- apply(present, 1L, function(is_edge) {
    adjacency <- plain$adjacency_of(pairs[is_edge, , drop = FALSE], size)
    log_constant(adjacency, 3 + df, D + scatter) - log_constant(adjacency, 3, D)
  }) - df * size / 2 * log(2 * pi)
  weights <- exp(evidence - max(evidence)) * prior(rowSums(present))
  best <- order(-weights)
  list(
    present = present[best, ], evidence = evidence[best], probability = weights[best] / sum(weights)
  )
}

with_variances <- function(data, ...) {
  df <- nrow(data) - 1
  enumerate(df * stats::cov(data), df, diag(diag(stats::cov(data))), ...)
}
edge_probabilities <- function(posterior) colSums(posterior$present * posterior$probability)
best_edges <- function(posterior) names(which(posterior$present[1L, ]))
show <- function(label, x) cat(label, ": ", toString(x), "\n", sep = "")

set.seed(1)
virginica <- datasets::iris[101:150, 1:4]
roverato <- enumerate(49 * stats::cov(virginica), 50, diag(4))
show("Roverato's iris analysis, best graph", best_edges(roverato))
show("  its log evidence", round(roverato$evidence[1L], 4L))
show("  best three", round(roverato$probability[1:3], 5L))
show("  best sixteen together", round(sum(roverato$probability[1:16]), 5L))

anxiety <- enumerate(684 * get(load("data/anxiety.rda")), 684, diag(4))
show("Anxiety, best graph", best_edges(anxiety))
show("  Bayes factor against the next", round(exp(-diff(anxiety$evidence[1:2])), 2L))

show("Pairs are in the order", colnames(roverato$present))
show("Virginica, edge prior 0.5", round(edge_probabilities(with_variances(virginica)), 4L))
uniform <- with_variances(virginica, function(edges) 1 / choose(6, edges))
show("Virginica, beta-Bernoulli(1, 1)", round(edge_probabilities(uniform), 4L))
show("  best five", round(uniform$probability[1:5], 4L))
marks <- get(utils::data("marks", package = "ggm"))
show("Marks, edge prior 0.5", round(edge_probabilities(with_variances(marks)), 4L))
