# The mean of a sample correlation on `df` degrees of freedom, from Fisher's density of it.
mean_correlation <- function(rho, df) {
  density <- Vectorize(function(r) {
    inner <- integrate(function(w) (cosh(w) - rho * r)^-df, 0, Inf)$value
    (df - 1) / pi * (1 - rho^2)^(df / 2) * (1 - r^2)^((df - 3) / 2) * inner
  })
  integrate(function(r) r * density(r), -1, 1)$value
}

test_that("mean correlations and partial correlations are those of a Wishart matrix", {
  set.seed(1)
  D <- decaying(3, 0.6) * tcrossprod(1:3)
  expected <- c(
    partial_correlation = mean_correlation(-cov2cor(solve(D))[1, 2], 8),
    correlation = mean_correlation(0.6, 7)
  )
  graph <- complete_graph(3)
  for (prior in list(hiw(graph, 6, D), cov_wishart(graph, D, 2 * 0:2 + 8))) {
    for (type in names(expected)) {
      means <- coef(prior, type, nsim = 3000)
      expect_within(means[1, 2], expected[[type]], 4 * attr(means, "mcse")[1, 2])
      expect_lt(attr(means, "mcse")[1, 2], 0.008)
    }
    expect_equal(coef(prior, "covariance"), structure(D / 4, mcse = 0 * D))
  }
})

test_that("the default is the model's own effect, which is exactly zero off the graph", {
  set.seed(2)
  graph <- ugraph(path_graph(4), names(virginica))
  # With this many rows, the posterior means are near the maximum-likelihood estimates.
  data <- cov_data(cov(virginica), n = 5000)
  posteriors <- list(
    partial_correlation = update(hiw(graph, D = "variances"), data),
    correlation = update(cov_wishart(graph, U = "variances"), data)
  )
  fits <- list(fit_concentration(data, graph), fit_covariance(data, graph))
  for (i in 1:2) {
    means <- coef(posteriors[[i]], nsim = 2000)
    expect_equal(means[, ] != 0, on_graph(graph))
    expect_within(means, coef(fits[[i]], names(posteriors)[i]), 0.003)
    shown <- plotted(plot(posteriors[[i]], nsim = 2000))
    expect_within(shown$estimate, means[graph$edges], 6 * shown$mcse)
    expect_equal(rownames(attr(shown, "layout")), graph$names)
    expect_equal(nrow(plotted(plot(posteriors[[i]], "intervals", nsim = 50))), 3)
  }
})

test_that("a diagonal scale has zero means, and what cannot be shown is refused", {
  expect_equal(coef(hiw(cycle_graph(4)), nsim = 10), structure(diag(4), mcse = 0 * diag(4)))
  expect_equal(nrow(plotted(plot(cov_wishart(~ a + b), nsim = 10))), 0)
  expect_refused(coef(hiw(~ a * b, D = "variances")), "argument", "has seen none")
  expect_refused(plot(cov_wishart(~ a * b, U = 0)), "improper")
  expect_refused(plot(hiw(~ a + b), "intervals"), "graph", "no edges")
  expect_refused(plot(hiw(~ a * b), "intervals", layout = diag(2)), "argument", "`layout`")
})
