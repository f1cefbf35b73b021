test_that("every measure is what its definition gives on the draws, for every kind of fit", {
  for (fit in varied_fits()) {
    sets <- rep_len(1:2, length(colnames(edge_probs(fit))))
    draws <- plain_centrality_draws(fit, sets)
    found <- node_centrality(fit, sets, level = 0.8)
    expect_named(found, c("variable", "measure", "estimate", "mcse", "lower", "upper"))
    expect_equal(found$variable, rep(colnames(edge_probs(fit)), 6))
    expect_equal(found$estimate, rowMeans(draws))
    expect_equal(rbind(found$lower, found$upper), unname(apply(draws, 1, quantile, c(0.1, 0.9))))
    strengths <- node_strength(fit, 0.8)
    expect_identical(strengths[names(found)[-2]], found[found$measure == "strength", -2])
  }
})

test_that("on a fixed matrix the measures are those of qgraph and igraph", {
  K <- three_cliques()
  weights <- diag(12) - cov2cor(K)
  found <- node_centrality(certain_fit(K))
  measure <- function(name) found$estimate[found$measure == name]
  network <- igraph::graph_from_adjacency_matrix(abs(weights), "undirected", weighted = TRUE)
  expect_within(measure("strength"), igraph::strength(network), 1e-4)
  expect_equal(measure("degree"), unname(igraph::degree(network)))
  skip_if_not_installed("qgraph")
  peer <- qgraph::centrality(weights)
  expect_within(measure("strength"), peer$OutDegree, 1e-4)
  expect_within(measure("expected_influence"), peer$OutExpectedInfluence, 1e-4)
})

test_that("with many rows, predictability is the R squared of a regression", {
  set.seed(1)
  rows <- as.data.frame(gaussian_rows(20000, decaying(4, 0.6)) %*% diag(10^(1:4)))
  found <- node_centrality(learn_graph(rows, edge_prior = 1), measures = "predictability")
  expect_within(found$estimate[2], summary(lm(V2 ~ ., rows))$r.squared, 5e-4)
})

test_that("sparse elimination inverts draws of any density", {
  set.seed(2)
  for (density in c(0, 0.02, 0.06, 0.3, 1)) {
    K <- rgwishart(1, random_graph(40, density))
    K <- unname(matrix(K, 40)) * tcrossprod(exp(rnorm(40, sd = 3)))
    pairs <- which(K[upper.tri(K)] != 0)
    draw <- list(
      edge_counts = length(pairs), pairs = pairs, values = K[upper.tri(K)][pairs],
      diagonals = cbind(diag(K))
    )
    expected <- solve(cov2cor(K))
    expect_equal(c(inflation_draws(draw)), diag(expected))
    expect_equal(inverse_draws(draw, "correlation")[-(1:40)], cov2cor(expected)[upper.tri(K)])
  }
  draw <- list(edge_counts = 1L, pairs = 1L, values = 2, diagonals = cbind(rep(1, 9)))
  expect_error(inflation_draws(draw), class = "wishgraph_error")
})

test_that("two variables are compared draw by draw, and ties count for neither", {
  set.seed(3)
  fit <- learn_plain(swiss[c(1:3, 6)], edge_prior = 0.1, iter = 100)
  draws <- round(plain_centrality_draws(fit, 1:4)[1:16, ], 12)
  found <- node_centrality(fit, compare = "nodes")
  row_of <- function(names) {
    match(names, colnames(edge_probs(fit))) + 4 * (match(found$measure, unique(found$measure)) - 1)
  }
  gaps <- draws[row_of(found$first), ] - draws[row_of(found$second), ]
  is_exact <- found$measure != "predictability"
  expect_equal(found$greater[is_exact], rowMeans(gaps > 0)[is_exact])
  expect_equal(found$less[is_exact], rowMeans(gaps < 0)[is_exact])
  expect_equal(found$estimate, rowMeans(gaps))
  expect_equal(found$greater, rowMeans(gaps > 0))
  expect_true(any(found$greater + found$less < 0.9))
})

test_that("the Monte Carlo errors are those of repeated runs", {
  set.seed(4)
  runs <- replicate(30, simplify = FALSE, node_centrality(quick_chain(swiss, iter = 250)))
  ratios <- apply(sapply(runs, `[[`, "estimate"), 1, sd) / rowMeans(sapply(runs, `[[`, "mcse"))
  expect_within(mean(ratios), 1, 0.2)
})

test_that("groups have their own measures, with a message if their sizes differ", {
  set.seed(5)
  covariances <- list(ring_covariance(rep(0.35, 6)), ring_covariance(c(0, rep(0.35, 4), 0)))
  fit <- brief_fit(grouped_rows(c(400, 400), covariances), groups = "group")
  own <- node_centrality(fit)
  expect_equal(own[own$group == "b", -1], node_centrality(fit[["b"]]), ignore_attr = TRUE)
  expect_equal(node_strength(fit)$estimate, own$estimate[own$measure == "strength"])
  expect_equal(nrow(node_centrality(fit, compare = "nodes")), 2 * 4 * 15)

  uneven <- brief_fit(grouped_rows(c(40, 200), covariances), groups = "group", iter = 50)
  expect_named(conditions_of(node_centrality(uneven)), "groups")
  expect_silent(node_centrality(uneven, compare = "groups"))
})

test_that("sets of variables are read in every form, by name", {
  fit <- varied_fits()$exact
  sets <- c("x", "y", "y", "x", "z", "y")
  expected <- node_centrality(fit, sets)
  named <- setNames(sets, names(swiss))
  forms <- list(rev(named), factor(sets), split(1:6, sets), unname(split(names(swiss), sets)))
  for (form in forms) expect_identical(node_centrality(fit, form), expected)
  expect_refused(node_centrality(fit, sets[-1]), "names", "5 variables")
  expect_refused(node_centrality(fit, c(named[-1], other = "x")), "names", "other")
  expect_refused(node_centrality(fit, replace(sets, 2, NA)), "names", "Agriculture in no set")
  expect_refused(node_centrality(fit, list(1:4, 4:6)), "names", "Education in more than one")
  expect_refused(node_centrality(fit, diag(6)), "argument", "`node_groups`")
  expect_refused(node_centrality(fit, measures = "bridge_strength"), "argument", "`node_groups`")
  expect_refused(node_centrality(fit, sets, measures = "degree"), "argument", "both or neither")
  expect_refused(node_centrality(fit, level = 0.5, compare = "nodes"), "argument", "`level`")
  expect_refused(node_centrality(fit, measures = "closeness"), "argument", "`measures`")
  expect_refused(node_centrality(fit, compare = "groups"), "argument", "`groups`")
  expect_refused(node_centrality(swiss), "argument", "learn_graph")
})
