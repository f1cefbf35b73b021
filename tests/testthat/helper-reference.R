# log I_G with its standard error, by importance sampling. data-raw/reference-constants.R computes
# these without the package; errors this small take more than its default number of draws.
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
yeast_second_order <- c("GAL11", "GAL4", "GAL80", "GAL10", "GAL2", "GAL3", "GAL1", "GAL7")

# The free entries of Table 2 of Khare and Rajaratnam (2011, Annals of Statistics 39, 514-555), row
# by row, as printed: ICF, BY1 and BY2, and then BY1 and BY2 in their second order.
yeast_published <- list(
  mle = c(
    0.152, 0.030, -0.052, -0.068, 0.128, 0.040, 0.042, 0.030, 0.223, 0.082, 0.197, 0.198, 0.239,
    0.227, 0.612, 0.723, 0.549, 0.515, 0.582, 3.422, 2.593, 2.768, 2.540, 2.372, 2.409, 2.267,
    2.890, 2.502, 2.870
  ),
  first = c(
    0.164, 0.030, -0.050, -0.068, 0.142, 0.040, 0.041, 0.027, 0.237, 0.072, 0.193, 0.194, 0.235,
    0.216, 0.626, 0.713, 0.544, 0.509, 0.575, 3.462, 2.584, 2.756, 2.533, 2.373, 2.400, 2.266,
    2.961, 2.501, 3.003
  ),
  second = c(
    0.156, 0.030, -0.052, -0.068, 0.133, 0.041, 0.042, 0.028, 0.232, 0.076, 0.199, 0.2, 0.243,
    0.223, 0.643, 0.747, 0.568, 0.532, 0.599, 3.588, 2.682, 2.866, 2.636, 2.453, 2.497, 2.358,
    3.086, 2.604, 3.153
  ),
  first_reordered = c(
    0.152, 0.030, -0.051, -0.069, 0.128, 0.039, 0.040, 0.026, 0.224, 0.076, 0.197, 0.197, 0.240,
    0.218, 0.628, 0.719, 0.549, 0.517, 0.582, 3.541, 2.588, 2.761, 2.532, 2.389, 2.407, 2.277,
    2.969, 2.496, 2.892
  ),
  second_reordered = c(
    0.155, 0.030, -0.052, -0.070, 0.132, 0.040, 0.042, 0.0278, 0.232, 0.076, 0.202, 0.203, 0.245,
    0.227, 0.667, 0.749, 0.574, 0.531, 0.605, 3.708, 2.681, 2.865, 2.627, 2.473, 2.489, 2.356,
    3.087, 2.582, 3.005
  )
)

# The same entries from data-raw/reference-yeast.R, which does not use the package. The means have
# standard errors below 0.001.
yeast_estimates <- list(
  mle = c(
    0.152, 0.0299, -0.0521, -0.0676, 0.1284, 0.0398, 0.0424, 0.0303, 0.2234, 0.0818, 0.197, 0.1976,
    0.2396, 0.2278, 0.6115, 0.723, 0.5492, 0.515, 0.582, 3.423, 2.593, 2.768, 2.5396, 2.372, 2.409,
    2.2672, 2.89, 2.5017, 2.8701
  ),
  first = c(
    0.164, 0.03, -0.052, -0.068, 0.141, 0.04, 0.043, 0.03, 0.236, 0.081, 0.194, 0.195, 0.236, 0.225,
    0.631, 0.717, 0.545, 0.511, 0.579, 3.464, 2.614, 2.792, 2.559, 2.409, 2.433, 2.29, 2.938, 2.529,
    2.936
  ),
  second = c(
    0.155, 0.031, -0.053, -0.069, 0.133, 0.041, 0.044, 0.032, 0.231, 0.084, 0.201, 0.202, 0.245,
    0.233, 0.648, 0.75, 0.569, 0.533, 0.604, 3.591, 2.719, 2.903, 2.663, 2.495, 2.532, 2.383, 3.049,
    2.634, 3.068
  ),
  first_reordered = c(
    0.164, 0.03, -0.052, -0.068, 0.141, 0.04, 0.043, 0.03, 0.236, 0.081, 0.194, 0.195, 0.236, 0.225,
    0.64, 0.727, 0.553, 0.518, 0.586, 3.474, 2.609, 2.788, 2.554, 2.399, 2.423, 2.281, 2.927, 2.515,
    2.913
  ),
  second_reordered = c(
    0.155, 0.031, -0.053, -0.069, 0.133, 0.041, 0.044, 0.031, 0.231, 0.084, 0.201, 0.202, 0.245,
    0.233, 0.663, 0.754, 0.57, 0.532, 0.605, 3.589, 2.69, 2.878, 2.636, 2.46, 2.499, 2.351, 3.017,
    2.598, 3.006
  )
)

yeast_entries <- function(Sigma) {
  free <- as.matrix(ugraph(yeast_graph)) + diag(8) == 1
  Sigma[free & lower.tri(free, diag = TRUE)]
}
