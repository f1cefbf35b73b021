test_that("a posterior and its summary print how they were obtained", {
  fit <- with_seed(1, learn_graph(virginica))
  expect_snapshot(fit)
  expect_snapshot(summary(fit))
})

test_that("the best graph follows its rule", {
  fit <- learn_graph(virginica)
  expect_equal(as.matrix(best_graph(fit)), (edge_probs(fit) > 0.5) + 0)
  expect_identical(best_graph(fit, "map"), top_graphs(fit)$graph[[1]])
  expect_equal(nrow(best_graph(learn_graph(virginica, prior_only = TRUE))$edges), 0)
})
