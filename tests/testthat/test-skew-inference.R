skewed_columns <- function(n = 300) resn(n, c(a = 0, b = 0, c = 0), decaying(3), c(3, -1, 0))

test_that("the bootstrap of a selected fit repeats the search", {
  set.seed(1)
  choose <- function(y) {
    suppressWarnings(
      select_graph(y, "skew_normal", "aic", forbidden = cbind(1, 3)),
      classes = "wishgraph_warning_boundary"
    )
  }
  chosen <- choose(unname(skewed_columns(150)))
  table <- anova(chosen, nsim = 4, seed = 2)
  direct <- with_seed(2, replicate(4, {
    choose(normal_rows(150, chol(chosen$gaussian$K)))$cliques$gain
  }))
  expect_gt(max(direct), 0)
  expect_equal(attr(table, "null_deviances"), 2 * direct, tolerance = 1e-5)
  expect_output(print(table), "its own search")
})

test_that("only fits to the same responses are compared", {
  set.seed(2)
  y <- skewed_columns()
  z <- rnorm(300)
  fit <- fit_skew_normal(y)
  expect_refused(anova(fit, fit_skew_normal(2 * y)), "argument", "same data")
  expect_refused(anova(fit, fit_skew_normal(y + 1)), "argument", "same data")
  expect_refused(anova(fit_concentration(2 * y, ~ a * b * c), fit), "argument", "same data")
  adjusted <- fit_skew_normal(y[, 3:1], covariates = ~z)
  expect_equal(anova(fit_concentration(y, ~ a * b * c), fit, adjusted)$Df, c(NA, 3, 3))
  expect_equal(anova(adjusted$gaussian, adjusted)$Deviance[2], 2 * adjusted$cliques$gain)
})

test_that("raw powers of a large covariate give what orthogonal ones do", {
  set.seed(3)
  y <- skewed_columns()
  z <- runif(300, 1e5, 1e6)
  raw <- fit_skew_normal(y, covariates = ~ z + I(z^2) + I(z^3))
  orthogonal <- fit_skew_normal(y, covariates = ~ poly(z, 3))
  expect_equal(fitted(raw), fitted(orthogonal), tolerance = 1e-5)
  expect_equal(diag(vcov(raw))[-(1:12)], diag(vcov(orthogonal))[-(1:12)], tolerance = 1e-4)
})

test_that("standard errors of two variables ignore how collinear a third is with them", {
  set.seed(4)
  y <- skewed_columns()
  kept <- c("xi[a]", "xi[b]", "Omega[a,a]", "Omega[b,b]", "Omega[a,b]", "alpha[b]")
  errors <- function(y) sqrt(diag(vcov(fit_skew_normal(y))))[kept]
  for (share in c(3e-3, 2e-3, 3e-4)) {
    collinear <- cbind(y[, 1:2], c = y[, 1] + share * y[, 3])
    expect_equal(errors(I(collinear)), errors(y), tolerance = 1e-3)
  }
})

test_that("the residual degrees of freedom are the parameters that the complete fit adds", {
  set.seed(5)
  y <- skewed_columns()
  count <- function(...) length(coef(fit_skew_normal(y, ..., tau = NULL, penalty = TRUE)))
  for (clique in list(character(), "a", c("a", "b"))) {
    fit <- fit_skew_normal(y, ~ a * b + c, tau = NULL, clique = clique, penalty = TRUE)
    expect_equal(df.residual(fit), count() - length(coef(fit)))
  }
})

test_that("mistaken arguments are refused by name", {
  set.seed(6)
  y <- skewed_columns()
  fit <- fit_skew_normal(y)
  expect_refused(logLik(fit, REML = TRUE), "argument", "`REML`")
  expect_refused(deviance(fit, scaled = TRUE), "argument", "`scaled`")
  expect_refused(fit_skew_normal(y, covariates = ~ a + b + c), "data", "every column")
  expect_refused(esn(0, diag(2)), "argument", "`alpha`")
  expect_refused(desn(c(0, 0), 0, diag(2)), "argument", "`alpha`")
  expect_refused(plot(fit$distribution, probabilities = NULL), "argument", "`probabilities`")
})

test_that("no rows give no predictions", {
  expect_equal(dim(predict(fit_skew_normal(trees, penalty = TRUE), trees[0, 1:2])), c(0, 1))
})
