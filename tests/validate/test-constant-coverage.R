z_scores <- function(prior, truth, runs, ...) {
  vapply(seq_len(runs), function(seed, ...) {
    set.seed(seed)
    result <- log_constant(prior, ...)
    (result$estimate - truth) / result$se
  }, 0, ...)
}

test_that("intervals for G-Wishart constants cover the reference values", {
  graphs <- c(cycle8 = "8-cycle", lattice5 = "5 x 5 lattice", lattice10 = "10 x 10 lattice")
  for (graph in names(graphs)) {
    z <- sapply(which(reference_constants$graph == graph), function(row) {
      # The reference has an error of its own, which a larger target keeps small in comparison.
      target <- max(0.01, 4 * reference_constants$se[row])
      z_scores(reference_prior(row), reference_constants$value[row], 200, target_se = target)
    })
    expect_coverage(paste("constants of the", graphs[[graph]]), z)
  }
})

test_that("intervals cover exact values when the weights are very uneven", {
  frustrated <- diag(4) + 0.705 * as.matrix(cycle_graph(4))
  frustrated[1, 4] <- frustrated[4, 1] <- -0.705
  priors <- list(
    hiw(cycle_graph(4), 3, frustrated), hiw(wheel_graph(), 0.5),
    hiw(as.matrix(expand.grid(1:2, 3:12)), 30, cor(USJudgeRatings))
  )
  z <- sapply(priors, function(prior) {
    exact <- log_constant(prior)
    expect_equal(exact$method, "quadrature")
    z_scores(prior, exact$estimate, 400, "importance", target_se = 0.02)
  })
  expect_coverage("constants with very uneven weights", z)
})

test_that("covariance Wishart constants cover the closed form, however badly the graph suits", {
  # The G-inverse Wishart does not depend on the order, and one order of a star has a closed form.
  z <- sapply(list(virginica, mtcars[c(1, 3, 4, 6)], longley[1:4]), function(data) {
    in_order <- function(order) {
      cov_wishart(cbind(1:3, 4), 100 * unname(cor(data)), order = order, delta = 100)
    }
    z_scores(in_order(c(1, 2, 4, 3)), log_constant(in_order(1:4))$estimate, 200, target_se = 0.03)
  })
  expect_coverage("covariance Wishart constants", z)
})
