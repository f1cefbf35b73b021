test_that("closed-form means agree with draws", {
  set.seed(1)
  graph <- ugraph(~ a * b * c + c * d + d * e + f)
  priors <- list(hiw(graph, 12, random_covariance(6)), hiw(cycle_graph(6), 12, diag(1:6)))
  for (prior in priors) {
    for (of in c("covariance", "precision")) {
      draws <- matrix(simulate(prior, 20000, of = of), 36)
      exact <- mean(prior, of = of)
      expect_null(attr(exact, "se"))
      expect_within(c(exact), rowMeans(draws), 4.5 * apply(draws, 1, sd) / sqrt(20000) + 1e-12)
    }
  }
})

test_that("the mean of K is the derivative of the log constant", {
  set.seed(2)
  D <- random_covariance(4, 10)
  sampled <- mean(hiw(cycle_graph(4), 3, D), of = "precision")
  constant <- function(D) log_constant(hiw(cycle_graph(4), 3, D))$estimate
  for (cell in list(c(1, 1), c(1, 2), c(3, 4))) {
    step <- replace(0 * D, rbind(cell, rev(cell)), 1e-6)
    slope <- (constant(D + step) - constant(D - step)) / sum(step)
    expect_within(sampled[cell[1], cell[2]], -slope, 4 * attr(sampled, "se")[cell[1], cell[2]])
  }
})

test_that("the mean of Sigma is exact on the graph, and has an honest error off it", {
  D <- decaying(4, 0.7)
  set.seed(3)
  firm <- mean(hiw(cycle_graph(4), 10, D))
  expect_equal(firm[on_graph(cycle_graph(4))], D[on_graph(cycle_graph(4))] / 8)
  plain <- rhiw(1e5, cycle_graph(4), 10, D)[1, 3, ]
  expect_within(firm[1, 3], mean(plain), 4 * sqrt(attr(firm, "se")[1, 3]^2 + var(plain) / 1e5))
  # Here Sigma itself has no variance.
  runs <- replicate(100, mean(hiw(cycle_graph(4), 3, D), nsim = 500), simplify = FALSE)
  spread <- sd(vapply(runs, `[`, 0, 1, 3))
  expect_within(spread / mean(vapply(runs, function(run) attr(run, "se")[1, 3], 0)), 1, 0.25)
  expect_refused(mean(hiw(~a, 2)), "argument", "above 2")
})

test_that("a summary has the inverse gamma intervals on the diagonal", {
  set.seed(4)
  table <- summary(hiw(cycle_graph(5), 20, 3 * decaying(5)), level = 0.9)
  expect_equal(nrow(table), 10)
  expect_equal(table$mean[1:5], rep(3 / 18, 5))
  expect_within(table$lower[1:5] * qchisq(0.95, 20) / 3, 1, 0.03)
  expect_within(table$upper[1:5] * qchisq(0.05, 20) / 3, 1, 0.03)
  expect_output(print(table), "90% intervals from 10,000 exact draws")
})
