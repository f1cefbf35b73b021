# The column step by local solves, against closed forms and the step on a dense inverse.

# A path, with a near copy at its end and a variable that is mostly the sum of two others.
knotted_rows <- withr::with_seed(1, {
  x <- on_path(80, 9)
  x[, 9] <- x[, 8] + stats::rnorm(80, 0, 0.2)
  replace(x, cbind(1:80, 1), x[, 2] + x[, 6] + stats::rnorm(80, 0, 0.7))
})

uncorrected <- function(data, ..., iter = 1500) {
  hushed(learn_graph(
    I(data), ...,
    delta = 3, D = "variances", edge_prior = 0.2, correction = "none", iter = iter, chains = 2
  ))
}

expect_same_posterior <- function(ours, theirs, margin = 0.025) {
  expect_within(as.matrix(edge_probs(ours)), edge_probs(theirs), margin)
  expect_within(as.matrix(as.matrix(ours)), as.matrix(theirs), margin)
}

test_that("on the complete graph, local steps have the Wishart mean", {
  set.seed(1)
  x <- on_path(40, 7)
  fit <- as_wide(hushed(learn_graph(I(x), delta = 3, D = diag(7), edge_prior = 1, iter = 1500)))
  expected <- (3 + 39 + 6) * solve(diag(7) + 39 * stats::cov(x))
  expect_within(as.matrix(coef(fit, "precision")), expected, 0.04)
})

test_that("under a slab, both steps have one posterior", {
  set.seed(2)
  under <- function(kind) {
    by_steps(kind, hushed(learn_graph(
      I(knotted_rows),
      effect_size = given_slab(c(0.15, 0.6), c(0.5, 0.5), 0.8), iter = 2500, chains = 2
    )))
  }
  local <- under("local")
  expect_match(printout(local), "Column steps: local")
  expect_no_match(printout(dense <- under("dense")), "Column steps")
  expect_same_posterior(local, dense)
})

test_that("both steps find a variable that follows the difference of two near copies", {
  set.seed(4)
  x <- matrix(stats::rnorm(200 * 60), 200)
  x[, 2] <- x[, 1] + 0.05 * x[, 2]
  x[, 3] <- x[, 3] + 14 * (x[, 1] - x[, 2])
  x[, 10:59] <- x[, 10:59] + 0.6 * x[, 11:60]
  fit <- function() edge_probs(brief_fit(I(x), delta = 3, iter = 200))
  for (found in list(fit(), as_wide(fit()))) expect_gt(min(found[3, 1:2]), 0.99)
})

test_that("where that difference is in doubt, both steps give it one probability", {
  set.seed(5)
  x <- matrix(stats::rnorm(700), 100)
  x[, 2] <- x[, 1] + 0.25 * x[, 2]
  x[, 3] <- x[, 3] + 2.5 * (x[, 1] - x[, 2])
  slab <- given_slab(c(0.15, 0.4), c(0.5, 0.5), 0.5)
  start <- hushed(learn_graph(I(x), effect_size = slab, edge_prior = 0.05, iter = 10))
  under <- function(kind) by_steps(kind, hushed(update(start, iter = 6000)))
  dense <- under("dense")
  expect_within(edge_probs(dense)[3, 1:2], 0.5, 0.4)
  expect_same_posterior(under("local"), dense)
  expect_same_posterior(as_wide(uncorrected(x, iter = 6000)), uncorrected(x, iter = 6000))
})

kinds_of_row <- withr::with_seed(2, list(
  complete = list(knotted_rows),
  missing = list(replace(knotted_rows, sample(720, 40), NA)),
  scores = list(exp(knotted_rows), margins = "scores", design_effect = 1.5),
  ranks = list(
    transform(data.frame(knotted_rows), z = X3 / 3 + sin(1:80), X3 = cut_at_ranks(X3, 1:4 * 16)),
    covariates = ~z
  ),
  "subjects and t tails" = list(
    data.frame(knotted_rows, z = cos(1:80), id = gl(20, 4), w = 1 + 1:80 %% 2),
    covariates = ~z, subject = "id", tails = "t", weights = "w", design_effect = 1
  )
))

