# Every verb on a table for which the model was chosen, against the distribution that made it.
latent <- with_seed(1, on_path(1500, 3, 0.7))
cuts <- c(0.5, 0.75, 0.9)
mixed <- data.frame(
  level = 50 + 10 * latent[, 1], amount = exp(latent[, 2] * 0.7),
  rating = 10 * c(as_ratings(latent[, 3, drop = FALSE], cuts))
)
fit <- with_seed(1, learn_graph(mixed, iter = 500))

test_that("estimates are in the units of the data", {
  expect_equal(coef(fit, "covariance")[, ], cov(mixed), tolerance = 0.03)
  expect_within(coef(fit, "covariance")[, ] / cov(mixed), 1, 0.12)
  expect_within(coef(fit, "correlation")[, ], cor(latent), 0.04)
  expect_within(coef(brief_fit(mixed, "covariance"), "covariance")[, ] / cov(mixed), 1, 0.12)
  draws <- posterior::as_draws_matrix(fit, type = "covariance")
  expect_equal(mean(draws[, "covariance[amount,rating]"]), coef(fit, "covariance")[2, 3])
})

test_that("a variance is as uncertain as its column's kurtosis makes it", {
  errors <- vapply(mixed, function(x) stats::sd((x - mean(x))^2) / sqrt(1500), 0)
  found <- confint(fit, type = "covariance")
  expect_within(found$sd[found$from == found$to] / errors, 1, 0.15)
})

test_that("a covariate's slopes and the intercept are in those units too", {
  set.seed(2)
  x <- rnorm(1500, 5)
  data <- data.frame(a = latent[, 1], b = round(20 + 0.5 * x + latent[, 2]), x)
  adjusted <- brief_fit(data, covariates = ~x)
  expect_match(printout(adjusted), "latent values behind b")
  expect_within(coef(adjusted, "covariates")[, "b"], coef(lm(b ~ x, data)), c(0.2, 0.04))
})

test_that("predictions go back through the quantiles", {
  given <- c(-1, 0, 1.5)
  predicted <- predict(fit, data.frame(level = 50 + 10 * given), level = 0.8)
  expect_equal(colnames(predicted$estimate), c("amount", "rating"))
  spread <- 0.7 * sqrt(1 - 0.49)
  expect_within(predicted$estimate[, 1] / exp(0.49 * given + spread^2 / 2), 1, 0.07)
  expect_within(predicted$upper[, 1] / stats::qlnorm(0.9, 0.49 * given, spread), 1, 0.1)
  above <- outer(0.49 * given, stats::qnorm(cuts), function(mean, cut) {
    stats::pnorm(mean, cut, sqrt(1 - 0.49^2))
  })
  expect_within(predicted$estimate[, 2], 10 + 10 * rowSums(above), 1.2)
  expect_true(all(predicted$upper[, 2] %in% mixed$rating))
  from_amount <- predict(fit, data.frame(amount = exp(0.7 * given)), vars = "level")
  expect_within(c(from_amount), 50 + 7 * given, 0.8)
  expect_within(predict(fit, data.frame(level = 50), "amount")[1], predicted$estimate[2, 1], 0.05)
})

test_that("simulations and imputations keep to the margins", {
  simulated <- simulate(fit, seed = 1, n = 5000)[[1]]
  expect_setequal(simulated$rating, mixed$rating)
  expect_within(quantile(simulated$amount, 1:3 / 4) / quantile(mixed$amount, 1:3 / 4), 1, 0.08)
  expect_within(cor(simulated, method = "spearman"), cor(mixed, method = "spearman"), 0.06)
  gaps <- replace(mixed, cbind(1:300, 2:3), NA)
  completed <- imputations(with_seed(1, brief_fit(gaps)), 1)[[1]]
  expect_true(all(completed$rating %in% mixed$rating))
  expect_true(all(completed$amount >= min(mixed$amount) & completed$amount <= max(mixed$amount)))
  expect_equal(completed[-(1:300), ], mixed[-(1:300), ])
  expect_gt(cor(log(completed$amount), latent[, 2])[1], 0.9)
})

