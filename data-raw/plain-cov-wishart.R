# The covariance Wishart of Khare and Rajaratnam (2011) by importance sampling in plain R, for the
# reference-*.R scripts. The variables must be in the prior's order.
#
# With Sigma = L D L' and U = R'R, tr(Sigma^-1 U) is the sum of |m_i|^2 / D_i, where m_i is row i of
# L^-1 R'. And m_i is row i of R' less the sum of L_ij m_j over the earlier neighbours j. So, given
# the earlier rows, row i is a regression, and its integral over L_ij and D_i is its weight.

# Every quantity is a vector, or a matrix, with one row for each draw.
weighted_draws <- function(adjacency, U, alpha, draws) {
  size <- nrow(U)
  root <- chol(U)
  m <- list()
  L <- rep(list(matrix(0, draws, size)), size)
  D <- matrix(0, draws, size)
  log_weight <- 0
  for (i in seq_len(size)) {
    earlier <- which(adjacency[i, seq_len(i - 1L)] == 1)
    k <- length(earlier)
    # Gram-Schmidt on the regressors and then the response, with the coefficients in `triangle`.
    basis <- c(m[earlier], list(matrix(root[, i], draws, size, byrow = TRUE)))
    triangle <- array(0, c(draws, k + 1L, k + 1L))
    for (a in seq_len(k)) {
      triangle[, a, a] <- sqrt(rowSums(basis[[a]]^2))
      basis[[a]] <- basis[[a]] / triangle[, a, a]
      log_weight <- log_weight + log(2 * pi) / 2 - log(triangle[, a, a])
      for (b in (a + 1L):(k + 1L)) {
        triangle[, a, b] <- rowSums(basis[[a]] * basis[[b]])
        basis[[b]] <- basis[[b]] - triangle[, a, b] * basis[[a]]
      }
    }
    m[[i]] <- basis[[k + 1L]]
    shape <- (alpha[i] - k) / 2 - 1
    rate <- rowSums(m[[i]]^2) / 2
    log_weight <- log_weight + lgamma(shape) - shape * log(rate)
    D[, i] <- rate / stats::rgamma(draws, shape)
    L[[i]][, i] <- 1
    for (a in rev(seq_len(k))) {
      noise <- sqrt(D[, i]) * stats::rnorm(draws)
      m[[i]] <- m[[i]] - noise * basis[[a]]
      known <- rowSums(matrix(triangle[, a, seq_len(k)], draws) * L[[i]][, earlier])
      L[[i]][, earlier[a]] <- (triangle[, a, k + 1L] + noise - known) / triangle[, a, a]
    }
  }
  list(L = L, D = D, log_weight = log_weight)
}

# log z_G and the mean of Sigma, with standard errors from independent groups of draws.
importance <- function(adjacency, U, alpha, draws, groups = 40L) {
  size <- nrow(U)
  free <- which(adjacency + diag(size) == 1 & lower.tri(U, diag = TRUE), arr.ind = TRUE)
  runs <- replicate(groups, {
    run <- weighted_draws(adjacency, U, alpha, ceiling(draws / groups))
    weights <- exp(run$log_weight - max(run$log_weight))
    means <- apply(free, 1L, function(cell) {
      sum(weights * run$L[[cell[1L]]] * run$L[[cell[2L]]] * run$D) / sum(weights)
    })
    c(max(run$log_weight) + log(mean(weights)), means)
  })
  weights <- exp(runs[1L, ] - max(runs[1L, ]))
  shares <- weights / sum(weights)
  means <- drop(runs[-1L, ] %*% shares)
  symmetric <- function(x) replace(0 * U, rbind(free, free[, 2:1]), c(x, x))
  list(
    log_z = max(runs[1L, ]) + log(mean(weights)), log_z_se = stats::sd(shares) * sqrt(groups),
    mean = symmetric(means), mean_se = symmetric(sqrt((runs[-1L, ] - means)^2 %*% shares^2))
  )
}
