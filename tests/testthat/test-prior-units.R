star <- ugraph(cbind(1, 2:4), names(virginica))
in_metres <- virginica / 100

test_that("by default, rescaling columns changes no Bayes factor", {
  moved <- t(t(virginica) * c(1e-6, 1, 50, 1e7))
  smaller <- ugraph(cbind(1, 2:3), names(virginica))
  for (make in list(hiw, cov_wishart)) {
    factor_for <- function(data) {
      log_evidence(make(star), data)$estimate - log_evidence(make(smaller), data)$estimate
    }
    expect_equal(factor_for(moved), factor_for(virginica))
    expect_output(print(make(star)), "identity, until it meets data")
  }
})

test_that("the default scale is that of learn_graph(), and the identity without data", {
  tight <- with_seed(1, gaussian_rows(50, decaying(3, 0.97)))
  top <- top_graphs(learn_plain(tight), 1)
  expect_equal(log_evidence(hiw(top$graph[[1]]), tight)$estimate, top$log_evidence)
  expect_equal(log_constant(hiw(star)), log_constant(hiw(star, D = diag(4))))
})

test_that("a scale that was given is kept, even the identity", {
  scatter <- 49 * diag(cov(in_metres))
  diagonal_of <- function(prior, data = in_metres) diag(as.matrix(update(prior, data)$D))
  expect_equal(diagonal_of(hiw(star, D = diag(4))), 1 + scatter)
  expect_equal(diagonal_of(marginal(hiw(star, D = diag(4)), 1:2), in_metres[1:2]), 1 + scatter[1:2])
  expect_equal(diag(update(cov_wishart(star, U = 1), in_metres)$U), 1 + scatter)
})

test_that("plainly dependent rows count as fewer", {
  set.seed(1)
  x <- autoregressive(on_path(1100, 4), 0.9)
  expect_message(posterior <- update(hiw(path_graph(4)), x), "count as")
  expect_within(posterior$delta, 3 + 1000 / 9.5, 25)
  expect_equal(update(hiw(path_graph(4)), x, design_effect = 1)$delta, 3 + 999)
  expect_equal(update(cov_wishart(path_graph(4), U = 0), x, design_effect = 3)$U, 333 * cov(x))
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
