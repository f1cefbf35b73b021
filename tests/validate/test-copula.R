test_that("ranked and missing values give the posterior of a plain Gibbs sampler", {
  set.seed(1)
  z <- matrix(rnorm(72), 24) %*% chol(decaying(3, 0.55))
  items <- data.frame(
    a = cut_at_ranks(z[, 1], 8), b = cut_at_ranks(z[, 2], c(10, 20)),
    c = cut_at_ranks(z[, 3], c(3, 8, 15, 21))
  )
  items[cbind(c(1, 2, 3, 4, 5, 5), c(1, 1, 2, 3, 2, 3))] <- NA
  data_sets <- list(
    "three items" = items, "two items and a number" = replace(items, "b", c(NA, NA, z[-(1:2), 2]))
  )
  for (name in names(data_sets)) {
    chains <- plain_copula_means(data_sets[[name]], 3, 0.4, 400, warmup = 400, sweeps = 800)
    p_values <- function(data) {
      fit <- learn_plain(data, D = diag(3), edge_prior = 0.4, iter = 5000, thin = 10)
      edges <- as.data.frame(fit)
      partials <- unclass(posterior::as_draws_array(fit))[, , -(1:2)]
      moments <- function(f) c(apply(partials, 3, f), apply(partials^2, 3, f))
      gaps <- c(edges$probability, moments(mean)) - colMeans(chains)
      variances <- c(edges$mcse, moments(posterior::mcse_mean))^2 + apply(chains, 2, var) / 400
      2 * pnorm(-abs(gaps) / sqrt(variances))
    }
    expect_p_values(
      paste("Against a plain copula sampler:", name), p_values(data_sets[[name]]),
      p_values(with_codes_as_numbers(data_sets[[name]])), "codes as numbers"
    )
  }
})
