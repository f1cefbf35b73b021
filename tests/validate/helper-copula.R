# A slow sampler for the Gaussian copula graphical model on three variables, in plain R, with the
# prior scale D = I. It shares no code with the package, and has none of its moves of scales and
# thresholds. Many chains run side by side, along the first dimension of every array.

# The scatter matrices of the other variables, given the first.
given_first <- function(B) {
  rest <- seq_len(dim(B)[2])[-1]
  for (i in rest) for (j in rest) B[, i, j] <- B[, i, j] - B[, i, 1] * B[, j, 1] / B[, 1, 1]
  B[, rest, rest, drop = FALSE]
}

# A decomposable G-Wishart matrix is a sum of independent terms phi phi', one for the regression of
# each variable on its parents. B is the scale on the parents and then the variable, and `df` is
# delta plus the number of parents.
log_row_constant <- function(B, df) {
  if (dim(B)[2] == 1) {
    return(lgamma(df / 2) - df / 2 * log(B[, 1, 1] / 2))
  }
  log(2 * pi / B[, 1, 1]) / 2 + log_row_constant(given_first(B), df)
}

draw_row <- function(B, df) {
  count <- dim(B)[1]
  if (dim(B)[2] == 1) {
    return(cbind(sqrt(stats::rchisq(count, df) / B[, 1, 1])))
  }
  rest <- draw_row(given_first(B), df)
  cbind((stats::rnorm(count, sd = sqrt(B[, 1, 1])) - rowSums(rest * B[, 1, -1])) / B[, 1, 1], rest)
}

# All eight graphs, each as its three regressions, with the response last.
three_variable_graphs <- list(
  list(1, 2, 3), list(1, 1:2, 3), list(1, 2, c(1, 3)), list(1, 2, 2:3),
  list(1, 1:2, c(1, 3)), list(1, 1:2, 2:3), list(3, c(3, 1), 3:2), list(1, 1:2, 1:3)
)

# Draws the graph with K integrated out, and then K, for the posterior's scale B.
draw_precisions <- function(B, df, delta, edge_prior) {
  count <- dim(B)[1]
  unit <- array(diag(3), c(1, 3, 3))
  log_weights <- vapply(three_variable_graphs, function(rows) {
    Reduce(`+`, lapply(rows, function(set) {
      parents <- length(set) - 1
      log_row_constant(B[, set, set, drop = FALSE], delta + df + parents) -
        log_row_constant(unit[, set, set, drop = FALSE], delta + parents) +
        parents * stats::qlogis(edge_prior)
    }))
  }, numeric(count))
  graphs <- max.col(log_weights - log(stats::rexp(8 * count)), "first")
  K <- array(0, dim(B))
  for (graph in unique(graphs)) {
    chains <- graphs == graph
    for (set in three_variable_graphs[[graph]]) {
      phi <- draw_row(B[chains, set, set, drop = FALSE], delta + df + length(set) - 1)
      for (i in seq_along(set)) K[chains, set[i], set] <- K[chains, set[i], set] + phi[, i] * phi
    }
  }
  K
}

# Hoff's (2007) Gibbs step for the cells `z` of the column `x`, given their conditional moments.
draw_cells <- function(z, x, means, spread) {
  row_max <- function(values) values[cbind(seq_len(nrow(values)), max.col(values, "first"))]
  for (level in levels(x)) {
    lower <- row_max(cbind(-Inf, z[, which(x < level), drop = FALSE]))
    upper <- -row_max(cbind(-Inf, -z[, which(x > level), drop = FALSE]))
    for (i in which(x == level)) {
      # Reflecting the upper tail into the lower keeps the inversion accurate.
      unit <- spread * (1 - 2 * (lower > means[, i]))
      from <- stats::pnorm((lower - means[, i]) / unit)
      to <- stats::pnorm((upper - means[, i]) / unit)
      z[, i] <- means[, i] + unit * stats::qnorm(from + stats::runif(nrow(z)) * (to - from))
    }
  }
  for (i in which(is.na(x))) z[, i] <- stats::rnorm(nrow(z), means[, i], spread)
  z
}

# Each chain's means of the three edge indicators, partial correlations, and their squares.
plain_copula_means <- function(data, delta, edge_prior, chains, warmup, sweeps) {
  n <- nrow(data)
  z <- lapply(data, function(x) {
    if (is.ordered(x)) x <- stats::qnorm(rank(x, "keep") / (n + 1))
    matrix(replace(x, is.na(x), 0), chains, n, byrow = TRUE)
  })
  totals <- 0
  for (sweep in seq_len(warmup + sweeps)) {
    centred <- lapply(z, function(cells) cells - rowMeans(cells))
    B <- array(0, c(chains, 3, 3))
    for (i in 1:3) for (j in 1:3) B[, i, j] <- (i == j) + rowSums(centred[[i]] * centred[[j]])
    K <- draw_precisions(B, n - 1, delta, edge_prior)
    mu <- vapply(z, rowMeans, numeric(chains)) + draw_normals(n * K)
    for (j in 1:3) {
      pulls <- lapply(setdiff(1:3, j), function(k) K[, j, k] / K[, j, j] * (z[[k]] - mu[, k]))
      means <- mu[, j] - pulls[[1]] - pulls[[2]]
      z[[j]] <- draw_cells(z[[j]], data[[j]], means, 1 / sqrt(K[, j, j]))
    }
    partials <- mapply(
      function(i, j) -K[, i, j] / sqrt(K[, i, i] * K[, j, j]), c(1, 1, 2), c(2, 3, 3)
    )
    if (sweep > warmup) totals <- totals + cbind(partials != 0, partials, partials^2)
  }
  totals / sweeps
}

# Centred normal vectors with the precision matrices K.
draw_normals <- function(K) {
  noise <- stats::rnorm(dim(K)[1]) / sqrt(K[, 1, 1])
  if (dim(K)[2] == 1) {
    return(cbind(noise))
  }
  rest <- draw_normals(given_first(K))
  cbind(noise - rowSums(rest * K[, 1, -1]) / K[, 1, 1], rest)
}
