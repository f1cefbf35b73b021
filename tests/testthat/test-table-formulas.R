# Formulas behave as in lm(), in every function that takes covariates.
set.seed(1)
people <- data.frame(
  age = round(stats::runif(120, 20, 70)), site = gl(3, 1, 120, c("x", "y", "z")), arm = gl(2, 60)
)
people[c("a", "b")] <- gaussian_rows(120, decaying(2)) + people$age / 10 + as.integer(people$site)
used_by <- function(formula, data) {
  data[c("a", "b", intersect(all.vars(formula), c("age", "site", "arm")))]
}
fitters <- list(
  function(data, formula, ...) learn_plain(data, covariates = formula, ...),
  function(data, formula, ...) fit_concentration(data, ~ a * b, covariates = formula, ...)
)
skewed <- function(data, formula) fit_skew_normal(data, covariates = formula, penalty = TRUE)

expect_as_lm <- function(formula, data = people, ...) {
  responses <- stats::update(formula, cbind(a, b) ~ .)
  line <- stats::lm(responses, data)
  rows <- names(fitted(line)[, 1])
  for (fitter in fitters) {
    fit <- hushed(fitter(used_by(formula, data), formula, ...))
    testthat::expect_equal(coef(fit, "covariates")[, ], coef(line))
    new <- data[rows, setdiff(names(data), c("a", "b"))]
    testthat::expect_equal(hushed(predict(fit, new))[, ], fitted(line))
  }
}

test_that("contrasts, levels, splines, constants and helpers are those of lm()", {
  knots <- c(35, 50)
  settings <- list(degree = 2)
  divisor <- 10
  tenth <- function(x) x / divisor
  expect_as_lm(~ C(site, contr.sum) + log(age))
  expect_as_lm(~ C(site, helmert) * arm)
  expect_as_lm(~ relevel(factor(site), "z") + cut(age, c(0, knots, 99)))
  expect_as_lm(~ splines::ns(age, knots = knots) + ordered(site))
  expect_as_lm(~ poly(tenth(age), settings$degree):arm)
  expect_as_lm(~ sapply(age, function(x) min(x, 60)) + I(site == "x"))
  expect_as_lm(~site, transform(people, site = `contrasts<-`(site, value = stats::contr.sum(3))))
})

test_that("each helper keeps its own names, however it is reached", {
  hinge <- function(knot) function(x) pmax(x - knot, 0)
  early <- hinge(35)
  late <- hinge(50)
  helpers <- list(curve = stats::approxfun(c(0, 40, 99), c(0, 3, 4)))
  power <- function(x, k) if (k == 0) 1 else x * power(x, k - 1)
  cutoff <- 45
  # As dplyr::case_when() does.
  when <- function(rule) ifelse(eval(rule[[2]], environment(rule)), 1, 0)
  expect_as_lm(~ early(age) + late(age) + helpers$curve(age) + power(age, 3))
  expect_as_lm(~ when(age > cutoff ~ 1))
  # Part of what it keeps would be no use to its compiled code.
  curve <- stats::splinefun(c(0, 30, 50, 99), c(0, 5, 6, 2))
  fit <- hushed(learn_plain(people[-(2:3)], covariates = ~ curve(age)))
  expect_refused(predict(fit, people), "argument", "does not keep")
  fit <- hushed(learn_plain(people[-(2:3)], covariates = ~ sapply(age, function(b) b^2)))
  expect_equal(colnames(edge_probs(fit)), c("a", "b"))
})

test_that("terms are computed before any row is left out", {
  gappy <- transform(people, a = replace(a, age > 60, NA), site = replace(site, 1:9, NA))
  expect_as_lm(~ scale(age) + addNA(site), gappy, na = "omit")
  formula <- ~ scale(age)[, 1] + seq_along(age) + c(NA, diff(age))
  fit <- hushed(learn_plain(gappy[-(2:3)], covariates = formula, na = "omit"))
  line <- stats::lm(stats::update(formula, cbind(a, b) ~ .), gappy)
  expect_equal(coef(fit, "covariates")[, ], coef(line))
})

