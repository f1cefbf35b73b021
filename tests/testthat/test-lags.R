arrows <- rbind(c(0.6, 0.3, 0), c(0, 0.4, 0), c(-0.3, 0, 0))
series <- withr::with_seed(1, series_rows(2000, arrows, decaying(3, 0.6)))
lagged <- withr::with_seed(1, brief_fit(series, time = "time", lags = 1))

test_that("a long series gives the true arrows and the graph of its innovations", {
  table <- as.data.frame(lagged, type = "temporal")
  expect_named(table[1:7], c("from", "to", "lag", "probability", "estimate", "lower", "upper"))
  expect_equal(table$probability > 0.5, c(t(arrows)) != 0)
  expect_equal(table[2, c("from", "to")], data.frame(from = "V1", to = "V2", row.names = 2L))
  expect_within(coef(lagged, "temporal")[, , 1], arrows, 0.05)
  expect_equal(confint(lagged, type = "temporal")$upper, table$upper)
  expect_equal(unname(edge_probs(lagged) > 0.5), abs(outer(1:3, 1:3, `-`)) == 1)
  x <- as.matrix(series[-1])
  innovations <- residuals(stats::lm(x[-1, ] ~ x[-2000, ]))
  expect_within(coef(lagged, "covariance"), stats::cov(innovations), 0.02)
  expect_output(print(lagged), "1 of 2,000 rows had no past.*Temporal edges .*: 4 of 9")
  expect_output(print(summary(lagged)), "Temporal edges:")
  expect_refused(as.data.frame(learn_graph(trees), type = "temporal"), "argument", "`lags")
})

test_that("the arrows' probabilities are those of enumeration, where the equations separate", {
  set.seed(2)
  x <- as.matrix(series_rows(400, rbind(c(0.12, 0.12), c(0, 0.5)), decaying(2, 0.8))[-1])
  fit <- brief_fit(x, lags = 1, edge_prior = 0, D = diag(2), iter = 6000)
  past <- scale(x[-400, ], scale = FALSE)
  spreads <- apply(x, 2, stats::sd)
  # Each variance has an inverse gamma prior, and is integrated out on a grid.
  log_evidence <- function(to, is_present) {
    y <- x[-1, to] - mean(x[-1, to])
    z <- t(t(past) * 0.5 * spreads[to] / spreads * is_present)
    terms <- vapply(exp(seq(-1, 1, 0.01)), function(v) {
      inner <- diag(2) + crossprod(z) / v
      fitted <- crossprod(z, y) / v
      explained <- sum(fitted * solve(inner, fitted))
      -((398 + 3) * log(v) + (1 + sum(y^2)) / v + log(det(inner)) - explained) / 2
    }, 0)
    # The flat prior is on the mean, which is the intercept over 1 less the variable's own slope.
    own <- if (is_present[to] == 1) qr.coef(qr(t(t(past) * is_present)), y)[[to]] else 0
    max(terms) + log(sum(exp(terms - max(terms)))) - log(1 - own)
  }
  models <- as.matrix(expand.grid(rep(list(0:1), 4)))
  log_weights <- apply(models, 1, function(has) {
    log_evidence(1, has[1:2]) + log_evidence(2, has[3:4]) - lchoose(2, sum(has[c(1, 4)])) -
      lchoose(2, sum(has[2:3]))
  })
  weights <- exp(log_weights - max(log_weights))
  expected <- colSums(models * weights) / sum(weights)
  expect_gt(sum(expected > 0.1 & expected < 0.9), 1)
  expect_within(as.data.frame(fit, type = "temporal")$probability, expected[c(1, 3, 2, 4)], 0.02)
})

test_that("independent series get no edges, and without lags a line that names them", {
  set.seed(3)
  x <- series_rows(200, diag(0.9, 8))[-1]
  expect_equal(sum(edge_probs(brief_fit(x, lags = 1)) > 0.5), 0)
  expect_match(printout(brief_fit(x)), "Effective rows.*`lags = 1`")
  expect_named(conditions_of(learn_graph(x, lags = 1, iter = 1000)), "past")
})

