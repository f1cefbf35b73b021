# Prints the values for the homogeneous graph and the path in tests/testthat/test-cov-wishart.R.
# Usage, from the package's root: Rscript data-raw/reference-cov-wishart.R [DRAWS]
plain <- new.env()
sys.source("data-raw/plain-cov-wishart.R", plain)
draws <- as.numeric(c(commandArgs(trailingOnly = TRUE), 1e6)[1L])
adjacency_of <- function(edges) {
  replace(diag(0, max(edges)), rbind(edges, edges[, 2:1]), 1)
}
set.seed(1)

# In a Hasse order every draw has the same weight, which is z_G.
tree <- adjacency_of(rbind(cbind(1:4, 5), cbind(1:2, 3)))
U <- 3 * stats::toeplitz(0.5^(0:4))
alpha <- c(14, 15, 18, 14, 22)
log_weights <- plain$weighted_draws(tree, U, alpha, 100L)$log_weight
stopifnot(diff(range(log_weights)) < 1e-10)
cat(sprintf("Homogeneous graph: log z_G = %.8f\n", log_weights[1L]))

# There, too, each variable's regression on its earlier neighbours is independent of their
# covariance matrix, with an inverse gamma variance and normal slopes. That gives the mean.
expected <- diag(diag(U) / (alpha - 4))
for (i in 2:5) {
  earlier <- which(tree[i, seq_len(i - 1L)] == 1)
  if (length(earlier) == 0L) next
  block <- expected[earlier, earlier]
  slopes <- solve(U[earlier, earlier], U[earlier, i])
  variance <- (U[i, i] - sum(slopes * U[earlier, i])) / (alpha[i] - length(earlier) - 4)
  expected[i, earlier] <- expected[earlier, i] <- block %*% slopes
  expected[i, i] <- variance * (1 + sum(solve(U[earlier, earlier]) * block)) +
    sum(slopes * block %*% slopes)
}
cat("  diagonal of the mean:", sprintf("%.9f", diag(expected)), "\n")

path <- plain$importance(
  adjacency_of(cbind(1:3, 2:4)), stats::toeplitz(0.5^(0:3)), rep(6, 4L), draws
)
cat(sprintf("Path: log z_G = %.4f (se %.4f)\n", path$log_z, path$log_z_se))