for (name in names(kinds_of_row)) {
  test_that(paste("a wide table has the posterior of a dense one:", name), {
    set.seed(3)
    fit <- function() do.call(uncorrected, kinds_of_row[[name]])
    wide <- as_wide(fit())
    dense <- fit()
    expect_same_posterior(wide, dense, 0.03)
    expect_within(Matrix::diag(coef(wide, "precision")) / diag(coef(dense, "precision")), 1, 0.06)
    if (!is.null(kinds_of_row[[name]]$covariates)) {
      slopes <- lapply(list(wide, dense), confint, type = "covariates")
      expect_within(slopes[[1]]$estimate, slopes[[2]]$estimate, 0.05)
      expect_within(slopes[[1]]$sd / slopes[[2]]$sd, 1, 0.2)
    }
  })
}

test_that("pairs that are not listed have their probabilities all the same", {
  set.seed(4)
  local_binding("least_listed_score", function(spec) 30)
  x <- on_path(40, 8, 0.4)
  wide <- as_wide(uncorrected(x, iter = 6000))
  expect_length(wide$spec$listed, 1)
  expect_same_posterior(wide, uncorrected(x), 0.04)
})

# The first has a factor with little fill-in, and the second needs the iteration.
for (degree in c(1.2, 3)) {
  test_that(paste("solves agree with the inverse of a draw, at a mean degree of", degree), {
    set.seed(5)
    case <- sparse_case(300, 1000, degree)
    fit <- as_wide(hushed(
      learn_graph(I(case$rows), delta = 3, edge_prior = 1e-3, iter = 1, warmup = 10, chains = 1)
    ))
    K <- map_matrices(posterior_draws(fit), identity)[[1]]
    draws <- posterior::as_draws_matrix(fit, vars = 1)
    expect_within(c(draws[, "log_det"]), c(determinant(K)$modulus), 0.1)
    shares <- node_centrality(fit, measures = "predictability")$estimate
    expect_within(shares, 1 - 1 / diag(K) / diag(solve(K)), 0.002)
  })
}

test_that("counted work chooses the step", {
  set.seed(6)
  size <- given_slab(c(0.15, 0.4), c(0.5, 0.5), 0.5)
  is_local <- function(x) {
    fit <- hushed(learn_graph(I(x), effect_size = size, iter = 2, warmup = 3, chains = 1))
    grepl("Column steps: local", printout(fit))
  }
  expect_true(is_local(sparse_case(700, 200, 1)$rows))
  factors <- gaussian_rows(60, diag(5)) %*% matrix(stats::rnorm(1500), 5)
  expect_false(is_local(factors + stats::rnorm(18000)))
  expect_false(is_local(sparse_case(50, 200, 1)$rows))
  expect_refused(by_steps("quick", is_local(knotted_rows)), "argument", "column_step")
})

test_that("t weights keep their mean among many variables, so that the graph stays sparse", {
  set.seed(7)
  sizes <- sqrt(stats::rchisq(40, 6) / 6)
  x <- on_path(40, 120, 0.7)
  fit <- hushed(learn_graph(I(x / sizes), tails = "t", delta = 3, iter = 100, chains = 2))
  normal <- hushed(learn_graph(I(x), delta = 3, iter = 100, chains = 2))
  expect_within(mean(weights(fit)), 1, 1e-6)
  expect_gt(stats::cor(log(weights(fit)), log(sizes)), 0.95)
  expect_within(stats::median(posterior::as_draws_matrix(fit, vars = 1)[, "nu"]), 6.5, 2.5)
  expect_within(sum(edge_probs(fit)) / sum(edge_probs(normal)), 1, 0.1)
})
