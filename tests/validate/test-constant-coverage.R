test_that("95% intervals cover the reference 90 to 99% of the time over 200 seeds", {
  for (row in c(4:6, 10:15)) {
    prior <- reference_prior(row)
    # The reference has an error of its own, which a larger target keeps small in comparison.
    target <- max(0.01, 4 * reference_constants$se[row])
    covered <- vapply(1:200, function(seed) {
      result <- with_seed(seed, log_constant(prior, target_se = target))
      abs(result$estimate - reference_constants$value[row]) < qnorm(0.975) * result$se
    }, NA)
    report("%s: coverage %.3f", toString(reference_constants[row, 1:3]), mean(covered))
    expect_within(mean(covered), 0.945, 0.045 + 1e-9)
  }
})

test_that("intervals cover exact values when the weights are very uneven", {
  frustrated <- diag(4) + 0.705 * as.matrix(cycle_graph(4))
  frustrated[1, 4] <- frustrated[4, 1] <- -0.705
  priors <- list(
    hiw(cycle_graph(4), 3, frustrated), hiw(wheel_graph(), 0.5),
    hiw(as.matrix(expand.grid(1:2, 3:12)), 30, cor(USJudgeRatings))
  )
  for (prior in priors) {
    exact <- log_constant(prior)
    expect_equal(exact$method, "quadrature")
    covered <- vapply(1:400, function(seed) {
      result <- with_seed(seed, log_constant(prior, "importance", target_se = 0.02))
      abs(result$estimate - exact$estimate) < qnorm(0.975) * result$se
    }, NA)
    report("%d vertices: coverage %.3f", prior$graph$size, mean(covered))
    expect_within(mean(covered), 0.945, 0.045)
  }
})
