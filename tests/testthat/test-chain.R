test_that("the chain matches enumeration on five real data sets", {
  set.seed(1)
  for (data in real_data_sets) {
    exact <- despite("identifier", learn_plain(data))
    sampled <- expect_silent(despite("identifier", learn_plain(data, method = "mcmc")))
    expect_equal(sampled$run$correction, "exact")
    expect_within(edge_probs(sampled), edge_probs(exact), 0.01)
    expect_within(coef(sampled), coef(exact), 0.02)
  }
})

test_that("the chain honours each form of prior, with fewer rows than columns too", {
  set.seed(2)
  each <- symmetric_matrix(numeric(5), all_pairs(5), c(0, 1, runif(8)))
  cases <- list(
    list(swiss[1:4, 1:5], edge_prior = 0.3),
    list(swiss[1:5], edge_prior = each, delta = 4.5),
    list(swiss[1:5], edge_prior = beta_bernoulli(0.5, 3), D = diag(c(10, 50, 300, 1000, 20)))
  )
  for (case in cases) {
    exact <- do.call(learn_graph, case)
    sampled <- do.call(learn_graph, c(case, method = "mcmc"))
    expect_within(edge_probs(sampled), edge_probs(exact), 0.01)
    expect_equal(edge_probs(sampled) %in% 0:1, edge_probs(exact) %in% 0:1)
  }
})

test_that("the prior comes back at 20 variables with the correction, and not without", {
  set.seed(3)
  data <- matrix(rnorm(600), 30)
  mean_probability <- function(correction) {
    fit <- learn_plain(
      data, edge_prior = 0.2, prior_only = TRUE, iter = 1000, correction = correction
    )
    mean(as.data.frame(fit)$probability)
  }
  expect_within(mean_probability("exact"), 0.2, 0.001)
  expect_gt(mean_probability("none"), 0.203)
})

test_that("the weights are J_G / I_G, and J_G is exact where cliques meet in single vertices", {
  weight <- function(graph, copies = 1) {
    pairs <- which(as.matrix(graph)[all_pairs(graph$size)] == 1)
    draws <- list(
      edge_counts = rep(length(pairs), copies), pairs = rep(pairs, copies),
      values = numeric(copies * length(pairs)), diagonals = matrix(1, graph$size, copies)
    )
    core_prior_weights(3, draws, list(seed = c(1, 2), threads = 1))[1]
  }
  expect_equal(weight(ugraph(~ a * b * c * d + d * e * f + f * g + h)), 0)
  # With delta = 3, a vertex has the constant sqrt(2 pi), and an edge multiplies it by 4.
  # log I_G is from data-raw/reference-four-cycle.R and reference-constants.R.
  expect_within(weight(cycle_graph(4)), 2 * log(2 * pi) + 4 * log(4) - 9.2610508, 1e-7)
  expect_within(weight(lattice_graph(5), 1000), 12.5 * log(2 * pi) + 40 * log(4) - 79.0691, 0.015)
})

test_that("reported errors match the spread between runs", {
  runs <- lapply(1:30, function(seed) with_seed(seed, quick_chain(attitude, iter = 400)))
  spread <- apply(sapply(runs, function(fit) plogis(fit$edges$log_odds)), 1, var)
  errors <- sapply(runs, function(fit) fit$edges$mcse)
  expect_within(sqrt(sum(spread) / sum(rowMeans(errors^2))), 1, 0.2)
})

test_that("a seed fixes the run, whatever the threads and units", {
  run <- function(data, threads) with_seed(1, quick_chain(data, iter = 100, threads = threads))
  fit <- run(mtcars, 2)
  expect_identical(run(mtcars, 1), fit)
  expect_equal(edge_probs(run(transform(mtcars, hp = hp * 2^30), 2)), edge_probs(fit))
})

test_that("a run continues from where it stopped, also after saving", {
  set.seed(4)
  expect_warning(
    short <- learn_plain(mtcars, iter = 10), "update\\(fit, iter",
    class = "wishgraph_warning_convergence"
  )
  file <- withr::local_tempfile()
  saveRDS(short, file)
  long <- update(update(readRDS(file), iter = 990))
  expect_equal(kept_sweeps(long), 2000)
  expect_lte(length(long$run$batch_sizes), 16)
  first_ten <- c(outer(1:10, 2000 * 0:3, "+"))
  expect_identical(subset_draws(long$draws, first_ten), short$draws)
  expect_identical(long$draws$log_weights[first_ten], short$draws$log_weights)
  expect_lt(mean(long$edges$mcse), mean(short$edges$mcse) / 5)
  counted <- tabulate(posterior_draws(long)$pairs, 55) / 8000
  expect_within(plogis(long$edges$log_odds), counted, 0.03)
  expect_refused(update(learn_plain(trees)), "argument", "no chain")
})

test_that("a run that continues under its first seed does not repeat itself", {
  fit <- with_seed(1, quick_chain(attitude, "covariance", iter = 300))
  for (round in 1:2) fit <- with_seed(1, hushed(update(fit, iter = 300)))
  expect_equal(anyDuplicated(fit$draws$log_det), 0)
})

test_that("the tracked determinant stays true, so the chain's inverse does not drift", {
  fit <- with_seed(5, quick_chain(USJudgeRatings, iter = 1, thin = 5000, chains = 1))
  expect_equal(fit$draws$log_det, map_matrices(fit$draws, function(K) log(det(K)))[[1]])
})

test_that("R-hat flags chains that disagree about an edge", {
  means <- rbind(rep(0.5, 8), rep(c(0.1, 0.9), each = 4), rep(1, 8))
  rhat <- edge_rhat(means, rep(10, 4), 2)
  expect_equal(rhat[c(1, 3)], c(1, NA))
  expect_equal(rhat[2], sqrt(1 + var(c(0.1, 0.1, 0.9, 0.9)) / 0.09))
})

