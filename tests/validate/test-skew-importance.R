# Draws from the prior are seldom very skewed, so calibration says little about that case. This is
# the evidence of one graph on two joined variables, by adaptive importance sampling in plain R.
#
# A row of `theta` has xi, the Cholesky factor of the inverse of Omega with its diagonal in logs,
# the log of K[z, z], and the slopes of the skewed variables. D is the identity.
log_joint <- function(theta, y, skewed, delta) {
  eta <- matrix(0, nrow(theta), 2)
  eta[, skewed] <- theta[, -(1:6)]
  first <- exp(theta[, 3])
  second <- exp(theta[, 4])
  trace <- first^2 + second^2 + theta[, 5]^2 + rowSums(eta^2) + exp(theta[, 6])
  log_det <- 2 * (theta[, 3] + theta[, 4])
  log_jacobian <- log(4) + 3 * theta[, 3] + 2 * theta[, 4] + (1 + length(skewed) / 2) * theta[, 6]
  total <- (delta - 2) / 2 * (log_det + theta[, 6]) - trace / 2 + log_jacobian
  for (i in seq_len(nrow(y))) {
    a <- y[i, 1] - theta[, 1]
    b <- y[i, 2] - theta[, 2]
    total <- total + log_det / 2 - ((first * a + theta[, 5] * b)^2 + (second * b)^2) / 2 +
      stats::pnorm(eta[, 1] * a + eta[, 2] * b, log.p = TRUE)
  }
  total
}

log_graph_evidence <- function(y, skewed, delta) {
  objective <- function(theta) -log_joint(t(theta), y, skewed, delta)
  start <- c(-1, -1, 0, 0, 0, 1, rep(2, length(skewed)))
  mode <- stats::optim(start, objective, method = "BFGS", hessian = TRUE)
  moments <- list(center = mode$par, cov = solve(mode$hessian))
  for (count in c(2e4, 2e4, 2e5)) {
    z <- matrix(stats::rnorm(count * length(start)), count) / sqrt(stats::rchisq(count, 5) / 5)
    theta <- z %*% chol(moments$cov) + rep(moments$center, each = count)
    log_weights <- log_joint(theta, y, skewed, delta) + log(det(moments$cov)) / 2 +
      (5 + ncol(z)) / 2 * log1p(rowSums(z^2) / 5) + ncol(z) / 2 * log(5 * pi) -
      lgamma((5 + ncol(z)) / 2)
    weights <- exp(replace(log_weights, is.na(log_weights), -Inf) - max(log_weights, na.rm = TRUE))
    moments <- stats::cov.wt(theta, weights)
  }
  graph <- matrix(FALSE, 3, 3)
  graph[cbind(c(1, skewed), c(2, rep(3, length(skewed))))] <- TRUE
  constant <- log_constant(hiw(ugraph(graph | t(graph)), delta, diag(3)))$estimate
  log(mean(weights)) + max(log_weights, na.rm = TRUE) - constant
}

test_that("strongly skewed, correlated data have the posterior that importance sampling gives", {
  set.seed(1)
  y <- scale(athletes()[c("SSF", "Bfat")]) * 2
  # Beta-Bernoulli weights. That neither is skewed has no mass to speak of.
  evidence <- vapply(list(1, 2, 1:2), log_graph_evidence, 0, y = y, delta = 3) + log(c(1, 1, 2))
  shares <- exp(evidence - max(evidence)) / sum(exp(evidence - max(evidence)))
  gaps <- function(D) {
    fit <- hushed(learn_plain(y, "skew_normal", D = D, edge_prior = 1, iter = 2e4))
    fit$skewed - shares[1:2] - shares[3]
  }
  expect_gaps(
    "Skin folds and fat of `ais`: being skewed, against importance sampling",
    gaps(diag(2)), gaps(diag(1.5, 2)), "`D` half as large again", 0.01
  )
})
