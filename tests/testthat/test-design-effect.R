effect_of <- function(...) design_effect_of(hushed(sample_of(...)))

test_that("a given design effect divides the scatter matrix and its degrees of freedom", {
  x <- with_seed(1, on_path(201, 4))
  fewer <- edge_probs(learn_graph(cov_data(cov(x), 51)))
  fit <- learn_graph(x, design_effect = 4)
  expect_within(edge_probs(fit), fewer, 0.003)
  expect_within(edge_probs(learn_graph(cov_data(cov(x), 201), design_effect = 4)), fewer, 0.003)
  expect_identical(fit$design_effect, 4)
  expect_equal(nobs(fit), 201)
  expect_match(printout(fit), "Effective rows: 50 of 201 .design effect 4., as given")
  for (wrong in list(0.5, NA, Inf, "2", 1:2)) {
    expect_refused(learn_graph(x, design_effect = wrong), "argument", "design_effect")
  }
  expect_refused(learn_graph(x, design_effect = 500), "argument", "less than one")
})

test_that("copies of the rows count as the rows once, whatever their kind", {
  set.seed(2)
  x <- data.frame(on_path(150, 4, 0.35), age = rnorm(150))
  kinds <- list(
    list(replace(x, cbind(1:5, 1), NA)), list(x, tails = "t"),
    list(x, covariates = ~age, tails = "t"),
    list(data.frame(as_ratings(as.matrix(x), 1:9 / 10)), margins = "rank")
  )
  for (kind in kinds) {
    run <- function(times) {
      rows <- list(kind[[1]][rep(1:150, times), ], design_effect = times, iter = 2000)
      do.call(quick_chain, c(rows, kind[-1]))
    }
    once <- run(1)
    thrice <- run(3)
    expect_within(edge_probs(thrice), edge_probs(once), 0.1)
    if (!is.null(kind$covariates)) {
      errors <- function(fit) confint(fit, type = "covariates")$sd
      expect_within(errors(thrice) / errors(once), 1, 0.12)
    }
  }
})

test_that("the estimate is that of Bartlett's formula, and of the one for clusters", {
  set.seed(3)
  for (slope in c(-0.7, 0.5, 0.9)) {
    found <- effect_of(autoregressive(on_path(5100, 6), slope))
    expect_within(found / ((1 + slope^2) / (1 - slope^2)), 1, 0.15)
  }
  people <- on_path(400, 6)[rep(1:400, each = 9), ] + on_path(3600, 6)
  expect_within(effect_of(people) / (1 + 8 * 0.5^2), 1, 0.15)
  # The same people in three waves, one after another.
  waves <- on_path(300, 6)[rep(1:300, 3), ] + 0.5 * on_path(900, 6)
  expect_within(effect_of(waves) / (1 + 2 * 0.8^2), 1, 0.2)
})

test_that("sorting a table changes nothing", {
  set.seed(4)
  x <- on_path(300, 6)
  codes <- data.frame(likert_codes(x))
  tables <- list(
    x[order(rowSums(x)), ], x[order(x[, 3]), ], x[order(x[, 1] > 0, x[, 5]), ],
    codes[do.call(order, codes), ], cbind(1:300, rep(1:3, each = 100), x)
  )
  for (data in tables) expect_identical(effect_of(data), 1)
  expect_match(printout(brief_fit(tables[[1]])), "One pattern runs along the rows")
})

test_that("marks keeps its butterfly", {
  butterfly <- c(1, 1, 0, 0, 1, 0, 0, 1, 1, 1) == 1
  fit <- learn_graph(exam_marks())
  expect_identical(fit$design_effect, 1)
  expect_equal(as.data.frame(fit)$probability > 0.5, butterfly)
})

test_that("`time` gives the order, and `lags` take the place of a design effect", {
  set.seed(5)
  data <- data.frame(autoregressive(on_path(400, 4), 0.8), day = 1:300)
  expect_equal(effect_of(data[sample(300), ], time = "day"), effect_of(data[1:4]))
  expect_gt(effect_of(data[1:4]), 3)
  expect_identical(brief_fit(data[1:4], lags = 1)$design_effect, 1)
})

test_that("people count as fewer only if their networks differ, and their halves do not", {
  set.seed(6)
  data <- unlike_people(30, 80, 5)
  expect_within(effect_of(data, subject = "id"), 1 + 80 / 25, 1.5)
  expect_identical(effect_of(data.frame(on_path(2400, 5), id = data$id), subject = "id"), 1)
  expect_lte(sum(replicate(6, do_halves_differ(data, iter = 300, chains = 2))), 1)
})

test_that("weights give the weighted scatter matrix on Kish's number of rows", {
  set.seed(7)
  data <- data.frame(on_path(400, 4), w = stats::rexp(400))
  kish <- sum(data$w)^2 / sum(data$w^2)
  fit <- learn_graph(data, weights = "w")
  expect_equal(fit$design_effect, 400 / kish)
  weighted <- cov_data(stats::cov.wt(data[1:4], data$w)$cov, round(kish))
  expect_within(edge_probs(fit), edge_probs(learn_graph(weighted)), 0.01)
  expect_equal(learn_graph(transform(data, w = w * 1e200), weights = "w")$spec$df, fit$spec$df)
  centres <- rowMeans(sapply(simulate(fit, 200, seed = 1), colMeans))
  expect_within(centres, stats::cov.wt(data[1:4], data$w)$center, 0.025)
})

test_that("weights undo a selection that would make an edge, also among ratings and gaps", {
  set.seed(8)
  x <- on_path(6000, 3, 0)
  chances <- ifelse(x[, 1] * x[, 2] > 0, 0.6, 0.2)
  is_drawn <- runif(6000) < chances
  for (values in list(x, as_ratings(x, 1:3 / 4), replace(x, runif(18000) < 0.1, NA))) {
    data <- data.frame(values, w = 1 / chances)[is_drawn, ]
    expect_gt(edge_probs(brief_fit(data[1:3]))[1, 2], 0.99)
    expect_lt(edge_probs(brief_fit(data, weights = "w"))[1, 2], 0.3)
  }
})

test_that("faulty weights are refused, and rows without any are announced", {
  data <- transform(virginica, w = 1)
  refused <- function(w, kind, pattern, ...) {
    expect_refused(learn_graph(replace(data, "w", list(w)), weights = "w", ...), kind, pattern)
  }
  refused(c(1, -1), "data", "negative or infinite in rows 2, 4")
  refused(c(1, NA), "data", "missing values in w")
  refused("a", "data", "must hold numbers")
  refused(0, "data", "0 rows to use")
  refused(1, "argument", "`lags`", lags = 1)
  refused(1, "argument", "another role", subject = "w")
  data$w[1:5] <- 0
  expect_message(fit <- learn_graph(data, weights = "w"), "5 with a weight of zero")
  expect_within(edge_probs(fit), edge_probs(learn_graph(virginica[-(1:5), ])), 0.003)
})

test_that("seasons, alternations and wide tables count too, and one slow column does not", {
  set.seed(9)
  series <- function(n, size, ar) replicate(size, c(arima.sim(list(ar = ar), n)))
  expect_gt(effect_of(series(300, 8, c(0, 0, 0, 0.9))), 4)
  expect_gt(effect_of(series(200, 3, -0.8)), 3)
  expect_gt(effect_of(series(60, 100, 0.9)), 3)
  expect_within(effect_of(series(50000, 2, 0.7)), 1.49 / 0.51, 0.2)
  expect_identical(effect_of(cbind(series(300, 1, 0.9), on_path(300, 4))), 1)
})
