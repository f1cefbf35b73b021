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

# The graph of Khare and Rajaratnam's Figure 3, and their data.
yeast_graph <- ~ GAL11 * GAL4 + GAL4 * GAL80 + (GAL11 + GAL4 + GAL80) * GAL3 +
  GAL80 * GAL3 * GAL7 * GAL10 * GAL1 * GAL2 + (GAL11 + GAL4) * GAL2
yeast_data <- function() cov_data(wishgraph::yeast, n = 134, divisor = 134)

# The free entries of the yeast estimates, row by row, from a separate implementation. The means are
# good to 0.005.
yeast_estimates <- list(
  mle = c(
    0.152, 0.0299, -0.0521, -0.0676, 0.1284, 0.0398, 0.0424, 0.0303, 0.2234, 0.0818, 0.197, 0.1976,
    0.2396, 0.2278, 0.6115, 0.723, 0.5492, 0.515, 0.582, 3.423, 2.593, 2.768, 2.5396, 2.372, 2.409,
    2.2672, 2.89, 2.5017, 2.8701
  ),
  first = c(
    0.164, 0.03, -0.052, -0.068, 0.141, 0.04, 0.043, 0.031, 0.236, 0.081, 0.194, 0.195, 0.236,
    0.225, 0.631, 0.717, 0.546, 0.511, 0.579, 3.464, 2.615, 2.792, 2.561, 2.409, 2.433, 2.29, 2.939,
    2.53, 2.937
  ),
  second = c(
    0.155, 0.031, -0.053, -0.069, 0.133, 0.04, 0.044, 0.032, 0.231, 0.084, 0.202, 0.202, 0.245,
    0.233, 0.648, 0.75, 0.57, 0.534, 0.605, 3.593, 2.721, 2.905, 2.665, 2.497, 2.534, 2.386, 3.052,
    2.637, 3.072
  )
)

yeast_entries <- function(Sigma) {
  free <- as.matrix(ugraph(yeast_graph)) + diag(8) == 1
  Sigma[free & lower.tri(free, diag = TRUE)]
}
