# The variables and the hidden one, which comes first, are independent given one normal factor with
# these loadings. So either tail is one integral over that factor, taken here on a fine grid.
factor_esn <- function(loadings, tau) {
  Sigma <- tcrossprod(loadings) + diag(1 - loadings^2)
  esn_from_gaussian(c(tau, 0 * loadings[-1]), Sigma)
}

factor_log_tail <- function(q, loadings, tau, is_lower) {
  log_integrand <- function(f) {
    limits <- (c(-tau, q) - outer(loadings, f)) / sqrt(1 - loadings^2)
    signs <- c(-1, rep(if (is_lower) 1 else -1, length(q)))
    colSums(stats::pnorm(signs * limits, log.p = TRUE)) + stats::dnorm(f, log = TRUE)
  }
  peak <- stats::optimize(log_integrand, c(-2000, 2000), maximum = TRUE)$maximum
  step <- 0.001
  values <- log_integrand(peak + seq(-9, 9, step))
  max(values) + log(step * sum(exp(values - max(values)))) - stats::pnorm(tau, log.p = TRUE)
}

# Quadrature is held to its documented accuracy, and sampling to its own error, which must be small.
expect_log_tail <- function(result, expected) {
  error <- attr(result, "error")
  if (!is.null(error)) testthat::expect_lt(error, 2e-3)
  testthat::expect_lt(abs(c(result) - expected), 1e-8 + 1e-13 * abs(expected) + 2 * sum(error))
}

test_that("both tails match an integral over a common factor, however far out", {
  set.seed(1)
  cases <- list(
    list(loadings = 0.7, tau = 0, q = -40),
    list(loadings = 0.7, tau = 1, q = -0.5),
    list(loadings = c(0.8, 0.9, -0.6), tau = 0.5, q = c(-40, -3, -7)),
    list(loadings = c(0.6, -0.5, 0.8), tau = -40, q = c(-22, 30, 20)),
    list(loadings = 0.5, tau = -1000, q = 240),
    list(loadings = c(0.9999, 0.9999, 0.3, -0.4, 0.5, 0.2), tau = -1, q = c(-2, 0, 1))
  )
  for (case in cases) {
    for (size in c(1, 2, 3, 5, 10)) {
      loadings <- rep_len(case$loadings, size + 1)
      d <- factor_esn(loadings, case$tau)
      for (is_lower in c(TRUE, FALSE)) {
        q <- rep_len(case$q, size) * if (is_lower) 1 else -1
        expect_log_tail(
          pesn(q, d, log = TRUE, lower.tail = is_lower),
          factor_log_tail(q, loadings, case$tau, is_lower)
        )
      }
    }
  }
})

test_that("independent variables multiply their probabilities, for any alpha", {
  set.seed(2)
  for (size in c(2, 3, 5)) {
    q <- c(-40, -25, 3, -1, -60)[seq_len(size)]
    others <- sum(pnorm(q[-1], log.p = TRUE))
    log_tail <- function(alpha) pesn(q, 0, diag(size), c(alpha, numeric(size - 1)), log = TRUE)
    # A shape of 1 gives the greater of two normal variables, and of -Inf minus the modulus of one.
    expect_log_tail(log_tail(1), 2 * pnorm(-40, log.p = TRUE) + others)
    expect_log_tail(log_tail(-1e9), log(2) + pnorm(-40, log.p = TRUE) + others)
    expect_equal(c(log_tail(1e5)), -(40 * 1e5)^2 / 2)
  }
})

test_that("a logarithm too large to fix the probability is still right, and sampling warns", {
  set.seed(6)
  log_tail <- function(size) pesn(rep(-40, size), 0, diag(size), c(1e9, numeric(size - 1)), 0, TRUE)
  expect_warning(sampled <- log_tail(5), "rows of `q`: 1", class = "wishgraph_warning_accuracy")
  expect_equal(c(vapply(1:3, log_tail, 0), sampled), rep(-(40 * 1e9)^2 / 2, 4))
})

test_that("the quadrant at the location has Sheppard's probability, with sharp edges too", {
  for (rho in c(-0.999, -0.3, 0.95)) {
    for (alpha in list(c(2, -1), c(-300, 500), c(1e6, -3e6), c(-1e9, 4e8))) {
      Omega <- toeplitz(c(1, rho))
      angles <- asin(alpha_to_delta(alpha, Omega))
      expected <- 1 / 4 + (asin(rho) + c(-1, 1) * sum(angles)) / (2 * pi)
      tails <- vapply(c(TRUE, FALSE), function(x) pesn(c(0, 0), 0, Omega, alpha, 0, FALSE, x), 0)
      expect_within(tails, expected, 1e-8)
    }
  }
})

test_that("the upper tail follows from the lower tails of the margins", {
  set.seed(3)
  d <- random_esn(3)
  q <- mean(d)
  subsets <- list(1, 2, 3, 1:2, c(1, 3), 2:3, 1:3)
  terms <- vapply(subsets, function(s) (-1)^length(s) * pesn(q[s], marginal(d, s)), 0)
  expect_within(pesn(q, d, lower.tail = FALSE), 1 + sum(terms), 1e-8)
  expect_equal(pesn(q + 9, d, log = TRUE, lower.tail = FALSE), {
    pesn(-q - 9, affine(d, -diag(3)), log = TRUE)
  })
})

test_that("tilting agrees with quadrature where the normal vector is nearly singular", {
  set.seed(4)
  for (i in 1:40) {
    Omega <- cov2cor(random_covariance(2))
    alpha <- rnorm(2) * 10^(i %% 4)
    tau <- c(-40, -5, 0)[1 + i %% 3]
    q <- 10 * rnorm(2)
    slopes <- drop(chol(Omega) %*% alpha)
    root <- rbind(c(1, -slopes) / sqrt(1 + sum(slopes^2)), cbind(0, t(chol(Omega))))
    tilted <- log_normal_orthant(c(tau, q), root)
    expect_log_tail(
      structure(tilted[1] - pnorm(tau, log.p = TRUE), error = tilted[2]),
      pesn(q, 0, Omega, alpha, tau, log = TRUE)
    )
  }
})

test_that("up to three bounded variables use no random numbers, and more report their error", {
  set.seed(5)
  d <- esn(0, decaying(4), c(2, -1, 0, 1))
  before <- .Random.seed
  q <- rbind(c(-40, -40, Inf, -40), c(0, Inf, Inf, 1), Inf, c(0, -Inf, 0, 0), c(NA, -Inf, 0, 0))
  expected <- c(
    pesn(rep(-40, 3), marginal(d, c(1, 2, 4)), log = TRUE),
    pesn(0:1, marginal(d, c(1, 4)), log = TRUE), 0, -Inf, NA
  )
  expect_equal(pesn(q, d, log = TRUE), structure(expected, error = numeric(5)))
  expect_equal(c(pesn(q[3:5, ], d, lower.tail = FALSE))[c(1, 3)], c(0, NA))
  expect_length(pesn(q[0, ], d), 0)
  expect_identical(.Random.seed, before)
  q <- rbind(rep(1, 4), -4)
  plain <- with_seed(1, pesn(q, d))
  logged <- with_seed(1, pesn(q, d, log = TRUE))
  expect_true(all(attr(plain, "error") > 0))
  expect_equal(attr(logged, "error"), attr(plain, "error") / c(plain))
  expect_refused(pesn(q, d, lower.tail = NA), "argument", "`lower.tail`")
})
