# Columns are read alike in every role, so each messy table must give the fit of its clean twin.
set.seed(1)
age <- round(stats::runif(120, 20, 70))
region <- rep(1:4, 30)
people <- data.frame(
  gaussian_rows(120, diag(3)) + outer(age / 10 + c(0, 3, 3, 0)[region], c(1, 1, 0)), age, region
)
regions <- c(north = 1, east = 2, south = 3, west = 4)
probabilities <- function(data, ...) with_seed(1, edge_probs(hushed(learn_graph(data, ...))))

test_that("values that SPSS declares missing are missing in every role", {
  skip_if_not_installed("haven")
  for (declared in list(list(na_values = -99), list(na_range = c(-100, -1)))) {
    coded <- function(x) do.call(haven::labelled_spss, c(list(replace(x, 1:12, -99)), declared))
    data <- transform(people, age = coded(age))
    expect_equal(
      probabilities(data, covariates = ~age, subject = "region", na = "omit"),
      probabilities(people[-(1:12), ], covariates = ~age, subject = "region")
    )
    expect_refused(learn_graph(data, covariates = ~age), "data", "missing values in age, in rows 1")
    data <- transform(people, region = coded(region))
    expect_equal(nobs(hushed(learn_graph(data, subject = "region", na = "omit"))), 108)
    expect_named(hushed(learn_graph(data, groups = "region", na = "omit", iter = 5)), paste(1:4))
    data$region <- coded(1:120)
    expect_refused(learn_graph(data, time = "region", lags = 1), "data", "missing values in region")
  }
})

test_that("labelled codes are categories, unless the formula takes them as amounts", {
  skip_if_not_installed("haven")
  data <- people
  data$region <- haven::labelled(region, regions)
  data$age <- haven::labelled(age, c(youngest = 20, refused = 99))
  named <- transform(people, region = factor(region, regions, names(regions)))
  line <- stats::lm(cbind(X1, X2, X3) ~ age + region, named)
  for (formula in c(~ age + region, ~ age + haven::as_factor(region), ~ age + factor(region))) {
    fit <- learn_graph(data, covariates = formula)
    expect_equal(unname(coef(fit, "covariates")[, ]), unname(coef(line)))
    expect_lt(edge_probs(fit)[1, 2], 0.2)
  }
  fit <- learn_graph(data, covariates = ~ age + region)
  expect_equal(coef(fit, "covariates")[, ], coef(line))
  for (new in list(data, named, people)) {
    expect_equal(predict(fit, new[c(2, 4), 4:5])[, ], fitted(line)[c(2, 4), ], ignore_attr = TRUE)
  }
  for (formula in c(~ as.numeric(region) + age, ~ region + I(region^2) + splines::ns(age, 2))) {
    expected <- probabilities(people, covariates = formula)
    expect_equal(probabilities(data, covariates = formula), expected)
  }
  fit <- learn_graph(data, covariates = ~ region + I(age * (region == 1)))
  expect_equal(nrow(coef(fit, "covariates")), 5)
  expect_named(hushed(learn_graph(data, groups = "region", iter = 5)), names(regions))
})

test_that("identifiers of 18 digits stay apart, or are refused if their digits are lost", {
  skip_if_not_installed("bit64")
  data <- people
  data$region <- bit64::as.integer64("202401010000000000") + region
  expected <- probabilities(people, covariates = ~ age + factor(region))
  expect_equal(probabilities(data, covariates = ~age, subject = "region"), expected)
  for (formula in c(~ age + region, ~ age + factor(region))) {
    fit <- learn_graph(data, covariates = formula)
    expect_equal(edge_probs(fit), expected)
    expect_equal(predict(fit, data[3, ])[, ], predict(fit, data)[3, ])
  }
  fit <- hushed(learn_graph(data, groups = "region", iter = 5))
  expect_named(fit, paste0("20240101000000000", 1:4))
  # Those that do not repeat are amounts.
  data$region <- data$region - region + bit64::as.integer64(replace(1e12 * (1:120), 1:2, NA))
  fit <- hushed(learn_graph(data, covariates = ~ age + scale(region), na = "omit"))
  line <- stats::lm(X1 ~ age + seq_len(120), people, subset = -(1:2))
  expect_equal(c(predict(fit, data[-(1:2), 4:5], "X1")), unname(fitted(line)))
  data$region <- 2e17 + 40 * region
  roles <- list(subject = "region", groups = "region", covariates = ~ factor(region))
  for (role in names(roles)) {
    expect_refused(do.call(learn_graph, c(list(data), roles[role])), "data", "region has labels of")
  }
})

