# Prints the skew-normal fits to sn's `ais` data in tests/testthat/test-fit-skew-normal.R.
# Usage: Rscript data-raw/reference-athletes.R
ais <- get(utils::data("ais", package = "sn"))
y <- as.matrix(ais[c("Ht", "Wt")])

# The parameters are on the scale of standardised data, which suits a general optimiser.
unpack <- function(theta, tau) {
  spread <- apply(y, 2L, stats::sd)
  root <- matrix(c(exp(theta[3L]), 0, theta[4L], exp(theta[5L])), 2L) %*% diag(spread)
  list(
    xi = colMeans(y) + spread * theta[1:2], Omega = crossprod(root), alpha = theta[6:7], tau = tau
  )
}

# The density of Capitanio, Azzalini and Stanghellini (2003), with all its constants.
log_likelihood <- function(theta, tau) {
  d <- unpack(theta, tau)
  centred <- sweep(y, 2L, d$xi)
  alpha_0 <- tau * sqrt(1 + sum(d$alpha * stats::cov2cor(d$Omega) %*% d$alpha))
  slant <- alpha_0 + centred %*% (d$alpha / sqrt(diag(d$Omega)))
  sum(
    mvtnorm::dmvnorm(centred, sigma = d$Omega, log = TRUE) + stats::pnorm(slant, log.p = TRUE) -
      stats::pnorm(tau, log.p = TRUE)
  )
}

maximise <- function(start, tau) {
  control <- list(iter.max = 5000L, eval.max = 10000L, rel.tol = 1e-13)
  stats::nlminb(start, function(theta) -log_likelihood(theta, tau), control = control)
}

at_zero <- maximise(c(0, -1, 0, 0.5, 0, -1, 2), 0)$par
cat("At tau = 0, xi and alpha:", round(unlist(unpack(at_zero, 0)[c("xi", "alpha")]), 3L), "\n")

# Each fit starts from the last, in small steps away from zero.
for (path in list(0:2, -(1:20))) {
  theta <- at_zero
  for (tau in path) {
    fit <- maximise(theta, tau)
    theta <- fit$par
    if (tau %in% c(2, 1, 0, -1, -2, -4, -7, -10, -20)) {
      cat(sprintf("tau = %3d: log L = %.4f\n", tau, -fit$objective))
    }
  }
}

diverging <- sn::msn.mle(y = as.matrix(ais[c("BMI", "SSF", "Bfat", "LBM")]))
cat(sprintf("BMI, SSF, Bfat and LBM: msn.mle stops at log L = %.4f\n", diverging$logL))
