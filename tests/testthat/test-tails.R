heavy_rows <- withr::with_seed(1, t_rows(1500, decaying(3), 4) + 10)
heavy <- withr::with_seed(1, brief_fit(heavy_rows, tails = "t", edge_prior = 1))

# Maximum likelihood, by a general optimiser.
best_t <- local({
  parts <- function(x) {
    root <- replace(diag(3), upper.tri(diag(3), TRUE), x[4:9])
    list(centre = x[1:3], Sigma = crossprod(root), nu = exp(x[10]))
  }
  loss <- function(x) -sum(do.call(mvtnorm::dmvt, c(list(heavy_rows), unname(parts(x)))))
  parts(stats::optim(c(10, 10, 10, 1, 0, 1, 0, 0, 1, 1), loss, method = "L-BFGS-B")$par)
})

test_that("with many rows the posterior is at the maximum of the t likelihood", {
  expect_within(coef(heavy, "covariance"), best_t$Sigma, 0.015)
  nu <- posterior::as_draws_df(heavy)$nu
  expect_within(mean(nu), best_t$nu, 0.1)
  expect_output(print(heavy), paste0("nu = ", signif(stats::median(nu), 2), ".*not independence"))
  distances <- stats::mahalanobis(heavy_rows, best_t$centre, best_t$Sigma)
  expect_within(weights(heavy), (best_t$nu + 3) / (best_t$nu + distances), 0.03)
})

test_that("predictions and simulations follow the t distribution", {
  set.seed(2)
  given <- c(10, 18)
  Sigma <- best_t$Sigma
  slope <- Sigma[2, 1] / Sigma[1, 1]
  scales <- (Sigma[2, 2] - slope * Sigma[1, 2]) / (best_t$nu + 1) *
    (best_t$nu + (given - best_t$centre[1])^2 / Sigma[1, 1])
  found <- predict(heavy, data.frame(V1 = given), "V2", level = 0.9)
  expect_within(found$estimate, best_t$centre[2] + slope * (given - best_t$centre[1]), 0.04)
  expect_within((found$upper - found$estimate) / sqrt(scales), stats::qt(0.95, best_t$nu + 1), 0.05)
  expect_within(found$sd^2 / scales, (best_t$nu + 1) / (best_t$nu - 1), 0.06)
  simulated <- do.call(rbind, simulate(heavy, 40, n = 500))
  distances <- stats::mahalanobis(simulated, best_t$centre, Sigma) / 3
  expect_within(mean(distances > stats::qf(0.95, 3, best_t$nu)), 0.05, 0.008)
})

test_that("one wild row makes no edge, however wild, and has the least weight", {
  set.seed(3)
  data <- data.frame(gaussian_rows(80, diag(4)), row.names = paste0("case", 1:80))
  data[5, ] <- NA
  for (value in c(10, 1e10)) {
    data[17, 1:2] <- value
    expect_gt(edge_probs(hushed(learn_plain(data)))[1, 2], 0.95)
    expect_named(conditions_of(fit <- learn_graph(data, iter = 1000)), "rows")
    expect_lt(edge_probs(fit)[1, 2], 0.2)
    expect_equal(which.min(weights(fit)), c(case17 = 17))
  }
  expect_equal(which(is.na(weights(fit))), c(case5 = 5))
  shown <- plotted(plot(fit, "weights"))
  expect_equal(shown$name[which.min(shown$weight)], "case17")
  expect_refused(weights(learn_graph(trees)), "argument", "tails")
})

test_that("a t distribution does not shrink onto tied values", {
  set.seed(7)
  counts <- matrix(stats::rpois(1200, 0.2), 400)
  expect_lt(max(edge_probs(brief_fit(counts, tails = "t"))), 0.5)
  expect_refused(learn_plain(counts, tails = "t"), "data", "one value: 1, 2 and 3.*\"rank\"")
})

test_that("normal rows keep their edges, and heavy ones give the true graph", {
  set.seed(4)
  x <- gaussian_rows(300, decaying(8, 0.3))
  expect_within(
    edge_probs(brief_fit(x, tails = "t", iter = 3000)), edge_probs(brief_fit(x, iter = 3000)), 0.04
  )
  x <- t_rows(300, decaying(8), 3)
  is_edge <- abs(outer(1:8, 1:8, `-`)) == 1
  expect_equal(unname(edge_probs(brief_fit(x, tails = "t")) > 0.5), is_edge)
})

test_that("weights serve every Gaussian model, with covariates, subjects and gaps", {
  set.seed(5)
  id <- rep(1:50, each = 8)
  age <- stats::rnorm(400)
  Sigma <- rbind(c(1, 0.6, 0), c(0.6, 1, 0), c(0, 0, 1))
  data <- data.frame(t_rows(400, Sigma, 2) + 5 * stats::rnorm(50)[id] + 2 * age, id, age)
  data$X1[1:40 * 10] <- NA
  for (model in list(list(), list("covariance"), list("covariance", graphs = "all"))) {
    fit <- do.call(brief_fit, c(list(data), model, tails = "t", subject = "id", covariates = ~age))
    expect_within(coef(fit, "covariance"), Sigma, 0.3)
    expect_within(coef(fit, "covariates"), 2, 0.2)
  }
})

test_that("a continued run keeps the weights of all its draws", {
  set.seed(6)
  longer <- hushed(update(heavy, iter = 1))
  expect_within(weights(longer), weights(heavy), 0.001)
  expect_length(longer$draws$nu, 1002)
})
