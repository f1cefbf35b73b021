# The likelihood at infinite alpha, against fits of a truncated normal distribution.

# With tau = 0: least squares with no negative residual. The best plane passes through some rows, so
# this tries every set of them.
half_normal_limit <- function(y, X) {
  fit <- lm.fit(X, y)
  sets <- unlist(lapply(seq_len(ncol(X)), combn, x = length(y), simplify = FALSE), FALSE)
  hat <- tcrossprod(qr.Q(fit$qr))
  least <- min(vapply(sets, function(set) {
    if (rcond(hat[set, set, drop = FALSE]) < 1e-10) {
      return(Inf)
    }
    shift <- hat[, set, drop = FALSE] %*% solve(hat[set, set], fit$residuals[set])
    min(vapply(c(-1, 1), function(sign) {
      if (all(sign * (fit$residuals - shift) > -1e-9)) sum((fit$residuals - shift)^2) else Inf
    }, 0))
  }, 0))
  length(y) * (log(2) - (log(2 * pi * least / length(y)) + 1) / 2)
}

# A normal distribution cut off at the least or the greatest value.
truncated_limit <- function(y) {
  max(vapply(list(y - min(y), max(y) - y), function(w) {
    loss <- function(x) {
      -sum(dnorm(w, x[1], exp(x[2]), log = TRUE) - pnorm(x[1] / exp(x[2]), log.p = TRUE))
    }
    -nlminb(c(mean(w), log(sd(w))), loss)$objective
  }, 0))
}

test_that("with covariates, the supremum is that of least squares with no negative residual", {
  set.seed(28)
  Z <- matrix(rnorm(150), 50)
  y <- rnorm(50)
  expect_warning(
    fit <- fit_skew_normal(cbind(y), covariates = ~Z, penalty = FALSE),
    class = "wishgraph_warning_boundary"
  )
  X <- cbind(1, Z)
  direct <- vapply(list(y, -y), function(w) {
    constrOptim(
      c(min(w) - 1, 0, 0, 0), function(b) sum((w - X %*% b)^2),
      function(b) -2 * drop(crossprod(X, w - X %*% b)), -X, -w
    )$value
  }, 0)
  expect_within(c(logLik(fit)), 50 * (log(2) - (log(2 * pi * min(direct) / 50) + 1) / 2), 1e-3)
  for (i in 1:8) {
    z <- if (i %% 2 == 0) gl(3, 5) else matrix(rnorm(30), 15)
    y <- rnorm(15)
    fit <- quiet_skew_fit(cbind(y), covariates = ~z)
    limit <- half_normal_limit(y, model.matrix(~z))
    expect_gt(c(logLik(fit)), limit - 1e-5)
    if (length(fit$boundary) > 0) expect_within(c(logLik(fit)), limit, 1e-5)
  }
})

test_that("an estimated tau finds the narrow peak of a truncated normal fit", {
  set.seed(11)
  y <- rnorm(200)
  fit <- quiet_skew_fit(cbind(y), tau = NULL)
  expect_equal(fit$boundary, "alpha")
  expect_within(c(logLik(fit)), truncated_limit(y), 1e-4)
  expect_within(max(profile(quiet_skew_fit(cbind(y)))$loglik), truncated_limit(y), 1e-4)
  for (n in c(50, 100, 200, 400, 1000, 6000)) {
    y <- rnorm(n)
    expect_gt(c(logLik(quiet_skew_fit(cbind(y), tau = NULL))), truncated_limit(y) - 1e-4)
  }
})

test_that("with two variables and tau estimated, no edge of the convex hull does better", {
  set.seed(12)
  for (i in 1:4) {
    y <- matrix(rnorm(160), 80)
    hull <- y[chull(y), ]
    sides <- hull - hull[c(2:nrow(hull), 1), ]
    gains <- apply(sides, 1, function(side) {
      w <- drop(y %*% c(side[2], -side[1]))
      truncated_limit(w) - c(logLik(lm(w ~ 1)))
    })
    expect_gt(quiet_skew_fit(y, tau = NULL)$cliques$gain, max(gains) - 1e-3)
  }
})

test_that("with five variables, a diverging fit reaches the nearest face of the convex hull", {
  set.seed(14)
  for (i in 1:4) {
    y <- matrix(rnorm(60), 12)
    z <- sqrt(12) * qr.Q(qr(scale(y)))
    squared_distances <- combn(12, 5, function(face) {
      normal <- solve(z[face, ], rep(1, 5))
      if (all(z %*% normal < 1 + 1e-9)) 1 / sum(normal^2) else Inf
    })
    limit <- 12 * (log(2) - log1p(min(squared_distances)) / 2)
    expect_within(quiet_skew_fit(y)$cliques$gain, limit, 1e-5)
  }
})

test_that("a gain within rounding error leaves the Gaussian fit", {
  set.seed(13)
  y <- matrix(rnorm(600), 200)
  fit <- expect_silent(fit_skew_normal(y, tau = 8))
  expect_equal(unname(fit$distribution$alpha), numeric(3))
  expect_equal(c(logLik(fit)), c(logLik(fit_concentration(y, matrix(TRUE, 3, 3)))))
})
