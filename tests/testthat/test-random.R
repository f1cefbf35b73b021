test_that("normal and chi draws have their distributions, in batches and one by one", {
  set.seed(1)
  for (batched in c(TRUE, FALSE)) {
    for (df in c(0, 0.7, 2, 3, 4.5, 103, 1e6)) {
      x <- core_variates(2e5, df, batched, draw_seed())
      u <- if (df == 0) pnorm(x) else pchisq(x^2, df)
      expect_gt(chisq.test(tabulate(ceiling(200 * u), 200))$p.value, 1e-4)
      expect_lt(abs(cor(u[-1], u[-length(u)])), 4 / sqrt(2e5))
    }
  }
})

test_that("normal draws have the right tail beyond the base of the ziggurat", {
  x <- abs(core_variates(4e6, 0, TRUE, c(1, 2)))
  breaks <- c(0, 3, 3.5, 4, 4.2, 4.5, Inf)
  counts <- tabulate(findInterval(x, breaks), 6)
  expect_gt(chisq.test(counts, p = 2 * diff(pnorm(breaks)))$p.value, 1e-3)
})

test_that("the portable kernels give the same bits as the fastest ones", {
  run <- function() {
    set.seed(1)
    y <- resn(203, 0, decaying(11), rep_len(c(2, 0, -1), 11))
    list(
      log_constant(reference_prior(11), target_se = 0.02), quiet_skew_fit(y[, 1:5])$coefficients,
      fit_covariance(y, cycle_graph(11))$Sigma,
      rcovwishart(1, cov_wishart(path_graph(11)), method = "gibbs", warmup = 20)
    )
  }
  fastest <- run()
  withr::defer(core_allow_avx2(TRUE))
  expect_false(core_allow_avx2(FALSE))
  expect_identical(run(), fastest)
})

test_that("truncated normals follow their distribution, even far in a tail", {
  ranges <- list(
    c(-Inf, Inf), c(-1, 0.5), c(0.2, 0.3), c(-0.3, Inf), c(1, 3), c(0.5, 3.5), c(-1, 2), c(2, Inf),
    c(6, 8), c(30, Inf)
  )
  set.seed(1)
  for (range in ranges) {
    tail <- function(x) exp(pnorm(-x, log.p = TRUE) - pnorm(-range[1], log.p = TRUE))
    for (sign in c(1, -1)) {
      ends <- sort(sign * range)
      for (batched in c(FALSE, if (is.finite(ends[1])) TRUE)) {
        draws <- sign * core_truncated_normals(20001, ends[1], ends[2], batched, draw_seed())
        expect_gt(ks.test((1 - tail(draws)) / (1 - tail(range[2])), "punif")$p.value, 0.001)
      }
    }
  }
})
