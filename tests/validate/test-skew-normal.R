test_that("draws agree with rejection from the density", {
  set.seed(3)
  Omega <- uneven_scale(3, 0.5)
  alpha <- c(1, -0.5, 0.3)
  # The density is a normal one times Phi(alpha_0 + alpha'z), for standardised z.
  by_rejection <- function(alpha_0) {
    z <- matrix(rnorm(6e5), ncol = 3) %*% chol(cov2cor(Omega))
    t(t(z[rnorm(2e5) < alpha_0 + z %*% alpha, ]) * sqrt(diag(Omega)) + 1:3)
  }
  directions <- cbind(diag(3), alpha / sqrt(diag(Omega)), 1)
  p_values <- sapply(c(-1.5, -0.3, 1), simplify = "array", function(tau) {
    reference <- by_rejection(tau * sqrt(1 + sum(alpha * cov2cor(Omega) %*% alpha)))
    sapply(list(resn(5e4, 1:3, Omega, alpha, tau), by_rejection(tau)), function(x) {
      apply(directions, 2, function(a) ks.test(c(x %*% a), c(reference %*% a))$p.value)
    })
  })
  expect_p_values(
    "Skew-normal draws against plain rejection", p_values[, 1, ], p_values[, 2, ],
    "`tau` in place of `alpha_0`"
  )
})

# The skew-normal log likelihood, written out from the density.
plain_log_likelihood <- function(y, xi, Omega, alpha) {
  slant <- sweep(y, 2, xi) %*% (alpha / sqrt(diag(Omega)))
  sum(log(2) + mvtnorm::dmvnorm(y, xi, Omega, log = TRUE) + stats::pnorm(slant, log.p = TRUE))
}

# The best log likelihood that optim() finds. Given xi, the best Omega is the mean of
# (y - xi)(y - xi)', which leaves xi and the slopes of the slant. The data are whitened first.
best_of_starts <- function(y, random_directions = 8) {
  n <- nrow(y)
  size <- ncol(y)
  root <- chol(stats::cov(y) * (n - 1) / n)
  z <- scale(y, scale = FALSE) %*% solve(root)
  at <- seq_len(size)
  slant <- function(theta) drop(z %*% theta[-at]) - sum(theta[at] * theta[-at])
  gain <- function(theta) {
    sum(log(2) + stats::pnorm(slant(theta), log.p = TRUE)) - n / 2 * log1p(sum(theta[at]^2))
  }
  gradient <- function(theta) {
    x <- slant(theta)
    hazard <- exp(stats::dnorm(x, log = TRUE) - stats::pnorm(x, log.p = TRUE))
    c(
      -sum(hazard) * theta[-at] - n * theta[at] / (1 + sum(theta[at]^2)),
      crossprod(z, hazard) - sum(hazard) * theta[at]
    )
  }
  climb <- function(start, steps) {
    control <- list(fnscale = -n, maxit = steps, reltol = 1e-12)
    stats::optim(start, gain, gradient, method = "BFGS", control = control)
  }
  # The direction of the third moments, and random ones.
  directions <- rbind(
    colMeans(z * rowSums(z^2)), matrix(stats::rnorm(random_directions * size), ncol = size)
  )
  directions <- unique(directions / sqrt(rowSums(directions^2)))
  # A mild slant, and a steep one from the edge of the data, where the supremum often lies.
  starts <- cbind(
    apply(directions, 1, function(u) c(-u, 2 * u)),
    apply(directions, 1, function(u) c(min(z %*% u) * u, 20 * u))
  )
  climbs <- apply(starts, 2, climb, steps = 25)
  climbs <- climbs[order(-vapply(climbs, `[[`, 0, "value"))]
  # As the slopes grow along u, the gain tends to this limit, which BFGS nears only slowly.
  limit <- function(u) n * log(2) - n / 2 * log1p(min(z %*% u)^2 / sum(u^2))
  best_limit <- function(from) {
    u <- from$par[-at]
    # Nelder-Mead stalls at the kinks, and a restart frees it.
    for (restart in seq_len(if (size > 1) 4 else 0)) {
      u <- stats::optim(u / sqrt(sum(u^2)), limit, control = list(fnscale = -1))$par
    }
    limit(u)
  }
  best <- max(climb(climbs[[1]]$par, 1000)$value, vapply(utils::head(climbs, 3), best_limit, 0))
  best - n * (size * (log(2 * pi) + 1) / 2 + sum(log(diag(root))))
}

test_that("no independent optimiser finds a higher likelihood on 300 varied data sets", {
  set.seed(1)
  sets <- lapply(1:300, varied_skew_data)
  shortfalls <- vapply(sets, function(y) {
    fit <- quiet_skew_fit(y)
    # Our estimates are scored by the plain density, so an overstated likelihood cannot pass.
    ours <- with(fit$distribution, plain_log_likelihood(y, xi, Omega, alpha))
    one_start <- sn::msn.mle(y = y)$logL
    reference <- max(best_of_starts(y), one_start)
    reference - c(ours = ours, one_start = one_start)
  }, numeric(2))
  # A reference that fell short of most of our fits would say little about them.
  expect_gt(mean(abs(shortfalls["ours", ]) < 0.001), 0.5)
  expect_gaps(
    "Skew-normal fits to 300 data sets: worst shortfall from independent optimisers",
    pmax(shortfalls["ours", ], 0), shortfalls["one_start", ], "one start, by `msn.mle`", 0.001
  )
})

test_that("Wald intervals cover the truth", {
  set.seed(2)
  d <- esn(1:3, decaying(3), c(3, -2, 0))
  truth <- c(d$xi, d$Omega[free_entries(path_graph(3))], d$alpha[1:2])
  z <- replicate(300, {
    intervals <- confint(fit_skew_normal(resn(1500, d), path_graph(3), clique = 1:2))
    (rowMeans(intervals) - truth) / (intervals[, 2] - intervals[, 1]) * 2 * qnorm(0.975)
  })
  expect_coverage("skew-normal parameters", t(z), c(90.5, 99.5))
})

test_that("tests of edges keep their level, inside the skewed clique and outside it", {
  set.seed(4)
  d <- esn(0, decaying(4, 0.6), c(3, -2, 0, 0))
  graph <- ugraph(cbind(c(1, 1, 1, 2, 3), c(2, 3, 4, 3, 4)))
  # The edges 1--3 and 1--4 are absent, but Omega is not zero there.
  shares <- sapply(c(n_50 = 50, n_300 = 300), function(n) {
    rowMeans(na.rm = TRUE, replicate(1000, {
      result <- summary(quiet_skew_fit(resn(n, d), graph, penalty = n == 50))
      z <- result$parameters[c("Omega[1,3]", "Omega[1,4]"), "z"]
      c(result$edges$p_value[2:3], 2 * pnorm(-abs(z))) < 0.05
    }))
  })
  expect_gaps(
    "Skew-normal tests at 5%: greatest share of absent edges rejected", shares[1:2, ],
    shares[3:4, ], "Wald tests of `Omega`", 0.1
  )
})
