fitters <- list(concentration = fit_concentration, covariance = fit_covariance)

test_that("the yeast fit and its deviance are reproduced", {
  fit <- fit_covariance(yeast_data(), yeast_graph)
  expect_true(fit$converged)
  expect_within(yeast_entries(fit$Sigma), yeast_estimates$mle, 1e-4)
  # Their Table 1 and Table 2 are each rounded to 0.0005.
  expect_within(yeast_entries(fit$Sigma), yeast_published$mle, 0.001 + 1e-6)
  # From data-raw/reference-yeast.R. The paper's 4.694 is from the covariances before rounding.
  expect_within(deviance(fit), 4.670, 5e-4)
  expect_equal(df.residual(fit), 7)
  expect_output(print(fit), "Deviance 4.670 on 7 degrees")
})

test_that("fits solve their likelihood equations on random graphs, with exact zeros", {
  set.seed(1)
  for (i in 1:15) {
    size <- sample(2:12, 1)
    graph <- random_graph(size, runif(1, 0.1, 0.7))
    x <- matrix(rnorm(60 * size), 60) %*% chol(random_covariance(size, 2 * size))
    S <- cov(x) * 59 / 60
    free <- on_graph(graph)
    fit <- fit_concentration(x, graph)
    expect_equal(fit$Sigma[free], S[free])
    expect_true(all(fit$K[!free] == 0))
    expect_equal(fit$K %*% fit$Sigma, diag(size), tolerance = 1e-5)
    fit <- fit_covariance(x, graph)
    expect_equal((fit$K %*% S %*% fit$K)[free], fit$K[free], tolerance = 1e-6)
    expect_true(all(fit$Sigma[!free] == 0))
    by_row <- -(log(det(2 * pi * fit$Sigma)) + mahalanobis(x, colMeans(x), fit$Sigma)) / 2
    expect_equal(c(logLik(fit)), sum(by_row))
  }
})

test_that("both fits agree with ggm", {
  skip_if_not_installed("ggm")
  set.seed(2)
  graph <- ugraph(lattice_graph(4), letters[1:16])
  S <- cov(simulate_data(graph, 100))
  data <- cov_data(S, 100, divisor = 100)
  theirs <- ggm::fitConGraph(as.matrix(graph), S, 100, tol = 1e-10)
  expect_within(fit_concentration(data, graph)$Sigma, theirs$Shat, 1e-6)
  theirs <- ggm::fitCovGraph(as.matrix(graph), S, 100, tol = 1e-10)
  expect_within(fit_covariance(data, graph)$Sigma, theirs$Shat, 1e-6)
  expect_equal(deviance(fit_covariance(data, graph)), theirs$dev)
})

test_that("standard errors invert the Hessian, where the model fits exactly", {
  graph <- cycle_graph(4)
  for (model in names(fitters)) {
    Sigma <- fitters[[model]](virginica, graph)$Sigma
    fit <- fitters[[model]](cov_data(Sigma, 50, divisor = 50), graph, correct = FALSE)
    objective <- function(theta) {
      x <- symmetric_matrix(theta[1:4], graph$edges, theta[-(1:4)])
      K <- if (model == "covariance") solve(x) else x
      25 * (sum(K * Sigma) - log(det(K)))
    }
    steps <- list(ndeps = 1e-4 * abs(coef(fit)))
    expect_equal(
      vcov(fit), solve(optimHess(coef(fit), objective, control = steps)), tolerance = 1e-4
    )
    half_widths <- unname(confint(fit, level = 0.9)[, 2] - coef(fit))[-(1:4)]
    expect_equal(half_widths, qnorm(0.95) * summary(fit)$edges$se)
  }
})

test_that("a deviance test of one edge is that of its partial correlation", {
  full <- fit_concentration(trees, complete_graph(3), correct = FALSE)
  reduced <- fit_concentration(trees[3:1], ~ Girth * Volume + Height * Volume, correct = FALSE)
  statistic <- -31 * log(1 - coef(full, "partial_correlation")["Girth", "Height"]^2)
  expect_equal(anova(reduced, full)$Deviance[2], statistic)
  expect_equal(anova(full, reduced)[2, "Pr(>Chi)"], pchisq(statistic, 1, lower.tail = FALSE))
  expect_equal(anova(reduced)$Deviance, statistic)
  expect_equal(BIC(reduced) - BIC(full), statistic - log(31))
  expect_refused(
    anova(reduced, fit_concentration(trees, ~ Girth * Height + Volume)), "argument", "nested"
  )
  expect_refused(
    anova(reduced, fit_concentration(trees[-1, ], ugraph(full))), "argument", "same data"
  )
})

test_that("a maximum that does not exist, and a fit that does not converge, say so", {
  for (fitter in fitters) {
    expect_refused(fitter(swiss[1:5, ], complete_graph(6)), "no_maximum", "Fertility")
  }
  expect_refused(fit_concentration(swiss[2:3, ], cycle_graph(6)), "no_maximum")
  expect_equal(deviance(fit_concentration(swiss[1:5, ], cycle_graph(6))), Inf)
  set.seed(3)
  expect_warning(
    fit_covariance(matrix(rnorm(30 * 40), 30), path_graph(40)), "local",
    class = "wishgraph_warning_no_maximum"
  )
  expect_warning(
    fit <- fit_covariance(swiss, cycle_graph(6), max_sweeps = 2),
    class = "wishgraph_warning_convergence"
  )
  expect_false(fit$converged)
  expect_output(print(summary(fit)), "NOT CONVERGED")
})

test_that("fits follow the units and order of the data", {
  graph <- ugraph(cycle_graph(6), names(swiss))
  units <- 10^c(9, 0, -6, 3, 0, 0)
  for (fitter in fitters) {
    moved <- fitter((swiss * rep(units, each = 47))[6:1], graph)
    expect_equal(
      moved$Sigma[6:1, 6:1] / tcrossprod(units), fitter(swiss, graph)$Sigma, tolerance = 1e-6
    )
    expect_equal(
      summary(moved)$edges$z |> sort(), summary(fitter(swiss, graph))$edges$z |> sort(),
      tolerance = 1e-5
    )
  }
})

test_that("predictions are least squares on the complete graph, and simulations fit back", {
  for (fitter in fitters) {
    fit <- fitter(trees, complete_graph(3))
    regression <- lm(Volume ~ ., trees)
    result <- predict(fit, trees[1:2], level = 0.9)
    expect_equal(result$estimate[, 1], fitted(regression))
    expect_equal(
      unname(result$upper - result$estimate)[1], qnorm(0.95) * sqrt(deviance(regression) / 31)
    )
    expect_equal(cov(simulate(fit, n = 1e5, seed = 1)[[1]]), fit$Sigma, tolerance = 0.02)
    expect_equal(nrow(plotted(plot(fit))), 3)
    expect_equal(nrow(plotted(plot(fitter(trees, diag(3))))), 0)
  }
})

test_that("the saturated fit to the iris data is Roverato's Table 1", {
  fit <- fit_concentration(virginica, complete_graph(4))
  table <- ifelse(upper.tri(diag(4)), coef(fit, "partial_correlation"), fit$Sigma)
  published <- c(
    0.396, 0.269, 0.838, -0.125, 0.092, 0.102, -0.076, 0.484,
    0.297, 0.070, 0.298, 0.180, 0.048, 0.047, 0.048, 0.074
  )
  expect_within(c(t(table)), published, 0.0005)
})
