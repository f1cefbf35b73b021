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
    log_constant(reference_prior(11), target_se = 0.02)
  }
  fastest <- run()
  withr::defer(core_allow_avx2(TRUE))
  expect_false(core_allow_avx2(FALSE))
  expect_identical(run(), fastest)
})
