# Tables beyond the size of dense matrices: their fits, verbs and limits.

case <- withr::with_seed(1, sparse_case(2001, 150, 1))
fit <- withr::with_seed(1, hushed(
  learn_graph(I(case$rows), delta = 3, iter = 15, warmup = 10, chains = 2)
))
truth <- ugraph(case$edges, vertices = 2001)

test_that("beyond 2,000 variables the results are sparse, and agree with one another", {
  P <- edge_probs(fit)
  weights <- as.matrix(fit)
  expect_s4_class(P, "sparseMatrix")
  expect_s4_class(weights, "sparseMatrix")
  expect_identical(rownames(P), paste0("V", 1:2001))
  edges <- as.data.frame(fit)
  ends <- cbind(match(edges$from, rownames(P)), match(edges$to, rownames(P)))
  expect_lt(nrow(edges), 20 * 2001)
  expect_equal(sum(P) / 2, sum(edges$probability))
  expect_equal(P[ends[, 2:1]], edges$probability)
  expect_equal(weights[ends], edges$estimate)
  expect_equal(coef(fit)[ends], edges$estimate)
  expect_equal(confint(fit)$upper, edges$upper)
  expect_equal(igraph::ecount(igraph::as.igraph(fit)), sum(edges$probability > 0.5))
  expect_match(printout(fit), "Sparse result: it keeps.* of 2,001,000")
  expect_match(printout(summary(fit)), "Convergence")
  expect_lt(length(serialize(fit, NULL)), 8 * 2001^2 / 2)
})

test_that("the edges that are found are true, and have the right effects", {
  chosen <- best_graph(fit, "fdr", level = 0.1)$edges
  expect_gt(nrow(chosen), 100)
  expect_gt(mean(case$K[chosen] != 0), 0.85)
  expect_gt(stats::cor(as.matrix(fit)[chosen], -case$K[chosen]), 0.9)
  scores <- compare_graph(fit, truth)
  P <- as.matrix(edge_probs(fit))[upper.tri(diag(2001))]
  is_edge <- as.matrix(case$K != 0)[upper.tri(diag(2001))]
  expect_equal(scores$brier, mean((P - is_edge)^2))
  expect_equal(scores$precision, mean(is_edge[P > 0.5]))
  outranked <- (rank(P) - rank(replace(P, !is_edge, Inf)))[is_edge]
  expect_equal(scores$auc, mean(outranked) / sum(!is_edge))
})

test_that("centralities count every edge of the draws", {
  table <- node_centrality(fit)
  counts <- posterior::as_draws_matrix(fit, vars = 1)[, "edges"]
  expect_equal(sum(table$estimate[table$measure == "degree"]), 2 * mean(counts))
  shares <- table$estimate[table$measure == "predictability"]
  expect_gt(stats::cor(shares, Matrix::colSums(case$K != 0)), 0.4)
})

test_that("a plot shows a neighbourhood", {
  probable <- igraph::as.igraph(fit)
  centre <- names(which.max(igraph::degree(probable)))
  drawn <- plotted(plot(fit, vars = centre))
  shown <- rownames(attr(drawn, "layout"))
  expect_true(all(names(igraph::neighbors(probable, centre)) %in% shown))
  expect_lte(max(igraph::distances(probable, centre, shown, weights = NA)), 3)
  expect_true(any(startsWith(text_drawn(plot(fit)), "The neighbourhood of")))
  expect_equal(plotted(plot(fit, "heatmap", vars = 1:5)), as.matrix(edge_probs(fit)[1:5, 1:5]))
})

test_that("clusters are the blocks of the graph", {
  set.seed(2)
  blocks <- rep(1:4, each = 5)
  x <- gaussian_rows(300, 0.5 * outer(blocks, blocks, "==") + diag(0.5, 20))
  found <- node_clusters(as_wide(hushed(learn_graph(x, iter = 50, chains = 2))))
  expect_equal(unname(match(found$membership, unique(found$membership))), blocks)
  expect_within(found$stability, 1, 0.05)
  expect_s4_class(found$together, "sparseMatrix")
  expect_match(printout(found), "4 clusters among 20 variables")
  expect_refused(plotted(plot(found)), "limit", "node_groups")
})

