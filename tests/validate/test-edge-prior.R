test_that("an edge prior of 0.2 comes back on every edge at 20 variables", {
  set.seed(1)
  data <- matrix(rnorm(600), 30)
  gaps <- function(correction) {
    fit <- learn_graph(data, edge_prior = 0.2, correction = correction, prior_only = TRUE)
    as.data.frame(fit)$probability - 0.2
  }
  expect_gaps(
    "Edge prior of 0.2 without data, p = 20: worst edge", gaps("auto"), gaps("none"),
    "approximate prior constant", 0.003
  )
})

test_that("the beta-Bernoulli prior comes back, with every density equally likely", {
  set.seed(2)
  z_scores <- function(size, ...) {
    fit <- quick_chain(matrix(rnorm(30 * size), 30), prior_only = TRUE, iter = 2500, thin = 20, ...)
    edges <- posterior::extract_variable_matrix(posterior::as_draws_array(fit, "edge"), "edges")
    densities <- (edges + runif(10000)) / (choose(size, 2) + 1)
    (tabulate(ceiling(5 * densities), 5) / 10000 - 0.2) / sqrt(0.16 / posterior::ess_bulk(edges))
  }
  expect_gaps(
    "Beta-Bernoulli prior without data, p = 12 and 20: worst z-score of a fifth of the densities",
    c(z_scores(12), z_scores(20)), z_scores(12, correction = "none"),
    "approximate prior constant", 4
  )
})
