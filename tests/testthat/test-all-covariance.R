all_graphs <- function(data, ...) learn_plain(data, "covariance", graphs = "all", ...)

test_that("the edges of four Swiss variables have their reference probabilities", {
  # By importance sampling over all 64 graphs, in a separate program; good to 0.005.
  reference <- c(0.8211, 0.9235, 0.8573, 0.9401, 0.3197, 0.3561)
  set.seed(1)
  fit <- all_graphs(swiss[c(1, 2, 5, 6)], edge_prior = 0.5)
  expect_within(edge_probs(fit)[upper.tri(diag(4))], reference, 0.005)
  expect_output(print(fit), "over covariance graphs.*flat on the log of each variance")
  expect_identical(best_graph(fit)$model, "covariance")
})

test_that("two variables have the posterior that Fisher's density of a correlation gives", {
  r <- 0.45
  n <- 15
  likelihood <- Vectorize(function(rho) {
    (1 - rho^2)^((n - 1) / 2) * integrate(function(w) (cosh(w) - rho * r)^(1 - n), 0, Inf)$value
  })
  for (delta in c(1.5, 3, 12)) {
    prior <- function(rho) dbeta((1 + rho) / 2, delta / 2, delta / 2) / 2
    moment <- function(k) integrate(function(rho) rho^k * prior(rho) * likelihood(rho), -1, 1)$value
    set.seed(1)
    fit <- all_graphs(cov_data(matrix(c(4, 6 * r, 6 * r, 9), 2), n), delta = delta, iter = 2e4)
    expect_within(as.data.frame(fit)$bayes_factor, moment(0) / likelihood(0), 0.02)
    expect_within(coef(fit)[1, 2], moment(1) / (moment(0) + likelihood(0)), 0.004)
  }
})

test_that("without edges, each variance has the usual inverse chi-squared posterior", {
  set.seed(1)
  found <- confint(all_graphs(trees, edge_prior = 0), type = "covariance")
  found <- found[found$from == found$to, ]
  expect_equal(found$lower, unname(30 * diag(var(trees)) / qchisq(0.975, 30)), tolerance = 0.02)
  expect_equal(found$upper, unname(30 * diag(var(trees)) / qchisq(0.025, 30)), tolerance = 0.03)
})

test_that("the chain weighs two groups of near copies being joined against their being apart", {
  # The evidence of a complete graph at delta = 3, from inverse Wishart draws.
  log_evidence <- function(W, df) {
    p <- nrow(W)
    log_wishart <- function(df) df * p / 2 * log(2) + sum(lgamma((df + 1 - seq_len(p)) / 2))
    weights <- apply(rWishart(5000, df, solve(W)), 3, function(K) {
      det(cov2cor(solve(K)))^(p / 2 + 1)
    })
    log(mean(weights)) + log_wishart(df) - df / 2 * log(det(W)) -
      log_wishart(p + 2) + p * ((p + 2) / 2 * log(2) + lgamma((p + 2) / 2))
  }
  S <- kronecker(matrix(c(1, 0.75, 0.75, 1), 2), matrix(1, 2, 2)) + diag(0.02, 4)
  set.seed(1)
  fit <- hushed(all_graphs(cov_data(S, 31), edge_prior = 0.5, iter = 2e4))
  top <- top_graphs(fit, Inf)
  counts <- vapply(top$graph, function(graph) nrow(graph$edges), 0)
  share <- function(edges) max(top$probability[counts == edges])
  expected <- log_evidence(30 * S, 30) - 2 * log_evidence(30 * S[1:2, 1:2], 30)
  expect_within(log(share(6) / share(2)), expected, 0.15)
})

test_that("a path, a cycle and a lattice are found, whatever the units and the order", {
  graphs <- list(path_graph(8), cycle_graph(12), ugraph(igraph::make_lattice(c(4, 6))))
  set.seed(1)
  for (graph in graphs) {
    truth <- as.matrix(graph)
    data <- gaussian_rows(1500, diag(graph$size) + 0.9 * truth / max(rowSums(truth)))
    found <- edge_probs(all_graphs(data, iter = 1000))
    expect_lte(sum((found > 0.5) != truth) / 2, 2)
    order <- sample(graph$size)
    other <- all_graphs(t(t(data) * 10^runif(graph$size, -6, 6))[, order], iter = 1000)
    expect_within(edge_probs(other), found[order, order], 0.03)
  }
})