test_that("times may be numbers, dates or date-times, in any order, and units do not matter", {
  data <- series[c(1:60, 71:120), ]
  run <- function(data) {
    force(data)
    fit <- with_seed(1, brief_fit(data, time = "time", lags = 2, iter = 50))
    c(fit$indicators$temporal$probability, edge_probs(fit))
  }
  expected <- run(data)
  first_day <- as.POSIXct("2021-03-01 08:00", tz = "Europe/London")
  times <- list(
    1990 + data$time / 12, 5L * data$time, as.Date("2020-01-01") + data$time,
    seq(as.Date("2000-01-01"), by = "month", length.out = 120)[data$time],
    as.POSIXlt(seq(first_day, by = "DSTday", length.out = 120)[data$time])
  )
  set.seed(4)
  for (other in times) {
    expect_equal(run(replace(data, "time", list(other))[sample(110), ]), expected, tolerance = 1e-6)
  }
  expect_equal(run(transform(data, V1 = 1e6 + 1e3 * V1)), expected, tolerance = 1e-6)
  expect_message(
    learn_graph(data, time = "time", lags = 2, iter = 1000), "4 of 110 rows had no past.* 1 gap"
  )
})

test_that("no lag crosses a gap, an empty row or a change of subject", {
  set.seed(5)
  # Each pair of rows starts with a copy of the last row before the break.
  x <- gaussian_rows(301, diag(2))[c(rbind(1:300, 2:301)), ]
  pair <- rep(1:300, each = 2)
  spaced <- matrix(NA_real_, 900, 2)
  spaced[1:600 + pair - 1, ] <- x
  y <- gaussian_rows(601, diag(2))[c(outer(-2:1, 1:200 * 3, `+`)), ]
  fits <- list(
    brief_fit(data.frame(x, time = 1:600 + pair), time = "time", lags = 1, delta = 3),
    brief_fit(spaced, lags = 1, delta = 3),
    brief_fit(data.frame(y, id = rep(1:200, each = 4)), subject = "id", lags = 1, delta = 3)
  )
  for (fit in fits) expect_lt(max(abs(coef(fit, "temporal"))), 0.1)
  expect_gt(coef(brief_fit(x, lags = 1), "temporal")[1, 1, 1], 0.4)
})

test_that("short series of many subjects are free of Nickell's bias", {
  set.seed(6)
  data <- series_rows(5, diag(0.5, 2), subjects = 400, between = 1.5)
  fit <- brief_fit(data, subject = "id", time = "time", lags = 1)
  # Centring within subjects would give about 0.1.
  expect_within(diag(coef(fit, "temporal")[, , 1]), 0.5, 0.08)
})

test_that("lags combine with a trend, missing values, ranks and heavy tails", {
  set.seed(7)
  data <- series[1:800, ]
  data <- transform(data, V1 = V1 + time / 100, V2 = ordered(likert_codes(cbind(V2))))
  data$V3[sample(800, 200)] <- NA
  fit <- brief_fit(data, covariates = ~time, time = "time", lags = 1, tails = "t")
  expect_within(coef(fit, "temporal")[, , 1], arrows, 0.1)
  expect_within(coef(fit, "covariates")["time", ], c(0.01, 0, 0), 0.001)
  expect_equal(which(is.na(weights(fit))), 1)
  predicted <- hushed(predict(fit, data[1:200, ], vars = "V2"))
  is_known <- !is.na(predicted[, 1])
  expect_equal(is_known, c(FALSE, !is.na(data$V3[1:199])), ignore_attr = TRUE)
  expect_within(rowSums(predicted[is_known, ]), 1, 1e-8)
})

test_that("the trend of a series that is nearly a random walk mixes well", {
  set.seed(11)
  data <- series_rows(150, diag(c(0.99, 0.3)))
  fit <- brief_fit(data, covariates = ~time, time = "time", lags = 1, iter = 1000)
  expect_gt(min(fit$run$diagnostics$ess), 500)
})

