# For every data set, both priors and each seed, the largest gap between the chain and enumeration.
# The p-values are for the gaps' means over the seeds, on the edges that are in doubt.
compare_with_enumeration <- function(model, seeds, data_sets = real_data_sets, ...) {
  gaps <- p_values <- numeric()
  for (data in data_sets) {
    for (prior in list(beta_bernoulli(1, 1), 0.5)) {
      run <- function(seed, ...) {
        set.seed(seed)
        fit <- learn_plain(I(data), model, edge_prior = prior, ...)
        as.data.frame(fit)
      }
      exact <- run(1, method = "enumerate")
      chains <- lapply(seeds, run, method = "mcmc", ...)
      errors <- sapply(chains, `[[`, "probability") - exact$probability
      variances <- rowMeans(sapply(chains, `[[`, "mcse")^2) / length(seeds) + exact$mcse^2
      z <- (rowMeans(errors) / sqrt(variances))[abs(exact$probability - 0.5) < 0.49]
      gaps <- c(gaps, apply(abs(errors), 2, max))
      p_values <- c(p_values, 2 * pnorm(-abs(z)))
    }
  }
  list(gaps = gaps, p_values = p_values)
}

test_that("default chains over concentration graphs match enumeration on real data", {
  ours <- compare_with_enumeration("concentration", 1:5)
  expect_gaps(
    "Chain against enumeration, concentration graphs: worst edge in 50 runs", ours$gaps,
    compare_with_enumeration("concentration", 1, list(swiss), delta = 4)$gaps, "`delta` + 1", 0.01
  )
  expect_p_values(
    "The same, within the reported errors", ours$p_values,
    compare_with_enumeration("concentration", 1:5, list(swiss), correction = "none")$p_values,
    "approximate prior constant"
  )
})

test_that("default chains over covariance graphs match enumeration on real data", {
  ours <- compare_with_enumeration("covariance", 1:3)
  expect_gaps(
    "Chain against enumeration, covariance graphs: worst edge in 30 runs", ours$gaps,
    compare_with_enumeration("covariance", 1, list(swiss), delta = 4)$gaps, "`delta` + 1", 0.01
  )
  expect_p_values(
    "The same, within the reported errors", ours$p_values,
    compare_with_enumeration("covariance", 1:3, list(swiss), delta = 3.2)$p_values, "`delta` + 0.2"
  )
})
