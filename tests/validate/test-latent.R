# Levels are cut at fixed ranks, so the rank likelihood is the true one and calibration is exact.
coarsened <- function(z) {
  data <- data.frame(
    z[, 1], cut_at_ranks(z[, 2], 12), cut_at_ranks(z[, 3], c(6, 12, 20)),
    ordered(rank(z[, 4])), z[, 5]
  )
  data[runif(24) < plogis(z[, 1] / sd(z[, 1]) - 1), 5] <- NA
  setNames(data, paste0("V", 1:5))
}

test_that("posteriors from ranked and missing values are calibrated under the prior", {
  set.seed(1)
  pairs <- all_pairs(5)
  for (model in gaussian_models) {
    results <- replicate(600, simplify = FALSE, {
      repeat {
        truth <- random_graph(5, 0.4)
        if (model == "concentration" || is_homogeneous(truth)) break
      }
      Sigma <- if (model == "covariance") rcovwishart(1, truth) else rhiw(1, truth)
      Sigma <- Sigma[, , 1]
      data <- coarsened(matrix(rnorm(120), 24) %*% chol(Sigma))
      fit <- quick_chain(data, model, D = diag(5), edge_prior = 0.4, iter = 100, thin = 5)
      units <- c(1, sqrt(diag(Sigma))[2:4], 1)
      log_det <- log(det(Sigma / tcrossprod(units))) * if (model == "covariance") 1 else -1
      list(
        probability = edge_probs(fit)[pairs], is_edge = as.matrix(truth)[pairs],
        rank = mean(posterior_draws(fit)$log_det < log_det)
      )
    })
    expect_calibrated(results)
  }
})

test_that("all of the bfi items converge with default settings", {
  skip_if_not_installed("psych")
  set.seed(2)
  expect_no_warning(fit <- learn_graph(data.frame(lapply(psych::bfi[1:25], ordered))))
  report(
    "R-hat %.3f, effective size %.0f, largest error of an edge %.3f",
    max(fit$diagnostics$rhat), min(fit$diagnostics$ess), max(as.data.frame(fit)$mcse)
  )
  expect_equal(nobs(fit), 2800)
  expect_lt(max(fit$diagnostics$rhat), 1.05)
})
