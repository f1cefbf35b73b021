test_that("normal and chi draws have their distributions, in batches and one by one", {
  set.seed(1)
  for (batched in c(TRUE, FALSE)) {
    for (df in c(0, 0.7, 2, 3, 4.5, 103, 1e6)) {
      x <- driver_variates(2e5, df, batched, draw_seed())
      u <- if (df == 0) pnorm(x) else pchisq(x^2, df)
      expect_gt(chisq.test(tabulate(ceiling(200 * u), 200))$p.value, 1e-4)
      expect_lt(abs(cor(u[-1], u[-length(u)])), 4 / sqrt(2e5))
    }
  }
})

test_that("normal draws have the right tail beyond the base of the ziggurat", {
  x <- abs(driver_variates(4e6, 0, TRUE, c(1, 2)))
  breaks <- c(0, 3, 3.5, 4, 4.2, 4.5, Inf)
  counts <- tabulate(findInterval(x, breaks), 6)
  expect_gt(chisq.test(counts, p = 2 * diff(pnorm(breaks)))$p.value, 1e-3)
})

test_that("generalised inverse Gaussian draws have their distribution", {
  set.seed(1)
  for (case in list(c(-500, 3, 900), c(-1, 2, 0.5), c(0, 1e-3, 1e-3), c(1.5, 4, 0), c(0.2, 1, 0))) {
    logs <- log(call_driver("inverse_gaussians", 1e5L, case, draw_seed(), out = double(1e5))$out)
    grid <- seq(min(logs), max(logs), length.out = 1e5)
    log_density <- case[1] * grid - (case[2] * exp(grid) + case[3] * exp(-grid)) / 2
    totals <- cumsum(exp(log_density - max(log_density)))
    u <- approx(grid, totals / max(totals), logs)$y
    expect_gt(chisq.test(tabulate(ceiling(100 * u), 100))$p.value, 1e-4)
  }
})

test_that("positive normal draws have their distribution, however far out", {
  set.seed(1)
  means <- rep_len(c(-30, -3, -1.01, -0.99, 0, 2.5), 180003)
  x <- call_driver("positive_normals", length(means), means, draw_seed(), out = 0 * means)$out
  u <- exp(pnorm(means - x, log.p = TRUE) - pnorm(means, log.p = TRUE))
  expect_gt(chisq.test(table(ceiling(50 * u), means))$p.value, 1e-4)
  expect_gt(chisq.test(tabulate(ceiling(200 * u), 200))$p.value, 1e-4)
})

# The kernels are chosen once, by the environment, so each choice takes an R of its own.
with_kernels <- function(name, run, ...) {
  testthat::skip_if_not_installed("callr")
  callr::r(run, list(...), env = c(callr::rcmd_safe_env(), WISHGRAPH_KERNELS = name))
}

test_that("the environment can ask for the portable kernels", {
  uses_avx2 <- function(library) {
    dyn.load(library)
    .C("uses_avx2", answer = NA, NAOK = TRUE)$answer
  }
  expect_false(with_kernels("portable", uses_avx2, driver_library()))
})

test_that("the portable kernels give the same bits as the fastest ones", {
  run <- function(Sigma, prior, cycle, path) {
    library(wishgraph)
    options(warn = 2)
    set.seed(1)
    y <- resn(203, 0, Sigma, rep_len(c(2, 0, -1), 11))
    harmless <- c("wishgraph_warning_boundary", "wishgraph_warning_outliers")
    list(
      log_constant(prior, target_se = 0.02),
      suppressWarnings(fit_skew_normal(y[, 1:5]), classes = harmless)$coefficients,
      fit_covariance(y, cycle)$Sigma,
      rcovwishart(1, cov_wishart(path), method = "gibbs", warmup = 20)
    )
  }
  on <- function(name) {
    with_kernels(name, run, decaying(11), reference_prior(11), cycle_graph(11), path_graph(11))
  }
  for (name in c("portable", "avx2")) expect_identical(on(name), on("fastest"))
})

test_that("a seed fixes a chain, whatever the kernels", {
  run <- function(tables) {
    options(warn = 2)
    set.seed(1)
    fit <- function(data, margins) wishgraph::learn_graph(data, margins = margins, iter = 100)
    suppressWarnings(
      Map(fit, tables, c("auto", "rank", "rank")),
      classes = "wishgraph_warning_convergence"
    )
  }
  tables <- list(mtcars, mtcars, with_seed(1, as_ratings(on_path(1900, 9), 1:3 / 4)))
  fastest <- with_kernels("fastest", run, tables)
  for (name in c("portable", "avx2")) expect_identical(with_kernels(name, run, tables), fastest)
})

test_that("a slice lies at a uniform height under the normal density, even far in a tail", {
  set.seed(1)
  means <- rnorm(2e5)
  for (variance in c(1e-4, 1, 50)) {
    values <- means + sqrt(variance) * c(0, 1, -3, 30)
    drawn <- driver_slices(values, means, variance, draw_seed())
    heights <- exp(((values - means)^2 - drawn$radii^2) / (2 * variance))
    for (u in list(heights, (drawn$uniforms + 1) / 2)) {
      expect_gt(chisq.test(tabulate(ceiling(256 * u), 256))$p.value, 1e-4)
    }
    expect_lt(abs(cor(heights, drawn$uniforms)), 4 / sqrt(2e5))
  }
})