test_that("a sparse graph is recovered, with few rows a sound fit remains", {
  set.seed(6)
  truth <- ugraph(igraph::sample_gnm(60, 70))
  fit <- quick_chain(simulate_data(truth, 1000), iter = 100)
  expect_gt(compare_graph(fit, truth)$auc, 0.99)
  expect_lt(object.size(fit$draws), 400 * (12 * 120 + 8 * 62))
  wide <- quick_chain(simulate_data(truth, 10), iter = 50, correction = "none")
  expect_true(all(is.finite(coef(wide, "covariance"))))
  expect_output(print(wide), "Correction: none")
})

test_that("the smallest runs work", {
  for (iter in 1:3) {
    fit <- quick_chain(cars, iter = iter, warmup = iter - 1, chains = 1)
    expect_within(edge_probs(fit)[1, 2], edge_probs(learn_plain(cars))[1, 2], 0.01)
    expect_output(print(summary(fit)), "Too short")
  }
})

test_that("what the chain cannot do is refused", {
  expect_refused(learn_plain(mtcars, D = cov(mtcars)), "argument", "diagonal `D`")
  expect_refused(learn_plain(matrix(rnorm(6003), 3)), "limit", "2,000")
  expect_refused(learn_plain(mtcars, iter = 1e7), "limit", "`thin`")
  expect_refused(learn_plain(mtcars, chains = 0), "argument", "`chains`")
  expect_refused(learn_plain(mtcars, correction = "some"), "argument", "`correction`")
})

test_that("a complete graph that outweighs all that the chains saw is reported", {
  set.seed(2)
  noise <- matrix(rnorm(10 * 100), 10)
  run <- function(...) quick_chain(noise, iter = 100, correction = "none", ...)
  expect_warning(
    fit <- run(), "beta_bernoulli\\(1, 100\\)", class = "wishgraph_warning_missed_mode"
  )
  expect_output(print(fit), "complete graph alone")
  expect_silent(run(edge_prior = beta_bernoulli(1, 100)))
})

test_that("nearly collinear variables get their exact posterior, and mix well", {
  set.seed(8)
  hidden <- rnorm(40)
  data <- cbind(replicate(4, hidden + rnorm(40, sd = 0.12)), hidden + rnorm(40))
  exact <- learn_plain(data, D = "variances", edge_prior = 0.1)
  sampled <- learn_plain(data, D = "variances", edge_prior = 0.1, method = "mcmc")
  expect_within(edge_probs(sampled), edge_probs(exact), 0.01)
  expect_within(coef(sampled), coef(exact), 0.015)
  expect_equal(coef(sampled, "precision")[, ], coef(exact, "precision")[, ], tolerance = 0.02)
  expect_lt(max(sampled$edges$mcse), 0.003)
  expect_gt(min(sampled$run$diagnostics$ess), 5000)
  # The capped default gives a sparser posterior, among whose graphs the chain moves more slowly.
  expect_within(
    edge_probs(learn_plain(data, edge_prior = 0.1, method = "mcmc", iter = 2500, thin = 24)),
    edge_probs(learn_plain(data, edge_prior = 0.1)), 0.01
  )
})

test_that("a variable that depends on the difference of two near copies gains and loses both", {
  data <- I(cov_data(matrix(c(1, 0.995, 0.0135, 0.995, 1, -0.0135, 0.0135, -0.0135, 1), 3), 600))
  fit <- function(...) learn_plain(data, D = diag(3) / 100, edge_prior = 0.01, ...)
  exact <- edge_probs(fit())
  expect_within(exact[3, 1:2], 0.5, 0.4)
  expect_within(edge_probs(fit(method = "mcmc", iter = 2500, thin = 8)), exact, 0.02)
})

test_that("the chain crosses between graphs that a million rows of collinear data keep apart", {
  set.seed(9)
  hidden <- rnorm(200)
  x <- cbind(replicate(4, hidden + rnorm(200, sd = 0.01)), hidden + rnorm(200))
  data <- I(cov_data(cov(x), 1e6))
  for (D in list(NULL, "variances")) {
    sampled <- quick_chain(data, D = D, iter = 3000)
    expect_within(edge_probs(sampled), edge_probs(learn_plain(data, D = D)), 0.01)
  }
})

test_that("tr(KB) is chi-squared given the graph, when the moves for correlated variables run", {
  set.seed(10)
  fit <- quick_chain(rnorm(9) + matrix(rnorm(63, sd = 0.1), 9), edge_prior = 0.3, iter = 10000)
  B <- core_model(fit$spec)$posterior_scale
  expect_gt(cov2cor(B)[1, 2]^2, 0.6)
  traces <- unlist(map_matrices(fit$draws, function(K) sum(K * B)))
  df <- 7 * (3 + 8) + 2 * fit$draws$edge_counts
  scores <- (traces - df) / sqrt(2 * df)
  expect_within(mean(scores), 0, 0.025)
  expect_within(var(scores), 1, 0.04)
})

test_that("rounding errors do not grow where few rows make all variables look alike", {
  set.seed(1)
  cases <- list(USJudgeRatings[1:8, ], gaussian_rows(5, diag(30)), gaussian_rows(3, diag(20)))
  for (data in cases) {
    draws <- hushed(learn_plain(data, iter = 200, correction = "none"))$draws
    expected <- unlist(map_matrices(draws, function(K) c(determinant(K)$modulus)))
    expect_within(draws$log_det, expected, 1e-6)
  }
})
