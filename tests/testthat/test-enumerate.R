# Roverato (2002, Figure 4) gives the places of the non-decomposable graphs, and 0.987. The other
# values in the next three tests are from data-raw/reference-enumeration.R.
test_that("Roverato's iris analysis is reproduced", {
  data <- cov_data(cov(virginica), 50, df = 50)
  top <- top_graphs(learn_plain(data, D = diag(4), edge_prior = 0.5), 64)
  cycle <- ugraph(cbind(c(1, 1, 2, 3), c(2, 3, 4, 4)), names(virginica))
  expect_identical(top$graph[[1]], cycle)
  expect_equal(which(!top$decomposable)[1:2], c(1, 11))
  expect_within(top$probability[1:3], c(0.1480, 0.1348, 0.1059), 1e-4)
  expect_within(sum(top$probability[1:16]), 0.987, 5e-4)
  expect_within(top$log_evidence[1], -80.282, 5e-4)
  expect_equal(sum(top$probability), 1)
})

test_that("the anxiety data choose the cycle by a Bayes factor above 500", {
  data <- cov_data(anxiety, 684, divisor = 684, df = 684)
  top <- top_graphs(learn_plain(data, D = diag(4), edge_prior = 0.5), 2)
  expect_identical(top$graph[[1]], ugraph(cbind(c(1, 1, 2, 3), c(2, 3, 4, 4)), rownames(anxiety)))
  expect_within(exp(-diff(top$log_evidence)), 506, 1)
})

test_that("edge probabilities match those of a separate implementation", {
  probabilities <- function(data) as.data.frame(learn_plain(data, edge_prior = 0.5))$probability
  expect_within(probabilities(virginica), c(0.7935, 1, 0.1215, 0.2672, 0.995, 0.1783), 0.002)
  skip_if_not_installed("ggm")
  set.seed(1)
  expect_within(
    probabilities(get(utils::data("marks", package = "ggm", envir = environment()))),
    c(0.9531, 0.8549, 0.1285, 0.1184, 0.9873, 0.1405, 0.1014, 0.9999, 0.9973, 0.7179), 0.002
  )
})

test_that("shared constants give each graph the evidence that it has alone", {
  set.seed(2)
  for (D in list(diag(runif(6, 50, 200)), 100 * decaying(6))) {
    fit <- learn_plain(swiss, delta = 4.5, D = D)
    expect_equal(nrow(fit$graphs), 32768)
    for (row in sample(32768, 25)) {
      listed <- fit$graphs[row, ]
      alone <- log_evidence(hiw(decode_graph(listed$code, fit$spec), 4.5, D), swiss)
      error <- sqrt(alone$se^2 + listed$log_evidence_se^2)
      expect_within(listed$log_evidence, alone$estimate, 4.5 * error + 1e-8)
    }
  }
})

test_that("the reported errors match the spread between runs", {
  runs <- lapply(1:60, function(seed) with_seed(seed, learn_plain(mtcars[c(1, 3:6)], iter = 1)))
  ratio <- function(values, errors) {
    sqrt(sum(apply(sapply(runs, values), 1, var)) / sum(rowMeans(sapply(runs, errors)^2)))
  }
  expect_within(ratio(pair_probabilities, function(fit) fit$edges$mcse), 1, 0.25)
  by_code <- function(column) function(fit) fit$graphs[order(fit$graphs$code), column]
  expect_within(ratio(by_code("probability"), by_code("mcse")), 1, 0.25)
})

test_that("each form of edge prior reweights the evidence as it should", {
  flat <- top_graphs(learn_plain(virginica, edge_prior = 0.5), Inf)
  adjacency <- lapply(flat$graph, as.matrix)
  edges <- vapply(adjacency, sum, 0) / 2
  reweighted <- function(prior) {
    weights <- flat$probability * prior / sum(flat$probability * prior)
    Reduce(`+`, Map(`*`, adjacency, weights))
  }
  probs <- function(prior) edge_probs(learn_plain(virginica, edge_prior = prior))
  expect_equal(probs(0.2), reweighted(0.2^edges * 0.8^(6 - edges)))
  expect_equal(probs(beta_bernoulli(2, 5)), reweighted(beta(2 + edges, 11 - edges)))
  each <- symmetric_matrix(numeric(4), all_pairs(4), c(0, 0.3, 0.6, 1, 0.5, 0.9), names(virginica))
  prior <- vapply(adjacency, function(a) prod(ifelse(a == 1, each, 1 - each)[upper.tri(a)]), 0)
  expect_equal(probs(each[4:1, 4:1]), reweighted(prior))
  table <- as.data.frame(learn_plain(virginica, edge_prior = each))
  expect_equal(is.na(table$bayes_factor), c(TRUE, FALSE, TRUE, FALSE, FALSE, FALSE))
  expect_equal(edge_probs(learn_plain(virginica, edge_prior = each, prior_only = TRUE)), each)
  expect_equal(nrow(top_graphs(learn_plain(virginica, edge_prior = 1))), 1)
})

test_that("the order, units and origin of the variables do not matter", {
  fit <- learn_plain(virginica)
  moved <- transform(virginica, Sepal.Width = 1e9 * Sepal.Width, Petal.Width = Petal.Width + 1e7)
  expect_equal(edge_probs(learn_plain(moved[4:1])), edge_probs(fit)[4:1, 4:1], tolerance = 1e-6)
})

test_that("a seed fixes the posterior whatever the threads, even with few rows", {
  run <- function(threads) with_seed(1, learn_plain(swiss[1:4, 1:5], threads = threads))
  expect_identical(run(1), run(2))
})

test_that("bad requests are refused at once", {
  expect_refused(learn_plain(mtcars, method = "enumerate"), "limit", "6 variables")
  expect_refused(learn_plain(trees, edge_prior = 1.5), "argument", "edge_prior")
  expect_refused(learn_plain(trees, edge_prior = matrix(2, 3, 3)), "argument", "Girth--Height")
  expect_refused(learn_plain(trees, D = matrix(1, 3, 3)), "not_positive_definite", "`D`")
  expect_refused(learn_plain(trees, model = "other"), "argument", "`model`")
  expect_refused(learn_plain(trees, edgeprior = 0.5), "argument", "`edgeprior`")
  expect_refused(beta_bernoulli(0, 1), "argument", "`a`")
  expect_refused(edge_probs(trees), "argument", "learn_graph")
})
