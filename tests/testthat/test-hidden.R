# Hidden factors.

is_path <- abs(outer(1:24, 1:24, `-`)) == 1
wrong_edges <- function(fit) sum((edge_probs(fit) > 0.5) != is_path) / 2
loadings <- with_seed(1, matrix(stats::rnorm(48, 0, 0.8), 24))
clean <- with_seed(2, gaussian_rows(400, decaying(24, 0.4)))
batched <- with_seed(3, clean + tcrossprod(gaussian_rows(400, diag(2)), loadings))
colnames(clean) <- colnames(batched) <- paste0("X", 1:24)
fit <- with_seed(4, brief_fit(batched, hidden = "auto"))

test_that("the graph behind two factors is found, with their number and their covariances", {
  expect_lte(wrong_edges(fit), 1)
  expect_equal(names(fit$hidden)[1:3], c("0", "1", "2"))
  expect_equal(sum(fit$hidden), 1)
  expect_gt(fit$hidden[["2"]], 0.6)
  found <- coef(fit, "loadings")
  expect_equal(dimnames(found), list(colnames(batched), c("factor1", "factor2")))
  expect_within(unname(tcrossprod(found)), tcrossprod(loadings), 0.6)
  expect_within(c(coef(fit, "covariance") + tcrossprod(found)), c(stats::cov(batched)), 0.2)
  expect_match(printout(fit), "Hidden factors: 2")
})

test_that("with no factor, none is found and the graph is as it was", {
  set.seed(5)
  none <- brief_fit(clean, hidden = "auto")
  expect_gt(none$hidden[["0"]], 0.6)
  expect_equal(dim(coef(none, "loadings")), c(24, 0))
  expect_within(edge_probs(none), edge_probs(brief_fit(clean)), 0.2)
  expect_refused(plot(none, "loadings"), "argument", "no hidden factor")
  expect_equal(dim(simulate(none, n = 5)[[1]]), c(5, 24))
})

test_that("the leading components of a strong path are no factors, and leave no false edges", {
  set.seed(11)
  strong <- brief_fit(gaussian_rows(1000, decaying(24, 0.85)), hidden = "auto")
  expect_gt(strong$hidden[["0"]], 0.6)
  expect_equal(wrong_edges(strong), 0)
})

test_that("a number of factors is obeyed, and spare ones swallow no edges", {
  set.seed(6)
  spare <- brief_fit(batched, hidden = 6)
  expect_equal(spare$hidden[["6"]], 1)
  expect_equal(ncol(coef(spare, "loadings")), 6)
  expect_lte(wrong_edges(spare), 1)
})

test_that("the factors follow the units and the order of the variables", {
  set.seed(7)
  units <- 10^seq(-3, 3, length.out = 24)
  other <- brief_fit((batched * rep(units, each = 400))[400:1, 24:1], hidden = "auto")
  expect_within(edge_probs(other)[24:1, 24:1], edge_probs(fit), 0.25)
  expect_within(coef(other, "loadings")[24:1, ] / units, coef(fit, "loadings"), 0.1)
})

test_that("a fit without factors says when some would explain its edges", {
  set.seed(8)
  plain <- brief_fit(batched)
  expect_gt(wrong_edges(plain), 40)
  expect_match(printout(plain), "2 hidden factors, such as a batch")
  checks <- check_fit(plain)
  expect_true(checks$flagged[checks$check == "hidden factors"])
  expect_false(any(check_fit(fit)$flagged))
  hub <- cbind(clean[, 1], gaussian_rows(400, diag(15)) + clean[, 1])
  for (x in list(clean, hub, gaussian_rows(400, decaying(20, 0.9)))) {
    expect_false(grepl("hidden factor", printout(brief_fit(x))))
  }
})

test_that("factors combine with covariates, gaps, ranks, tails and groups", {
  set.seed(9)
  expect_found <- function(data, ...) {
    fits <- brief_fit(data, hidden = "auto", iter = 300, ...)
    own <- if (inherits(fits, "group_posterior")) fits[[1]] else fits
    expect_lte(wrong_edges(own), 3)
    fits
  }
  dose <- stats::rnorm(400)
  adjusted <- expect_found(data.frame(batched + dose, dose), covariates = ~dose)
  # The factors are no part of a regression, whose errors must hold them.
  slopes <- subset(confint(adjusted, type = "covariates"), term == "dose")
  regressions <- lapply(summary(stats::lm(batched + dose ~ dose)), stats::coef)
  expect_within(slopes$estimate, unname(vapply(regressions, `[`, 0, 2, 1)), 0.02)
  expect_within(slopes$sd / vapply(regressions, `[`, 0, 2, 2), 1, 0.2)
  expect_found(replace(batched, sample(9600, 900), NA))
  expect_found(apply(batched, 2, findInterval, -2:2), margins = "rank")
  expect_match(printout(expect_found(batched / sqrt(stats::rchisq(400, 4) / 4))), "Student's t")
  groups <- expect_found(data.frame(batched, arm = 1:2), groups = "arm")
  expect_false(any(differences(groups)$verdict == "different"))
})

test_that("new rows have the factors' covariances too", {
  set.seed(10)
  Sigma <- decaying(24, 0.4) + tcrossprod(loadings)
  new <- gaussian_rows(2000, Sigma)
  colnames(new) <- colnames(batched)
  errors <- predict(fit, new, "X5")[, 1] - new[, 5]
  expect_within(mean(errors^2) * solve(Sigma)[5, 5], 1, 0.1)
  expect_within(c(stats::cor(simulate(fit, n = 5000)[[1]])), c(stats::cor(batched)), 0.15)
})

test_that("the plot returns each variable's correlations with the factors", {
  shown <- plotted(plot(fit, "loadings", n = 10))
  expect_within(unname(rowSums(shown^2)), rowSums(loadings^2) / (1 + rowSums(loadings^2)), 0.12)
})

test_that("factors that cannot be fitted are refused by name", {
  refused <- function(pattern, ...) expect_refused(learn_graph(...), "argument", pattern)
  refused("`hidden` must be \"auto\", or a whole number", batched, hidden = 1.5)
  refused("cannot tell 12 factors", batched, hidden = 12)
  refused("cannot tell 1 factor", batched[, 1:2], hidden = "auto")
  refused("`hidden` cannot be combined with `lags`", batched, hidden = 1, lags = 1)
  refused("Enumeration cannot take `hidden`", batched[, 1:5], hidden = 1, method = "enumerate")
  expect_refused(learn_graph(cov_data(anxiety, 684), hidden = 1), "data", "needs the rows")
  expect_refused(coef(learn_graph(swiss), "loadings"), "argument", "no hidden factors")
})
