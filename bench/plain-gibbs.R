# One sweep of Khare and Rajaratnam's (2011) block Gibbs sampler in plain R: their Theorem 2,
# with the correction in docs/methods.md. The variables must be in the elimination order.
plain_gibbs_sweep <- function(state, adjacency, U, alpha) {
  L <- state$L
  size <- nrow(L)
  for (v in seq_len(size - 1L)) {
    free <- which(adjacency[, v] == 1 & seq_len(size) > v)
    if (length(free) == 0L) next
    L[free, v] <- 0
    inverse <- forwardsolve(L, diag(size))
    precision <- crossprod(inverse / sqrt(state$D))
    weighted <- drop(inverse[v, ] %*% U)
    scatter <- sum(weighted * inverse[v, ])
    centre <- weighted / scatter
    others <- setdiff(seq_len(size), free)
    covariance <- solve(scatter * precision[free, free])
    shift <- covariance %*% (scatter * precision[free, others, drop = FALSE]) %*% centre[others]
    L[free, v] <- centre[free] + shift + crossprod(chol(covariance), stats::rnorm(length(free)))
  }
  inverse <- forwardsolve(L, diag(size))
  list(L = L, D = rowSums((inverse %*% U) * inverse) / 2 / stats::rgamma(size, alpha / 2 - 1))
}
