star <- ugraph(cbind(1, 2:4), names(virginica))
in_metres <- virginica / 100

test_that("the default identity gets a warning where it outweighs the data", {
  for (make in list(hiw, cov_wishart)) {
    for (use in list(update, log_evidence)) {
      expect_warning(
        use(make(star), transform(scale(virginica), Sepal.Width = Sepal.Width / 100)),
        "outweighs the data in Sepal.Width, whose.*\"variances\"", class = "wishgraph_warning_units"
      )
      expect_silent(use(make(star), virginica))
    }
    expect_warning(log_evidence(make(star), 1e4 * virginica), class = "wishgraph_warning_units")
    expect_silent(update(make(star), 1e4 * virginica))
    expect_silent(update(update(make(star), virginica), in_metres))
  }
  expect_silent(update(hiw(star, D = diag(4)), in_metres))
  expect_silent(update(marginal(hiw(star, D = diag(4)), 1:2), in_metres[1:2]))
  expect_silent(update(cov_wishart(star, U = 1), in_metres))
})

test_that("with the variances as the scale, the units do not matter", {
  units <- c(1e-6, 1, 1e3, 1e7)
  moved <- t(t(virginica) * units)[, 4:1]
  for (prior in list(hiw(star, D = "variances"), cov_wishart(star, U = "variances"))) {
    expect_equal(
      mean(update(prior, moved)) / tcrossprod(units), mean(update(prior, virginica)),
      ignore_attr = TRUE
    )
    # The density of 49 rows changes by the Jacobian alone.
    expect_equal(
      log_evidence(prior, moved)$estimate + 49 * sum(log(units)),
      log_evidence(prior, virginica)$estimate
    )
    expect_output(print(prior), "the variances of the data")
    for (use in list(mean, summary, simulate, log_constant)) {
      expect_refused(use(prior), "argument", "takes its scale from data")
    }
  }
  spread <- diag(diag(cov(virginica)))
  expect_equal(
    update(hiw(star, D = "variances"), virginica), update(hiw(star, D = spread), virginica)
  )
  expect_refused(rgwishart(1, hiw(star, D = "variances")), "argument", "from data")
  expect_refused(rgwishart(1, star, D = "variances"), "argument", "`D`")
  expect_refused(cov_wishart(star, U = "unit"), "argument", "\"variances\"")
})
