# Exact draws from the priors in plain R, which share no code with the package. A graph is a logical
# adjacency matrix.

# A G-Wishart matrix, by rejection from the parameterisation of Atay-Kayis and Massam (2005):
# K = Phi'Phi, and Phi = Psi chol(D^-1).
plain_gwishart <- function(graph, delta, D) {
  size <- nrow(graph)
  root <- chol(solve(D))
  free <- graph & upper.tri(graph)
  fixed <- !graph & upper.tri(graph)
  repeat {
    Psi <- diag(sqrt(stats::rchisq(size, delta + rowSums(free))))
    Psi[free] <- stats::rnorm(sum(free))
    Phi <- matrix(0, size, size)
    for (i in seq_len(size)) {
      for (j in which(fixed[i, ])) {
        needed <- -sum(Phi[, i] * Phi[, j]) / (Psi[i, i] * root[i, i])
        Psi[i, j] <- (needed - sum(Psi[i, ] * root[, j])) / root[j, j]
      }
      Phi[i, ] <- Psi[i, ] %*% root
    }
    if (sum(Psi[fixed]^2) / 2 < stats::rexp(1)) {
      return(crossprod(Phi) * (graph | diag(size)))
    }
  }
}

# Proposes Sigma = L D L' by regressing each variable on the residuals of its earlier neighbours.
# The covariance Wishart density over that of the proposal is proportional to the weight, which is
# at most 1 because no residual has less scatter than that given all earlier variables.
plain_row_proposal <- function(graph, U, alpha) {
  size <- nrow(graph)
  least <- diag(chol(U))^2
  inverse <- diag(size)
  variances <- numeric(size)
  log_weight <- 0
  for (i in seq_len(size)) {
    earlier <- which(graph[i, seq_len(i)])
    rows <- inverse[c(earlier, i), , drop = FALSE]
    root <- chol(rows %*% tcrossprod(U, rows))
    last <- nrow(root)
    df <- alpha[i] - last - 1
    variances[i] <- root[last, last]^2 / stats::rchisq(1, df)
    noise <- c(stats::rnorm(last - 1, sd = sqrt(variances[i])), root[last, last])
    inverse[i, ] <- backsolve(root, noise) %*% rows
    excess <- log(diag(root)^2 / least[c(earlier, i)])
    log_weight <- log_weight - sum(excess * c(rep(1, last - 1), df)) / 2
  }
  L <- forwardsolve(inverse, diag(size))
  list(Sigma = L %*% (variances * t(L)) * (graph | diag(size)), log_weight = log_weight)
}

# The vertices must be in a perfect elimination order.
plain_cov_wishart <- function(graph, U, alpha) {
  repeat {
    proposal <- plain_row_proposal(graph, U, alpha)
    if (-proposal$log_weight < stats::rexp(1)) {
      return(proposal$Sigma)
    }
  }
}

# Of the two ends of any edge, one has all the neighbours of the other.
has_nested_neighbours <- function(graph) {
  shared <- crossprod(graph + diag(nrow(graph)))
  all((shared == outer(diag(shared), diag(shared), pmin))[graph])
}

# The matrix with zeros, from the prior that learn_graph() takes with these `settings`.
plain_model_draw <- function(settings) {
  D <- settings$D
  prior <- settings$edge_prior
  repeat {
    density <- if (is.numeric(prior)) prior else stats::rbeta(1, prior$a, prior$b)
    graph <- upper.tri(D) & stats::runif(length(D)) < density
    graph <- graph | t(graph)
    if (settings$model == "concentration" || identical(settings$graphs, "all")) {
      return(plain_gwishart(graph, settings$delta, D))
    }
    if (has_nested_neighbours(graph)) break
  }
  hasse <- order(rowSums(graph))
  graph <- graph[hasse, hasse]
  alpha <- 2 * rowSums(graph & lower.tri(graph)) + settings$delta + 2
  plain_cov_wishart(graph, D[hasse, hasse], alpha)[order(hasse), order(hasse)]
}

# Correlated, and in unequal units.
uneven_scale <- function(size, rate) decaying(size, rate) * tcrossprod(2^(seq_len(size) %% 3 - 1))
