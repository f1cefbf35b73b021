test_that("missing values of one of two variables give the closed-form posterior", {
  set.seed(1)
  data <- as.data.frame(matrix(rnorm(60), 30) %*% chol(decaying(2)))
  data$V2[data$V1 > 0.2] <- NA
  complete <- na.omit(data)
  for (model in gaussian_models) {
    # Rows with V1 alone say nothing of the regression on it, so the Bayes factor is unchanged.
    exact <- learn_graph(complete, model, D = diag(2))
    fit <- learn_graph(data, model, D = diag(2))
    expect_equal(fit$run$method, "mcmc")
    expect_within(edge_probs(fit)[1, 2], edge_probs(exact)[1, 2], 0.01)
  }
  # They do inform V1's variance, which is inverse gamma under both graphs.
  fit <- learn_graph(data, D = diag(2))
  expect_equal(coef(fit, "covariance")[1, 1], (1 + 29 * var(data$V1)) / 30, tolerance = 0.015)
})

test_that("ordinal items give the posterior that simulating tables from the prior does", {
  data <- data.frame(a = ordered(rep(1:3, c(3, 4, 3))), b = c(1, 1, 1, 1, 1, 2, 2, 1, 2, 2) == 2)
  set.seed(2)
  count <- 2e5
  has_edge <- runif(count) < 0.5
  K <- rWishart(count, 4, diag(2))
  rho <- -has_edge * K[1, 2, ] / sqrt(K[1, 1, ] * K[2, 2, ])
  first <- matrix(rnorm(10 * count), 10)
  first[] <- first[order(col(first), first)]
  second <- t(rho * t(first) + sqrt(1 - rho^2) * matrix(rnorm(10 * count), count))
  is_high <- matrix(FALSE, 10, count)
  is_high[order(col(second), second)] <- 1:10 > 6
  matches <- colSums(rowsum(is_high + 0, data$a) == c(0, 2, 2)) == 3
  # So few rows would not be refreshed between the graph's sweeps.
  for (repeats in c(1L, 8L)) {
    local_binding("graph_sweeps", function(spec) repeats)
    fit <- learn_graph(data, iter = 10000, thin = 2)
    expect_within(edge_probs(fit)[1, 2], mean(has_edge[matches]), 0.012)
    expect_within(coef(fit, "covariance")[1, 2], mean(rho[matches]), 0.012)
    expect_equal(unname(diag(coef(fit, "covariance"))), c(1, 1))
  }
})

test_that("many rows of two even items give the posterior of Sheppard's formula", {
  set.seed(3)
  counts <- c(735, 665, 665, 735, 50, 50)
  data <- data.frame(a = rep(c(0, 0, 1, 1, 0, 1), counts), b = rep(c(0, 1, 0, 1, NA, NA), counts))
  fit <- learn_graph(data[sample(2900), ], margins = "rank", delta = 3)
  expect_gt(graph_sweeps(fit$spec), 8)
  rho <- seq(-0.3, 0.3, 1e-4)
  agreeing <- 1 / 2 + asin(rho) / pi
  masses <- exp(1470 * log(2 * agreeing) + 1330 * log(2 - 2 * agreeing)) * 2 / pi * sqrt(1 - rho^2)
  odds <- sum(masses) * 1e-4
  expect_within(edge_probs(fit)[1, 2], odds / (1 + odds), 0.015)
  expect_within(coef(fit)[1, 2], sum(rho * masses) * 1e-4 / (1 + odds), 0.002)
})

test_that("ranks ignore increasing transformations, and how an order is coded", {
  run <- function(data, ...) seeded_probabilities(data, iter = 50, ...)
  expect_identical(run(exp(swiss / 10), margins = "rank"), run(swiss, margins = "rank"))
  cars <- mtcars[c("mpg", "am", "gear")]
  clean <- run(transform(cars, am = am == 1, gear = ordered(gear)))
  expect_identical(run(transform(cars, am = factor(am), gear = ordered(gear, 0:9))), clean)
  expect_identical(run(transform(cars, am = factor(am, 0:2), gear = ordered(gear))), clean)
})