test_that("a grouped tibble is an ordinary table", {
  skip_if_not_installed("tibble")
  cars <- mtcars[c("mpg", "disp", "hp", "cyl")]
  # As dplyr makes it: one row for each group, beside a list of their rows.
  groups <- list2DF(list(cyl = c(4, 6, 8), .rows = unname(split(1:32, cars$cyl))))
  grouped <- structure(tibble::as_tibble(cars), groups = groups)
  class(grouped) <- c("grouped_df", class(grouped))
  expect_equal(probabilities(grouped), probabilities(cars))
  expect_equal(probabilities(grouped, subject = "cyl"), probabilities(cars, subject = "cyl"))
})

test_that("the level of addNA() is a label of a key, and a missing value of a variable", {
  labels <- rep_len(c("a", "b", NA), 47)
  with_key <- function(g, ...) probabilities(data.frame(swiss[1:3], g), ...)
  named <- replace(labels, is.na(labels), "c")
  expect_equal(with_key(addNA(labels), subject = "g"), with_key(named, subject = "g"))
  expect_equal(with_key(addNA(labels), covariates = ~g), with_key(named, covariates = ~g))
  fit <- hushed(learn_graph(data.frame(swiss[1:3], g = addNA(labels)), groups = "g", iter = 5))
  expect_named(fit, c("a", "b", "NA"))
  expected <- with_key(factor(labels), iter = 20)
  expect_equal(with_key(addNA(labels), iter = 20), expected)
  expect_equal(with_key(ordered(replace(labels, is.na(labels), "")), iter = 20), expected)
  # A box that was left unticked is a level.
  box <- factor(ifelse(labels %in% "a", "x", ""))
  expect_equal(with_key(box, iter = 20), with_key(box == "x", iter = 20))
})

test_that("groups without any label are refused by name", {
  for (g in list(NA, "", as.raw(1:2))) {
    expect_refused(learn_graph(data.frame(people, g), groups = "g"), "data", "\\bg\\b")
  }
})

test_that("the printout says which of two levels is the high one, and that sets the sign", {
  data <- data.frame(cars, heavy = factor(cars$dist > 40, c(TRUE, FALSE), c("yes", "no")), g = 1:2)
  fit <- with_seed(1, hushed(learn_graph(data[-4], iter = 200)))
  expect_output(print(fit), "binary: heavy [(]high: no[)]")
  expect_lt(coef(fit)["dist", "heavy"], 0)
  expect_output(print(hushed(learn_graph(data, groups = "g", iter = 20))), "heavy [(]high: no[)]")
})

test_that("the index of a series is its time", {
  skip_if_not_installed("zoo")
  skip_if_not_installed("xts")
  x <- as.matrix(people[1:3])
  day <- as.Date("2024-01-01") + c(1:50, 61:130)
  lagged <- function(data, ...) with_seed(1, hushed(learn_graph(data, lags = 1, iter = 20, ...)))
  expected <- lagged(data.frame(x, day), time = "day")
  for (series in list(zoo::zoo(x, day), xts::xts(x, day))) {
    fit <- lagged(series)
    expect_equal(as.data.frame(fit, type = "temporal"), as.data.frame(expected, type = "temporal"))
    expect_output(print(fit), "by the index in steps of 1 day; 2 of 120 rows")
    expect_equal(which(is.na(hushed(predict(fit, series))[, 1])), c(1, 51), ignore_attr = TRUE)
    expect_equal(probabilities(series), probabilities(x))
  }
  months <- zoo::zoo(x, zoo::as.yearmon(2000 + 0:119 / 12))
  for (series in list(stats::ts(x, 2000, frequency = 12), months)) {
    expect_equal(edge_probs(lagged(series)), edge_probs(lagged(x)))
  }
})

test_that("too many variables are refused before any is read", {
  # Reading would find that these are not numbers.
  wide <- matrix("text", 2, 30000)
  for (use in c(learn_graph, select_graph, fit_skew_normal, function(x) fit_covariance(x, ~a))) {
    expect_refused(use(wide), "limit", "30,000 variables")
  }
  expect_refused(learn_graph(wide[, 1:201], lags = 1), "limit", "`lags` takes up to 200")
  expect_refused(learn_graph(wide[, 1:7], method = "enumerate"), "limit", "Enumeration")
})
