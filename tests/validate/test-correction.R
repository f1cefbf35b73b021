# The correction edge by edge against the exact weights, where those are precise.

# The greatest share of its allowance that an edge's gap uses. The allowance is the printed bound on
# the bias and four joint standard errors.
used_allowance <- function(fit, exact, bias) {
  gaps <- plogis(fit$edges$log_odds) - plogis(exact$edges$log_odds)
  max(abs(gaps) / (bias + 4 * sqrt(fit$edges$mcse^2 + exact$edges$mcse^2)))
}

expect_bias_bounded <- function(label, data, ...) {
  run <- function(correction) {
    hushed(learn_plain(data, ..., correction = correction, iter = 10000, thin = 10))
  }
  exact <- run("exact")
  fit <- run("auto")
  expect_gaps(
    paste0("Gap to the exact weights, over its bound and errors: ", label),
    used_allowance(fit, exact, fit$run$bias), used_allowance(run("none"), exact, fit$run$bias),
    "approximate prior constant", 1
  )
}

test_that("the printed bound holds the bias on real data", {
  set.seed(1)
  expect_bias_bounded("25 `bfi` items", na.omit(package_data("bfi", "psych")[1:25])[1:500, ])
  genes <- package_data("geneExpression", "BDgraph")
  expect_bias_bounded("20 genes", genes[, 1:20], edge_prior = 0.4)
})

test_that("a sparse edge prior comes back at 100 and 300 variables", {
  set.seed(2)
  relative_error <- function(size, edge_prior, ...) {
    fit <- quick_chain(
      matrix(rnorm(10 * size), 10),
      D = diag(size), edge_prior = edge_prior, prior_only = TRUE, iter = 300, ...
    )
    mean(as.data.frame(fit)$probability) / edge_prior - 1
  }
  expect_gaps(
    "Edge priors of 0.1 at p = 100 and 0.02 at p = 300, without data: relative error",
    c(relative_error(100, 0.1), relative_error(300, 0.02)),
    relative_error(100, 0.1, correction = "none"), "approximate prior constant", 0.02
  )
})