test_that("mixed columns with gaps and many zeros find their graph, and say how each was treated", {
  set.seed(3)
  z <- matrix(rnorm(4000), 800) %*% chol(decaying(5, 0.6))
  data <- data.frame(
    score = z[, 1], rare = cut_at_ranks(z[, 2], c(720, 770)), size = 5 * z[, 3],
    yes = z[, 4] > 0, item = cut_at_ranks(z[, 5], 1:4 * 160)
  )
  data[cbind(1:150, 1:5)] <- NA
  fit <- quick_chain(data, iter = 300)
  expect_equal(best_graph(fit)$edges, path_graph(5)$edges)
  expect_within(cov2cor(coef(fit, "covariance")), decaying(5, 0.6), 0.1)
  text <- gsub(" +", " ", paste(capture.output(print(fit)), collapse = " "))
  for (part in c(
    "800 observations", "150 values in 150 rows", "score (30)", "Gaussian: score and size",
    "ordinal with 3 levels: rare", "binary: yes", "ordinal with 5 levels: item"
  )) {
    expect_match(text, part, fixed = TRUE)
  }
  simulated <- simulate(fit, n = 50)
  expect_equal(lapply(simulated[[1]], class), lapply(data, class))
})

test_that("imputations keep what was observed, and follow the other columns", {
  set.seed(4)
  z <- matrix(rnorm(900), 300) %*% chol(decaying(3, 0.9))
  truth <- data.frame(a = z[, 1], b = 100 + 7 * z[, 2], c = cut_at_ranks(z[, 3], c(100, 200)))
  data <- truth
  data$b[z[, 1] > 0.5] <- NA
  data$c[1:60] <- NA
  fit <- update(quick_chain(data, iter = 200), iter = 800)
  filled <- imputations(fit, 20)
  gaps <- is.na(data$b)
  expect_length(filled, 20)
  expect_false(anyNA(filled[[1]]))
  expect_equal(filled[[1]][complete.cases(data), ], truth[complete.cases(data), ])
  expect_within(mean(sapply(filled, function(x) mean(x$b[gaps]))), mean(truth$b[gaps]), 1)
  expect_within(mean(sapply(filled, function(x) sd(x$b[gaps]))), sd(truth$b[gaps]), 0.7)
  expect_gt(mean(sapply(filled, function(x) x$c[1:60] == truth$c[1:60])), 0.55)
  expect_refused(imputations(learn_graph(trees)), "argument", "no missing values")
  expect_refused(imputations(fit, 1000), "argument", "`m`")
})

test_that("functions that cannot integrate name the choice, and report the rows used", {
  data <- airquality[1:4]
  graph <- ~ Ozone * (Wind + Temp + Solar.R)
  calls <- list(
    function(...) fit_concentration(data, graph, ...),
    function(...) fit_covariance(data, graph, ...),
    function(...) select_graph(data, ...),
    function(...) quiet_skew_fit(data, ...),
    function(...) update(hiw(graph), data, ...),
    function(...) log_evidence(hiw(graph), data, ...),
    function(...) update(cov_wishart(graph), data, ...),
    function(...) learn_graph(data, method = "enumerate", ...)
  )
  for (call in calls) {
    expect_error(call(), "na = \"omit\"", class = "wishgraph_error")
    expect_message(call(na = "omit"), "used 111 of 153 rows", class = "wishgraph_message_rows")
  }
  omitted <- suppressMessages(fit_concentration(data, graph, na = "omit"))
  expect_equal(coef(omitted), coef(fit_concentration(na.omit(data), graph)))
  expect_output(print(omitted), "111 of 153 rows")
  expect_refused(fit_concentration(transform(trees, x = Girth > 12), ~ x * Girth), "data", ": x")
})
