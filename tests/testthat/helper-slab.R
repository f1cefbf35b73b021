# The posterior under a slab, by importance sampling in plain R, from its definition in
# docs/methods.md. Only the variables in `among` may have edges.

# The log determinant of each matrix whose entries are the columns of `entries`; NaN unless it is
# positive definite.
log_determinants <- function(entries, size) {
  total <- 0
  at <- matrix(seq_len(size^2), size)
  for (j in seq_len(size)) {
    pivot <- entries[, at[j, j]]
    total <- total + log(replace(pivot, !(pivot > 0), NaN))
    entries <- entries - entries[, at[row(at), j]] * entries[, at[j, col(at)]] / pivot
  }
  total
}

slab_density <- function(effects, effect_size, sign) {
  mixture <- attr(effect_size, "mixture")
  positive <- 1 / 2 + sign * (mixture[1, "agreeing"] - 1 / 2)
  rowSums(vapply(seq_len(nrow(mixture)), function(k) {
    size <- c(effect_size) * mixture[k, "multiple"]
    normal <- function(mean) stats::dnorm(effects, mean, mixture[k, "spread"] * size)
    mixture[k, "share"] * (positive * normal(size) + (1 - positive) * normal(-size))
  }, effects))
}

# For each graph on `among`: whether it `has` each of their pairs, its `log_evidence`, and the
# posterior `means` of the partial correlations.
slab_graphs <- function(fit, among, draws = 4000) {
  spec <- fit$spec
  size <- length(among)
  B <- (spec$scatter + spec$prior$D)[among, among]
  df <- spec$df + spec$prior$delta
  spreads <- sqrt(spec$prior$slab$residual_shares * diag(spec$scatter) / spec$df)[among]
  keys <- spec$prior$slab$keys[among]
  pairs <- which(upper.tri(B), arr.ind = TRUE)
  has <- as.matrix(expand.grid(rep(list(c(FALSE, TRUE)), nrow(pairs))))
  results <- apply(has, 1, function(is_edge) {
    free <- rbind(cbind(1:size, 1:size), pairs[is_edge, , drop = FALSE])
    i <- free[, 1]
    j <- free[, 2]
    graph <- ugraph(symmetric_matrix(numeric(size), pairs, is_edge + 0))
    mode <- hushed(fit_concentration(cov_data(unname(B) / df, 1000), graph))
    Sigma <- unname(mode$Sigma)
    information <- (Sigma[i, i] * Sigma[j, j] + Sigma[i, j] * Sigma[j, i]) * df *
      tcrossprod(ifelse(i == j, 1 / 2, 1))
    steps <- t_rows(draws, diag(length(i)), 8)
    values <- t(solve(Sigma)[free] + backsolve(chol(information), t(steps)))
    entries <- matrix(0, draws, size^2)
    entries[, i + size * (j - 1)] <- entries[, j + size * (i - 1)] <- values
    logs <- (df - 2) / 2 * log_determinants(entries, size) - drop(entries %*% c(B)) / 2 +
      (8 + length(i)) / 2 * log1p(rowSums(steps^2) / 8) - lgamma((8 + length(i)) / 2) +
      length(i) / 2 * log(8 * pi) - c(determinant(information)$modulus) / 2
    for (k in which(i != j)) {
      unit <- spreads[i[k]] * spreads[j[k]]
      sign <- (keys[i[k]] == keys[j[k]]) - (keys[i[k]] == -keys[j[k]])
      logs <- logs + log(unit * slab_density(-values[, k] * unit, fit$effect_size, sign))
    }
    is_kept <- is.finite(logs)
    weights <- exp(logs[is_kept] - max(logs[is_kept]))
    own <- function(a, b) entries[is_kept, a + size * (b - 1), drop = FALSE]
    effects <- -own(pairs[, 1], pairs[, 2]) /
      sqrt(own(pairs[, 1], pairs[, 1]) * own(pairs[, 2], pairs[, 2]))
    c(max(logs[is_kept]) + log(sum(weights)), drop(weights %*% effects) / sum(weights))
  })
  list(has = has, log_evidence = results[1, ], means = t(results[-1, ]))
}

# An `edge_prior` that allows edges only among the first few of 7 variables.
edges_among <- function(count, probability) {
  prior <- matrix(0, 7, 7)
  prior[1:count, 1:count] <- probability
  prior
}

# Slabs of our own choosing.
given_slab <- function(sizes, shares, agreeing) {
  spread <- seq(0.35, 0.3, length.out = length(sizes))
  structure(0.25, mixture = cbind(multiple = 4 * sizes, spread, share = shares, agreeing))
}

# Partial correlations as in a questionnaire: a strong path, with many weak positive edges beside.
weak_network <- function(size, share = 0.4) {
  effects <- matrix(stats::rbinom(size^2, 1, share) * stats::runif(size^2, 0.04, 0.12), size)
  effects[is_next(size)] <- 0.2
  effects[lower.tri(effects, diag = TRUE)] <- 0
  K <- -effects - t(effects)
  stats::cov2cor(K + diag(max(1, 0.1 - min(eigen(K)$values)), size))
}
