test_that("a posterior and its summary print how they were obtained", {
  fit <- with_seed(1, learn_graph(virginica))
  # data-raw/reference-enumeration.R gives the probabilities in the snapshots.
  # The last digits of the intervals are Monte Carlo, and may differ between platforms.
  without_estimates <- function(lines) sub(" +-?0\\.\\d\\d +-?0\\.\\d\\d, .*", " ...", lines)
  expect_snapshot(fit, transform = without_estimates)
  expect_snapshot(summary(fit), transform = without_estimates)
})

test_that("the best graph follows its rule", {
  fit <- learn_graph(virginica)
  expect_equal(as.matrix(best_graph(fit)), (edge_probs(fit) > 0.5) + 0)
  expect_identical(best_graph(fit, "map"), top_graphs(fit)$graph[[1]])
  expect_equal(nrow(best_graph(learn_graph(virginica, prior_only = TRUE))$edges), 0)
})

test_that("a chain prints its correction and its convergence", {
  fit <- with_seed(1, learn_graph(attitude, iter = 1000, delta = 3))
  expect_output(print(fit), "4 chains of 1,000 draws.*Correction: exact.*effective size.*R-hat")
  expect_output(print(summary(fit)), "Convergence:.*log_det")
})

test_that("certain edges are listed from the strongest down", {
  set.seed(1)
  edges <- summary(quick_chain(cov_data(cor(swiss), 1e6), iter = 50))$edges
  sizes <- abs(edges$estimate[edges$bayes_factor > 1e10])
  expect_gt(length(sizes), 5)
  expect_equal(sizes, sort(sizes, decreasing = TRUE))
})
