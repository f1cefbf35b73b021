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

test_that("the likelihood is never below that of sn on 300 varied data sets", {
  set.seed(1)
  leads <- vapply(1:300, function(i) {
    y <- varied_skew_data(i)
    logLik(quiet_skew_fit(y)) - sn::msn.mle(y = y)$logL
  }, 0)
  expect_gaps(
    "Skew-normal fits to 300 data sets: worst shortfall from the best log likelihood found",
    pmin(leads, 0), pmax(leads, 0), "one start, by `msn.mle`", 0.001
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
