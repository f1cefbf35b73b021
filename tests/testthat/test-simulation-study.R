test_that("simulated data have the graph's zeros and unit variances", {
  set.seed(1)
  graph <- ugraph(random_graph(8, 0.3), letters[1:8])
  data <- simulate_data(graph, 50000)
  K <- attr(data, "K")
  expect_equal(K != 0, on_graph(graph))
  expect_equal(unname(diag(solve(K))), rep(1, 8))
  expect_within(cov(data), solve(K), 0.025)
  expect_equal(attr(simulate_data(graph, 1, K[8:1, 8:1]), "K"), K)
  expect_refused(
    simulate_data(graph, 5, decaying(8)), "not_positive_definite", "zero off the graph"
  )
})

test_that("a comparison counts edges by name, and its AUC counts ordered pairs", {
  result <- compare_graph(~ a * b + b * c + d, ~ d * c + c * b + a)
  expect_equal(unlist(result[1:4]), c(1, 1, 1, 3), ignore_attr = TRUE)
  expect_equal(result$f1, 0.5)
  fit <- learn_graph(virginica)
  truth <- as.matrix(cycle_graph(4))[upper.tri(diag(4))] == 1
  scores <- edge_probs(fit)[upper.tri(diag(4))]
  expect_equal(
    compare_graph(fit, cycle_graph(4))$auc, mean(outer(scores[truth], scores[!truth], ">"))
  )
})
