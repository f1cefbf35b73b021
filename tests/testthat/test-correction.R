# The correction edge by edge, which the default uses beyond 12 variables.

test_that("an edge that closes two squares of a fixed lattice has its prior probability", {
  set.seed(1)
  prior <- unname(as.matrix(lattice_graph(4)))
  prior[6, 7] <- prior[7, 6] <- 0.5
  data <- matrix(rnorm(20 * 16), 20)
  run <- function(...) quick_chain(data, edge_prior = prior, prior_only = TRUE, iter = 2000, ...)
  fit <- run(thin = 5)
  expect_equal(fit$run$correction, "edge by edge")
  expect_within(edge_probs(fit)[6, 7], 0.5, 0.005)
  expect_gt(abs(edge_probs(run(thin = 5, correction = "none"))[6, 7] - 0.5), 0.01)
})

test_that("six variables, kept apart from seven others, get their enumerated posterior", {
  set.seed(2)
  data <- cbind(as.matrix(swiss[1:12, ]), matrix(rnorm(12 * 7), 12, dimnames = list(NULL, 1:7)))
  scale <- diag(apply(data, 2, var))
  prior <- matrix(0, 13, 13)
  prior[1:6, 1:6] <- 0.5
  exact <- hushed(learn_plain(data[, 1:6], edge_prior = 0.5, D = scale[1:6, 1:6]))
  fit <- hushed(learn_plain(data, edge_prior = prior, D = scale, target_se = 0.001))
  expect_equal(fit$run$correction, "edge by edge")
  expect_within(edge_probs(fit)[1:6, 1:6], edge_probs(exact), 0.004)
  expect_within(coef(fit)[1:6, 1:6], coef(exact), 0.015)
})

test_that("the reported errors include the noise of the correction", {
  runs <- lapply(1:20, function(seed) with_seed(seed, quick_chain(wide_rows, iter = 300)))
  spread <- apply(sapply(runs, function(fit) plogis(fit$edges$log_odds)), 1, var)
  errors <- sapply(runs, function(fit) fit$edges$mcse)
  expect_within(sqrt(sum(spread) / sum(rowMeans(errors^2))), 1, 0.2)
})

test_that("so they do where that noise outlasts a batch, and is all that there is", {
  z <- sapply(1:6, function(seed) {
    fit <- with_seed(seed, quick_chain(
      wide_rows,
      prior_only = TRUE, edge_prior = 0.3, iter = 1000, warmup = 1000
    ))
    (plogis(fit$edges$log_odds) - 0.3) / fit$edges$mcse
  })
  expect_within(sqrt(mean(z^2)), 1, 0.25)
})

test_that("the exact weights undo the correction that the chains ran with, however poor", {
  set.seed(6)
  fit <- quick_chain(swiss, warmup = 6, iter = 5000, thin = 5)
  expect_within(edge_probs(fit), edge_probs(learn_plain(swiss)), 0.006)
  expect_lt(max(fit$edges$mcse), 0.002)
})

test_that("the printout bounds the bias, unless the run is too short for that", {
  set.seed(3)
  printed <- function(...) gsub("\\s+", " ", capture_output(print(quick_chain(wide_rows, ...))))
  expect_match(printed(iter = 500), "bias of at most 0\\.00[1-9]")
  expect_match(printed(iter = 1, warmup = 0), "too short to bound")
})

test_that("a run goes on to its target, and so does update()", {
  set.seed(4)
  first <- quick_chain(wide_rows, iter = 100)
  target <- max(first$edges$mcse) / 3
  again <- quick_chain(wide_rows, iter = 100, target_se = target)
  for (fit in list(again, update(first, target_se = target))) {
    expect_lte(max(as.data.frame(fit)$mcse), target)
    expect_gte(kept_sweeps(fit) * fit$run$thin, 400)
  }
  expect_equal(kept_sweeps(hushed(update(first, target_se = 0.9))), 100)
})

test_that("a target out of reach gets a warning at once, and a bad one an error", {
  set.seed(5)
  expect_warning(
    fit <- quick_chain(wide_rows, iter = 100, target_se = 1e-7), "at most 256 times",
    class = "wishgraph_warning_accuracy"
  )
  expect_equal(kept_sweeps(fit), 100)
  for (bad in list(0, 1, NA, "0.01", c(0.1, 0.2))) {
    expect_refused(learn_plain(wide_rows, target_se = bad), "argument", "target_se")
  }
})

test_that("one draw is doubled until it has an error, and weighted draws only up to their limit", {
  set.seed(7)
  fit <- hushed(learn_plain(wide_rows, iter = 1, chains = 1, target_se = 0.05))
  expect_gt(kept_sweeps(fit), 1)
  local_binding("max_growing_draws", 1)
  local_binding("max_weighted_draws", 30000)
  expect_warning(
    fit <- quick_chain(swiss, iter = 200, target_se = 0.001), "weighted draws are at their limit"
  )
  expect_equal(c(kept_sweeps(fit), fit$run$thin), c(400, 1))
})

test_that("a delta too small for the probes gets the exact weights, or else a warning", {
  set.seed(8)
  fit <- quick_chain(swiss[1:5], delta = 0.2, iter = 5000, thin = 2)
  expect_within(edge_probs(fit), edge_probs(learn_plain(swiss[1:5], delta = 0.2)), 0.02)
  expect_equal(quick_chain(wide_rows, delta = 0.1, iter = 50)$run$correction, "exact")
  data <- matrix(rnorm(50 * 31), 50)
  expect_warning(
    fit <- quick_chain(data, delta = 0.5, iter = 50), "cannot correct the prior constant",
    class = "wishgraph_warning_accuracy"
  )
  expect_equal(fit$run$correction, "none")
  expect_equal(quick_chain(data, delta = 1, iter = 50)$run$correction, "edge by edge")
})