test_that("missing values count in the terms, not in the columns", {
  gappy <- transform(people, age = replace(age, 1:9, NA))
  expect_as_lm(~ is.na(age) + ifelse(is.na(age), 0, age), gappy)
  expect_as_lm(~ cut(age, c(25, 40, 60)), gappy, na = "omit")
  fit <- hushed(learn_plain(used_by(~age, gappy), covariates = ~ poly(age, 2), na = "omit"))
  expect_equal(nobs(fit), 111)
  expect_refused(fitters[[1]](people[-(2:3)], ~ log(age - 30.5)), "data", "in log[(]age - 30.5[)]")
})

test_that("a covariate may come from the formula's environment, and new rows must then have it", {
  years <- people$age
  for (fitter in c(fitters, skewed)) {
    outside <- hushed(fitter(people[c("a", "b")], ~ log(years)))
    inside <- hushed(fitter(people[c("a", "b", "age")], ~ log(age)))
    expect_equal(predict(outside, data.frame(years = 30)), predict(inside, data.frame(age = 30)))
    expect_refused(predict(outside, people[c("a", "b")]), "names", "needs years")
    expect_refused(fitter(people, ~ log(yaers)), "names", "needs yaers")
  }
})

test_that("an empty cell has no coefficient, and no prediction", {
  data <- people[people$site != "z" | people$arm == 1, ]
  expect_as_lm(~ site * arm, data)
  expect_message(fit <- fitters[[1]](data[-1], ~ site * arm), "sitez:arm2 .* no coefficients")
  expect_refused(predict(fit, data.frame(site = "z", arm = "2")), "data", "not show: sitez:arm2")
})

test_that("a term that depends on other rows is fitted, and refused for new ones", {
  formulas <- c(
    ~ pmin(age, quantile(age, 0.9)), ~ I(age - mean(age)), ~ I(age > median(age)), ~ rank(age),
    ~ cut(age, quantile(age), labels = FALSE, include.lowest = TRUE), ~ cumsum(age),
    ~ ave(age, site), ~ as.numeric(factor(site))
  )
  for (formula in formulas) {
    for (fitter in c(fitters, skewed)) {
      fit <- hushed(fitter(used_by(formula, people), formula))
      expect_refused(predict(fit, people[5, ]), "argument", "all the rows")
    }
  }
})

test_that("groups share their terms, and may each lack one", {
  data <- transform(people[-2], age = age * as.integer(arm), dose = (arm == 2) * stats::runif(120))
  fit <- hushed(learn_plain(data, groups = "arm", covariates = ~ scale(age) + dose, iter = 50))
  data$age <- c(scale(data$age))
  for (arm in c("1", "2")) {
    line <- stats::lm(cbind(a, b) ~ age + dose, data[data$arm == arm, ])
    expect_equal(coef(fit[[arm]], "covariates")[, ], coef(line), ignore_attr = TRUE)
  }
  expect_output(print(fit), "dose .* no\\s+coefficients")
  # With missing cells the chain draws the coefficients, and one group has none to draw.
  data$a[c(1, 70)] <- NA
  fit <- hushed(learn_plain(data[-1], groups = "arm", covariates = ~dose, iter = 50))
  expect_equal(is.na(confint(fit[["1"]], type = "covariates")$lower), c(FALSE, TRUE, FALSE, TRUE))
  expect_false(anyNA(confint(fit[["2"]], type = "covariates")))
  expect_refused(predict(fit[["1"]], data.frame(dose = 1)), "data", "could not show: dose")
})

test_that("too many terms are refused before their matrix is made", {
  data <- data.frame(gaussian_rows(9000, diag(2)), f = gl(900, 10), g = gl(900, 1, 9000))
  local_binding("model_matrix", function(...) stop("made"))
  expect_refused(learn_plain(data, covariates = ~ f * g), "limit", "809,999 terms")
  expect_refused(fit_skew_normal(data, covariates = ~ f:g), "limit", "810,000 terms")
})

test_that("a formula may be long, but not explode", {
  data <- data.frame(gaussian_rows(700, diag(602)))
  fit <- fit_concentration(data, ~ X1 * X2, covariates = stats::reformulate(names(data)[-(1:2)]))
  expect_equal(dim(predict(fit, data[1:2, ])), c(2, 2))
  product <- stats::reformulate(paste(names(data)[3:30], collapse = " * "))
  expect_refused(learn_plain(data, covariates = product), "limit", "over 1,000 terms")
  expect_refused(learn_plain(data, covariates = ~ X3 + 2), "data", "covariates cannot")
})
