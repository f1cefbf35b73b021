test_that("default chains match enumeration within 0.01, for every seed and both priors", {
  for (name in names(real_data_sets)) {
    gaps <- unlist(lapply(list(beta_bernoulli(1, 1), 0.5), function(prior) {
      exact <- edge_probs(with_seed(1, learn_graph(real_data_sets[[name]], edge_prior = prior)))
      vapply(1:5, function(seed) {
        fit <- with_seed(
          seed, learn_graph(real_data_sets[[name]], method = "mcmc", edge_prior = prior)
        )
        max(abs(edge_probs(fit) - exact))
      }, 0)
    }))
    report("%s: largest gap %.4f", name, max(gaps))
    expect_lt(max(gaps), 0.01)
  }
})

test_that("an edge prior of 0.2 comes back within 0.003 on every edge at 20 variables", {
  set.seed(1)
  fit <- learn_graph(matrix(rnorm(600), 30), edge_prior = 0.2, prior_only = TRUE)
  probabilities <- as.data.frame(fit)$probability
  report(
    "mean %.4f, from %.4f to %.4f", mean(probabilities), min(probabilities), max(probabilities)
  )
  expect_within(probabilities, 0.2, 0.003)
})

test_that("the beta-Bernoulli prior comes back, with every density equally likely", {
  set.seed(2)
  for (size in c(12, 20)) {
    fit <- learn_graph(matrix(rnorm(30 * size), 30), prior_only = TRUE, iter = 2500, thin = 20)
    densities <- (posterior_draws(fit)$edge_counts + runif(10000)) / (choose(size, 2) + 1)
    shares <- tabulate(ceiling(5 * densities), 5) / 10000
    report(
      "%d variables: fifths %s; weights %.0f", size, toString(round(shares, 3)), fit$weight_ess
    )
    expect_within(shares, 0.2, 4 * sqrt(0.16 / fit$diagnostics$ess[1]))
  }
})

test_that("posteriors are calibrated when the truth comes from the prior", {
  set.seed(3)
  size <- 9
  results <- replicate(400, simplify = FALSE, {
    truth <- random_graph(size, 0.35)
    K <- rgwishart(1, truth)[, , 1]
    fit <- quick_chain(
      simulate_data(truth, 15, K), D = diag(size), edge_prior = 0.35, iter = 100, thin = 3
    )
    list(
      probability = plogis(fit$log_odds), is_edge = as.matrix(truth)[all_pairs(size)],
      rank = mean(posterior_draws(fit)$log_det < log(det(K)))
    )
  })
  expect_calibrated(results)
})
