names <- c("height [cm]", "mass, kg", "mass; kg", "1")
fit <- with_seed(1, learn_graph(setNames(virginica, names), iter = 50))
formats <- list(
  posterior::as_draws, posterior::as_draws_df, posterior::as_draws_matrix, posterior::as_draws_list
)

test_that("every format takes the arguments, and refuses unknown ones", {
  prior <- cov_wishart(~ a * b + b * c)
  for (format in formats) {
    expect_equal(
      posterior::variables(format(fit, type = "edge", vars = c(1, 4))),
      c("edges", "log_det", "edge[height (cm),1]")
    )
    expect_equal(dim(posterior::as_draws_array(format(prior, nsim = 20, chains = 2)))[3], 5)
    expect_equal(posterior::ndraws(format(prior, nsim = 20)), 20)
    expect_refused(format(fit, tpye = "edge"), "argument", "`tpye`")
    expect_refused(format(simulate(prior, 4), type = "edge"), "argument", "`type`")
  }
  expect_s3_class(posterior::as_draws_df(fit), "draws_df")
})

test_that("pairs come in the order of the tables, with one comma and their own names", {
  draws <- unclass(posterior::as_draws_matrix(fit))[, -(1:2)]
  expect_equal(unname(colMeans(draws)), as.data.frame(fit)$estimate)
  expect_match(colnames(draws), "^partial_correlation\\[[^],[]+,[^],[]+\\]$")
  expect_equal(colnames(draws)[2], "partial_correlation[height (cm),mass; kg]")
  entries <- unclass(posterior::as_draws_matrix(fit, type = "precision"))[, -(1:2)]
  expect_equal(unname(colMeans(entries)), confint(fit, type = "precision")$estimate)
})

test_that("random variables hold the whole matrix, with the names as they are", {
  for (type in entry_types) {
    draws <- posterior::as_draws_rvars(fit, type = type)
    expect_named(draws, c("edges", "log_det", type))
    expect_equal(mean(draws[[type]]), coef(fit, type)[, ])
  }
  edges <- posterior::as_draws_rvars(fit, "edge", c(4, 2))
  expect_equal(dimnames(edges$edge), rep(list(names[c(2, 4)]), 2))
  expect_equal(c(posterior::as_draws_array(edges)[, , "edges"]), fit$draws$edge_counts)
  expect_equal(posterior::nchains(edges), 4)
  Sigma <- simulate(cov_wishart(~ a * b + b * c), 8)
  expect_equal(mean(posterior::as_draws_rvars(Sigma)$covariance), apply(Sigma, 1:2, mean))
})