test_that("hidden factors are found, and leave the graph", {
  set.seed(3)
  sparse <- sparse_case(300, 200, 1)
  loadings <- matrix(stats::rnorm(600, 0, 0.7), 2)
  x <- sparse$rows + gaussian_rows(200, diag(2)) %*% loadings
  learn <- function(x, hidden = "auto") {
    as_wide(hushed(learn_graph(I(x), hidden = hidden, delta = 3, iter = 30, chains = 2)))
  }
  found <- learn(x)
  expect_equal(found$hidden[["2"]], 1)
  expect_gt(min(stats::cancor(coef(found, "loadings"), t(loadings))$cor), 0.97)
  expect_equal(dim(plotted(plot(found, "loadings"))), c(300, 2))
  scores <- compare_graph(found, ugraph(sparse$edges, vertices = 300))
  expect_gt(scores$precision, 0.9)
  expect_gt(scores$sensitivity, 0.5)
  none <- learn(sparse$rows)
  expect_equal(none$hidden[["0"]], 1)
  expect_equal(dim(coef(none, "loadings")), c(300, 0))
  expect_equal(ncol(coef(learn(x, 3), "loadings")), 3)
})

test_that("a graph that is too dense is stopped, with the remedy", {
  set.seed(4)
  local_binding("max_local_work", 2e3)
  x <- gaussian_rows(100, diag(10)) %*% matrix(stats::rnorm(3000), 10) + stats::rnorm(30000)
  expect_refused(as_wide(learn_graph(I(x))), "limit", "hidden = \"auto\"")
})

test_that("what needs a matrix of all variables is refused by name", {
  x <- data.frame(case$rows[1:20, ], key = 1:2)
  expect_refused(learn_graph(x, groups = "key"), "limit", "`groups`")
  expect_refused(learn_graph(x, correction = "exact"), "limit", "exact")
  expect_refused(learn_graph(x, prior_only = TRUE), "limit", "prior_only")
  expect_refused(learn_graph(x, edge_prior = path_graph(3)), "limit", "edge_prior")
  small <- on_path(30, 8)
  expect_refused(as_wide(learn_graph(small, D = decaying(8))), "argument", "diagonal")
  expect_refused(as_wide(learn_graph(cov_data(stats::cov(small), 30))), "limit", "cov_data")
  expect_refused(
    as_wide(learn_graph(data.frame(small, id = 1:5), subject = "id", margins = "rank")),
    "limit", "scores"
  )
  expect_refused(coef(fit, "covariance"), "limit", "covariance")
  expect_refused(predict(fit, case$rows), "limit", "predict")
  expect_refused(simulate(fit), "limit", "simulate")
  expect_refused(check_fit(fit), "limit", "check_fit")
  expect_refused(map_draws(fit, length), "limit", "map_draws")
  expect_refused(prior_sensitivity(fit), "limit", "prior_sensitivity")
  expect_refused(node_centrality(fit, compare = "nodes"), "limit", "compare")
  expect_refused(plotted(plot(fit, "heatmap")), "limit", "vars")
  expect_refused(plotted(plot(fit, "evidence")), "limit", "vars")
})

test_that("data are simulated from a large graph without a dense matrix", {
  set.seed(5)
  x <- simulate_data(truth, 400)
  K <- attr(x, "K")
  expect_s4_class(K, "sparseMatrix")
  expect_equal(sum(K != 0), 2001 + 2 * nrow(case$edges))
  expect_within(Matrix::diag(Matrix::solve(K)), 1, 0.003)
  rows <- as.matrix(x)
  expect_within(mean(rowSums(as.matrix(rows %*% K) * rows)) / 2001, 1, 0.006)
})
