# `counts` rows from each covariance matrix, with a last column `group`.
grouped_rows <- function(counts, covariances) {
  rows <- Map(gaussian_rows, counts, covariances)
  data.frame(do.call(rbind, rows), group = rep(letters[seq_along(rows)], vapply(rows, nrow, 0)))
}

# A ring with these partial correlations.
ring_covariance <- function(effects) {
  size <- length(effects)
  K <- diag(size)
  K[cbind(seq_len(size), c(2:size, 1))] <- -effects
  solve(K + t(K) - diag(size))
}

# The log prior of the edges' patterns, which are the rows of a matrix with a column for each group.
dirichlet_log_prior <- function(patterns, a = 1, b = 1) {
  groups <- ncol(patterns)
  kinds <- if (groups == 2) patterns %*% 1:2 else rowSums(patterns)
  last <- max(groups, 3)
  shapes <- c(b - min(a, b) / 2, rep(min(a, b) / (last - 1), last - 1), a - min(a, b) / 2)
  sum(lgamma(shapes + tabulate(kinds + 1, last + 1))) -
    if (groups > 2) sum(lchoose(groups, kinds)) else 0
}

# The probability of each edge in each group, from every combination of the groups' graphs.
# `tables` are those of top_graphs() under an even prior, and `weights` may replace their evidence.
enumerated_groups <- function(tables, log_prior, weights = lapply(tables, `[[`, "probability")) {
  edges <- lapply(tables, function(table) {
    sapply(table$graph, function(graph) as.matrix(graph)[upper.tri(as.matrix(graph))] + 0)
  })
  choices <- as.matrix(expand.grid(lapply(weights, seq_along)))
  patterns_of <- function(choice) mapply(function(has, k) has[, k], edges, choice)
  masses <- apply(choices, 1, function(choice) {
    exp(log_prior(patterns_of(choice))) * prod(mapply(`[`, weights, choice))
  })
  matrix(apply(choices, 1, patterns_of) %*% masses, ncol = length(tables)) / sum(masses)
}

even_tables <- function(data, ...) {
  lapply(split(data[-ncol(data)], data$group), function(rows) {
    hushed(top_graphs(learn_graph(rows, ..., edge_prior = 0.5), Inf))
  })
}

group_probabilities <- function(fit) {
  unname(sapply(fit, function(own) edge_probs(own)[upper.tri(edge_probs(own))]))
}
