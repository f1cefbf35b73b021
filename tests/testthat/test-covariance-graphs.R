test_that("enumeration gives each homogeneous graph the evidence of its cov_wishart", {
  D <- 50 * decaying(5)
  fit <- learn_plain(swiss[1:5], "covariance", delta = 4, D = D, edge_prior = 0.3, iter = 10)
  top <- top_graphs(fit, Inf)
  # Counted by data-raw/reference-graph-counts.R.
  expect_equal(nrow(top), 402)
  evidence <- vapply(top$graph, function(graph) {
    log_evidence(cov_wishart(graph, D, cov_wishart(graph)$alpha + 1), swiss[1:5])$estimate
  }, 0)
  expect_equal(top$log_evidence, evidence)
  prior <- (0.3 / 0.7)^vapply(top$graph, function(graph) nrow(graph$edges), 0)
  weights <- exp(evidence - max(evidence)) * prior
  expect_equal(top$probability, weights / sum(weights))
  first_pair <- vapply(top$graph, function(graph) as.matrix(graph)[1, 2] == 1, NA)
  odds <- function(w) sum(w[first_pair]) / sum(w[!first_pair])
  expect_equal(as.data.frame(fit)$bayes_factor[1], odds(weights) / odds(prior))
  expect_output(print(fit), "restricted to homogeneous")
})

test_that("the chain matches enumeration, in probabilities and in prior odds", {
  set.seed(1)
  each <- symmetric_matrix(numeric(5), all_pairs(5), c(0, 1, runif(8, 0.2, 0.8)))
  cases <- c(
    lapply(real_data_sets[c("virginica", "swiss", "longley")], list),
    list(
      list(swiss, edge_prior = 0.3), list(swiss[1:4, 1:5], edge_prior = each, D = cov(swiss[1:5]))
    )
  )
  for (case in cases) {
    run <- function(...) despite("identifier", do.call(learn_graph, c(case, "covariance", ...)))
    exact <- run()
    sampled <- run(method = "mcmc")
    expect_within(edge_probs(sampled), edge_probs(exact), 0.01)
    margin <- if (is.matrix(case$edge_prior)) 0.01 else 1e-6
    expect_within(plogis(sampled$edges$prior_log_odds), plogis(exact$edges$prior_log_odds), margin)
  }
})

test_that("estimates, predictions and plots treat the draws as covariances", {
  set.seed(2)
  fit <- learn_plain(trees, "covariance", edge_prior = 1)
  same <- learn_plain(trees, edge_prior = 1)
  for (type in entry_types) {
    expect_equal(coef(fit, type)[, ], coef(same, type)[, ], tolerance = 0.02)
  }
  expect_equal(as.data.frame(fit)$estimate, coef(fit, "correlation")[lower.tri(diag(3))])
  expect_equal(predict(fit, trees[1:2])[, ], predict(same, trees[1:2])[, ], tolerance = 0.01)
  expect_true("correlation[Girth,Height]" %in% posterior::variables(posterior::as_draws_array(fit)))
  for (type in c("network", "graphs", "evidence", "heatmap", "intervals", "strength", "trace")) {
    expect_length(dim(plotted(plot(fit, type))), 2)
  }
})

test_that("a larger chain finds a homogeneous truth, whatever the threads", {
  set.seed(3)
  truth <- random_homogeneous(12, 0.4)
  data <- simulate_data(truth, 2000, model = "covariance")
  run <- function(threads) {
    with_seed(1, quick_chain(data, "covariance", edge_prior = 0.3, iter = 300, threads = threads))
  }
  fit <- run(2)
  expect_identical(run(1), fit)
  expect_gt(compare_graph(fit, truth)$auc, 0.99)
  expect_true(all(vapply(top_graphs(fit)$graph, is_homogeneous, NA)))
  expect_equal(kept_sweeps(suppressWarnings(update(fit, iter = 10))), 310)
})

test_that("a prior that allows no homogeneous graph is refused", {
  for (method in c("enumerate", "mcmc")) {
    expect_refused(
      learn_plain(virginica, "covariance", method, edge_prior = as.matrix(path_graph(4))),
      "argument", "No homogeneous graph"
    )
  }
  expect_refused(learn_plain(matrix(rnorm(603), 3), "covariance"), "limit", "200")
})

test_that("a warning names the edges that the restriction forces in or out", {
  set.seed(1)
  banded <- function(size) diag(size) + 0.4 * (abs(outer(1:size, 1:size, "-")) == 1)
  data <- gaussian_rows(2000, banded(4))
  found <- conditions_of(fit <- learn_plain(data, "covariance"))
  expect_named(found, "homogeneous")
  expect_match(found, "forces in V(1--V3|2--V4).*graphs = \"all\"")
  expect_output(print(fit), "do not form a homogeneous graph")
  # With a weak end, it is cheaper to drop an edge than to add one.
  weak_end <- replace(banded(4), cbind(3:4, 4:3), 0.085)
  found <- conditions_of(learn_plain(cov_data(weak_end, 2000), "covariance", edge_prior = 0.01))
  expect_match(found[["homogeneous"]], "forces out V3--V4")
  gappy <- replace(gaussian_rows(500, banded(8)), sample(4000, 200), NA)
  expect_named(conditions_of(quick_chain(gappy, "covariance", iter = 100)), "homogeneous")
  star <- replace(diag(5), cbind(c(rep(1, 4), 2:5), c(2:5, rep(1, 4))), 0.4)
  expect_silent(learn_plain(gaussian_rows(2000, star), "covariance"))
})

test_that("chains agree on a path, which many homogeneous graphs cover about equally well", {
  set.seed(1)
  data <- gaussian_rows(2000, toeplitz(c(1, 0.4, numeric(6))))
  found <- conditions_of(fit <- learn_plain(data, "covariance", iter = 1000, thin = 6))
  expect_named(found, "homogeneous")
  expect_lt(max(fit$edges$rhat, na.rm = TRUE), 1.02)

  # The replicas leave the target as it was.
  fit <- despite("homogeneous", learn_plain(data[, 1:6], "covariance", "mcmc", iter = 1e4))
  exact <- despite("homogeneous", learn_plain(data[, 1:6], "covariance"))
  expect_gt(length(fit$state$fixed$powers), 1)
  expect_within(edge_probs(fit), edge_probs(exact), 0.015)
})
