# log I_G, computed by a separate implementation of the importance sampler, with its standard error.
reference_constants <- data.frame(
  graph = rep(c("cycle4", "cycle8", "wheel5", "lattice5", "lattice10"), each = 3),
  delta = c(3, 3.5, 103),
  scale = c("I", "R", "I+100R"),
  value = c(
    9.2611, 12.5007, -167.7452, 18.4426, 25.3627, -321.0391, 16.365, 21.4708, -209.4411,
    79.0691, 101.6233, -1050.1684, 344.6841, 443.8395, -4084.3225
  ),
  se = c(rep(1e-4, 9), 0.001, 0.001, 0.0007, 0.003, 0.005, 0.002)
)

# The distribution of a row of reference_constants, with its vertices relabelled by `shuffle`.
reference_prior <- function(row, shuffle = identity) {
  graph <- switch(reference_constants$graph[row],
    cycle4 = igraph::make_ring(4),
    cycle8 = igraph::make_ring(8),
    wheel5 = cbind(c(1:4, 1:4), c(2:4, 1, 5, 5, 5, 5)),
    lattice5 = igraph::make_lattice(c(5, 5)),
    lattice10 = igraph::make_lattice(c(10, 10))
  )
  adjacency <- as.matrix(ugraph(graph))
  size <- nrow(adjacency)
  R <- stats::toeplitz(0.5^(seq_len(size) - 1))
  D <- list(I = diag(size), R = R, "I+100R" = diag(size) + 100 * R)
  order <- shuffle(seq_len(size))
  hiw(
    adjacency[order, order], reference_constants$delta[row],
    D[[reference_constants$scale[row]]][order, order]
  )
}