test_that("a forecast follows the arrows, and a simulated series has their covariances", {
  set.seed(8)
  recent <- rbind(series[1999:2000, ], c(2001, NA, NA, NA))
  expect_message(forecast <- predict(lagged, recent[3:1, ], 1:3, 0.9), "NA, for 1 row")
  means <- colMeans(series[-1])
  expected <- means + (unlist(recent[2, -1]) - means) %*% coef(lagged, "temporal")[, , 1]
  expect_within(forecast$estimate[1, ], c(expected), 0.01)
  expect_within(forecast$sd[1, ], 1, 0.05)
  expect_true(all(is.na(forecast$estimate[3, ])))
  expect_refused(predict(lagged, recent[1, ]), "data", "complete past")

  stationary <- matrix(solve(diag(9) - kronecker(t(arrows), t(arrows)), c(decaying(3, 0.6))), 3)
  x <- as.matrix(simulate(lagged, n = 20000)[[1]])
  expect_within(stats::cov(x), stationary, 0.2)
  expect_within(qr.coef(qr(cbind(1, x[-20000, ])), x[-1, ])[-1, ], arrows, 0.08)
  first <- simulated_series(
    list(rows = 1:4000, depth = integer(4000)), rbind(c(0, 0.9), 0),
    function(n) gaussian_rows(n, diag(2))
  )
  expect_within(stats::var(first[, 2]), 1.81, 0.12)
})

test_that("the arrow plot returns its arrows", {
  shown <- plotted(plot(lagged, "temporal"))
  expect_equal(paste(shown$from, shown$to), c("V1 V1", "V1 V2", "V2 V2", "V3 V1"))
  expect_equal(nrow(plotted(plot(lagged, "temporal", threshold = 1))), 0)
  crowded <- brief_fit(wide_rows, lags = 4, iter = 20)
  expect_gt(nrow(plotted(plot(crowded, "temporal", threshold = 0.002))), 0)
})

test_that("bad times and short series are refused by name", {
  data <- series[1:30, ]
  refused <- function(data, kind, pattern, lags = 1, ...) {
    expect_refused(learn_graph(data, time = "time", lags = lags, ...), kind, pattern)
  }
  refused(data[c(1:30, 7), ], "data", "rows 7 and 31 both have time = 7.*`subject`")
  refused(transform(data, time = as.character(time)), "data", "not character values")
  refused(replace(data, cbind(4, 1), NA), "data", "missing values in time, in row 4")
  refused(data[1:3, ], "data", "too short for `lags = 3`", lags = 3)
  refused(data[-(1:10 * 3), ], "data", "every series is too short", lags = 2)
  refused(data, "argument", "`lags` must be", lags = 1.5)
  refused(data, "argument", "both name time", subject = "time")
  data$id <- rep(1:2, c(28, 2))
  refused(data, "data", "too few rows for `lags = 2`: id = 2", lags = 2, subject = "id")
  data$id <- rep(1:15, each = 2)
  refused(data, "data", "need three rows", subject = "id", design_effect = 1, delta = 3)
  set.seed(9)
  uneven <- transform(series[1:100, ], time = cumsum(stats::rexp(100)))
  found <- conditions_of(learn_graph(uneven, time = "time", lags = 1, iter = 500))
  expect_match(found[["irregular_times"]], "not evenly spaced")
  expect_match(found[["rows"]], "too few neighbours")
})

test_that("a checkpoint knows its kinds of row", {
  path <- withr::local_tempfile()
  data <- series[1:50, -1]
  brief_fit(data, iter = 20, lags = 1, checkpoint = path)
  for (other in list(list(lags = 2), list(lags = 1, tails = "t"), list(method = "mcmc"))) {
    expect_refused(
      do.call(brief_fit, c(list(data, iter = 20, checkpoint = path), other)), "checkpoint"
    )
  }
})

test_that("`time` alone changes no prediction", {
  set.seed(10)
  x <- gaussian_rows(400, decaying(3, 0.8))
  data <- data.frame(x = x[, 1], y = ifelse(x[, 1] > 0, NA, x[, 2]), z = x[, 3] > 0, time = 1:400)
  fit <- brief_fit(data, time = "time")
  expect_within(predict(fit, data.frame(x = 0), "y"), 0, 0.2)
})