test_that("leaving one out gives the densities of the data's own distribution", {
  skip_if_not_installed("loo")
  level <- mixed$rating / 10
  bounds <- (c(-Inf, stats::qnorm(cuts), Inf)[c(level, level + 1)] - 0.7 * latent[, 2]) / sqrt(0.51)
  truth <- stats::dnorm(mixed$level, 50, 10, log = TRUE) +
    stats::dlnorm(mixed$amount, 0.49 * latent[, 1], 0.7 * sqrt(0.51), log = TRUE) +
    log((stats::pnorm(bounds[1501:3000]) - stats::pnorm(bounds[1:1500])) / 10)
  ours <- suppressWarnings(loo::loo(fit))$pointwise[, "elpd_loo"]
  expect_within(mean(ours), mean(truth), 0.03)
  expect_gt(cor(ours, truth), 0.98)
})

test_that("a row of ratings gets the probability of its box", {
  skip_if_not_installed("mvtnorm")
  set.seed(6)
  items <- as_ratings(on_path(1500, 4), cuts)
  ranked <- brief_fit(items, iter = 200)
  bounds <- apply(items, 2, function(x) c(-Inf, stats::qnorm(cumsum(table(x)) / 1500)))
  draw <- subset_draws(posterior_draws(ranked), 1)
  edges <- cbind(c(1, 1, 2, 3), c(2, 3, 3, 4))
  R <- cov2cor(solve(symmetric_matrix(rep(1, 4), edges, -c(0.51, 0.0266, 0.409, 0.489))))
  K <- solve(R * tcrossprod(sqrt(diag(coef(ranked, "covariance")))))
  draw[c("edge_counts", "pairs", "values", "diagonals")] <-
    list(4L, c(1L, 2L, 3L, 6L), K[edges], matrix(diag(K)))
  boxes <- apply(items[1:40, ], 1, function(row) {
    mvtnorm::pmvnorm(bounds[cbind(row, 1:4)], bounds[cbind(row + 1, 1:4)], sigma = unname(R))
  })
  errors <- row_log_densities(draw, ranked)[1:40] - log(boxes)
  # Mendell and Elston's approximation is least exact for the least probable rows.
  expect_within(errors / log(boxes), 0, 0.015)
  expect_within(mean(errors), 0, 0.01)
})

test_that("with subjects, it is the same whether or not the chain needs the rows", {
  skip_if_not_installed("loo")
  set.seed(3)
  data <- data.frame(on_path(240, 3) + on_path(40, 3)[rep(1:40, 6), ], id = 1:40)
  pointwise <- function(...) {
    suppressWarnings(loo::loo(quick_chain(data, subject = "id", iter = 500, ...)))$pointwise[, 1]
  }
  plain <- pointwise()
  expect_within(mean(pointwise(tails = "t")), mean(plain), 0.03)
  expect_gt(cor(pointwise(tails = "t"), plain), 0.98)
})

test_that("enumeration agrees with the chain on latent values and on heavy tails", {
  set.seed(4)
  tables <- list(
    as_ratings(on_path(600, 5), c(0.7, 0.9)), on_path(300, 5) / sqrt(rchisq(300, 3) / 3),
    replace(on_path(100, 5), cbind(7, c(1, 5)), 1e6)
  )
  for (data in tables) {
    listed <- learn_graph(data, method = "enumerate")
    expect_equal(nrow(top_graphs(listed, Inf)), 1024)
    expect_within(edge_probs(listed), edge_probs(hushed(learn_graph(data))), 0.15)
    expect_true(all(simulate(listed, seed = 1)[[1]] >= min(data)))
  }
  expect_output(print(learn_graph(tables[[1]], D = decaying(5))), "enumeration")
})

test_that("a series of ratings is forecast from its past", {
  set.seed(5)
  x <- autoregressive(on_path(700, 3), 0.7)
  data <- data.frame(as_ratings(scale(x), 1:4 / 5))
  forecasts <- hushed(predict(brief_fit(data, lags = 1), data[1:200, ], vars = 1:3))[-1, ]
  line <- fitted(lm(data$X1[-1] ~ data$X1[-600]))[1:199]
  expect_within(forecasts[, "X1"], line, 0.4)
})