test_that("without data, the graphs and the correlations have their prior", {
  set.seed(1)
  fit <- all_graphs(wide_rows, edge_prior = 0.3, prior_only = TRUE, iter = 2000)
  expect_within(mean(as.data.frame(fit)$probability), 0.3, 0.005)
  expect_equal(diag(coef(fit, "covariance")), diag(var(wide_rows)), ignore_attr = TRUE)
  # A correlation of the complete graph is a beta variable (Lewandowski, Kurowicka and Joe 2009).
  complete <- all_graphs(swiss[1:4], edge_prior = 1, prior_only = TRUE)
  expect_within(confint(complete)$sd, 1 / sqrt(3 + 4 - 1), 0.01)
})

test_that("an edge prior forces and forbids edges, and there may be fewer rows than columns", {
  set.seed(1)
  prior <- symmetric_matrix(numeric(13), all_pairs(13), c(0, 1, rep(0.2, 76)))
  fit <- all_graphs(wide_rows[1:8, ], edge_prior = prior, iter = 1000)
  expect_identical(unname(edge_probs(fit)[1, 2:3]), c(0, 1))
  expect_identical(coef(fit, "covariance")[1, 2], 0)
  expect_identical(is.na(as.data.frame(fit)$bayes_factor[1:3]), c(TRUE, TRUE, FALSE))
})

test_that("a few missing values, or ranks of normal data, change the result little", {
  set.seed(1)
  data <- gaussian_rows(300, toeplitz(c(1, 0.35, 0, 0, 0)))
  whole <- all_graphs(data, iter = 1000)
  gappy <- all_graphs(replace(data, sample(1500, 15), NA), iter = 1000)
  ranked <- all_graphs(exp(data), margins = "rank", iter = 1000)
  expect_within(coef(gappy), coef(whole), 0.02)
  expect_within(coef(ranked), coef(whole), 0.03)
  expect_equal(diag(coef(ranked, "covariance")), rep(1, 5), ignore_attr = TRUE)
  expect_false(anyNA(imputations(gappy, 1)[[1]]))
})

test_that("predictions are those of least squares where the data are many", {
  set.seed(1)
  data <- as.data.frame(gaussian_rows(2000, decaying(3)) + 10)
  fit <- all_graphs(data, iter = 500)
  expected <- predict(lm(V3 ~ V1 + V2, data), data[1:5, ], interval = "prediction")
  found <- predict(fit, data[1:5, 1:2], level = 0.95)
  expect_within(do.call(cbind, found[c("estimate", "lower", "upper")]), expected, 0.02)
  for (type in c("network", "graphs", "evidence", "heatmap", "intervals", "strength", "trace")) {
    expect_length(dim(plotted(plot(fit, type))), 2)
  }
})

test_that("a warning names the plain correlations that the graphs leave out", {
  set.seed(1)
  data <- cov_data(matrix(c(1, 0.4, 0.4, 1), 2), 100)
  found <- conditions_of(all_graphs(data, edge_prior = 1e-6, iter = 500))
  expect_match(found[["dropped_correlations"]], "V1--V2")
  expect_silent(all_graphs(data, iter = 500))
})

test_that("a warning says when near copies can hide a correlation", {
  S <- matrix(c(1, 0.999, 0.15, 0.999, 1, 0.15, 0.15, 0.15, 1), 3)
  set.seed(1)
  found <- conditions_of(all_graphs(cov_data(S, 200), iter = 500))
  expect_match(found[["near_copies"]], "V1 and V2")
})

test_that("what the model cannot take is refused, with the cause", {
  expect_refused(all_graphs(swiss, method = "enumerate"), "argument", "graphs = \"all\"")
  expect_refused(all_graphs(swiss, D = diag(6)), "argument", "no use for `D`")
  expect_refused(learn_plain(swiss, graphs = "homogeneous"), "argument", "covariance")
  expect_refused(learn_plain(swiss, "covariance", graphs = "some"), "argument", "graphs")
  set.seed(1)
  expect_refused(all_graphs(matrix(rnorm(1503), 3)), "limit", "500")
  with_sum <- transform(swiss, total = I(Fertility + Catholic))
  expect_refused(all_graphs(with_sum), "data", "Fertility, Catholic and total")
  expect_refused(all_graphs(replace(with_sum, cbind(1, 2), NA)), "data", "total")
  expect_refused(all_graphs(women, margins = "rank"), "data", "height and weight")
  apart <- transform(swiss, copy = I(Fertility), Catholic = replace(Catholic, 1:24, NA))
  expect_refused(all_graphs(replace(apart, cbind(25:47, 2), NA)), "data", "Fertility and copy")
  rare <- hushed(all_graphs(replace(trees, cbind(3:31, 2), NA), iter = 10))
  expect_refused(coef(rare, "covariance"), "argument", "Height has no posterior mean")
  expect_refused(all_graphs(cov_data(diag(500) + 1, 2000)), "limit", "hours")
})
