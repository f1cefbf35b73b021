cars <- transform(mtcars[c("mpg", "disp", "hp", "qsec", "wt", "cyl")], cyl = factor(cyl))
regression <- stats::lm(cbind(mpg, disp, hp, qsec) ~ log(wt) + cyl, cars)
scatter <- crossprod(residuals(regression))
adjusted <- function(...) hushed(learn_plain(cars, ..., covariates = ~ log(wt) + cyl))
new_cars <- data.frame(wt = c(2, 5), cyl = c("4", "8"), hp = c(100, 200))

test_that("the posterior is that of the residual scatter on n - rank degrees of freedom", {
  residual <- cov_data(scatter, n = 32, divisor = 1, df = 28)
  for (model in c("concentration", "covariance")) {
    expect_equal(edge_probs(adjusted(model)), edge_probs(hushed(learn_plain(residual, model))))
  }
  chain <- function(fit) with_seed(1, edge_probs(fit("covariance", graphs = "all", iter = 200)))
  expect_equal(chain(adjusted), chain(function(...) hushed(learn_plain(residual, ...))))
  expect_equal(nobs(adjusted()), 32)
})

test_that("subjects are a factor among the covariates, in any order and with any means", {
  set.seed(1)
  data <- data.frame(gaussian_rows(90, decaying(4)), id = sample(letters[1:9], 90, TRUE))
  data$age <- stats::rnorm(90)
  expected <- learn_plain(data, covariates = ~ id + age)
  data[1:4] <- data[1:4] + 1e6 * match(data$id, letters)
  fit <- expect_silent(learn_plain(data[90:1, ], subject = "id", covariates = ~age))
  expect_equal(edge_probs(fit), edge_probs(expected), tolerance = 1e-6)
  expect_equal(
    coef(fit, "covariates")["age", ], coef(expected, "covariates")["age", ], tolerance = 1e-6
  )
  expect_equal(rownames(coef(fit, "covariates")), "age")
  expect_output(print(fit), "9 subjects")
  line <- stats::lm(X1 ~ id + age, data)
  expect_equal(c(predict(fit, data[1:5, 5:6], vars = "X1")), unname(fitted(line)[1:5]))
})

test_that("thousands of subjects with two rows get no false warning, and the network within", {
  set.seed(2)
  id <- rep(1:3000, each = 2)
  within <- gaussian_rows(6000, decaying(4))
  data <- data.frame(within + 3 * stats::rnorm(3000)[id], id)
  fit <- expect_silent(learn_plain(data, subject = "id"))
  expect_equal(unname(edge_probs(fit) > 0.5), abs(outer(1:4, 1:4, `-`)) == 1)
})

test_that("on the complete graph the coefficients have their t distribution", {
  set.seed(3)
  fit <- adjusted(edge_prior = 1, delta = 4, D = diag(c(9, 900, 400, 1)))
  expect_equal(coef(fit, "covariates")[, ], coef(regression))
  scales <- outer(
    diag(solve(crossprod(stats::model.matrix(regression)))), diag(scatter) + diag(fit$spec$prior$D)
  )
  table <- confint(fit, type = "covariates", level = 0.9)
  expect_equal(table$term, rep(rownames(coef(regression)), 4))
  expect_within((table$upper - table$estimate) / sqrt(c(scales) / 32), stats::qt(0.95, 32), 0.02)
  expect_equal(confint(fit, "hp", type = "covariates")$variable, rep("hp", 4))
})

test_that("predictions and simulations take the covariates from newdata", {
  set.seed(4)
  fit <- adjusted(edge_prior = 1, delta = 4, D = diag(1e-6, 4))
  line <- stats::lm(mpg ~ log(wt) + cyl + hp, cars)
  expect_within(predict(fit, new_cars, vars = "mpg"), predict(line, new_cars), 0.05)
  alone <- predict(fit, new_cars[1:2], level = 0.9)
  expect_equal(alone$estimate, predict(regression, new_cars))
  line <- stats::lm(mpg ~ log(wt) + cyl, cars)
  leverages <- predict(line, new_cars, se.fit = TRUE, scale = 1)$se.fit^2
  expected <- sqrt(outer(1 + leverages, diag(scatter)) / 30)
  expect_within(alone$sd / expected, 1, 0.02)
  simulated <- simplify2array(lapply(simulate(fit, 2000, newdata = new_cars), as.matrix))
  expect_within((apply(simulated, 1:2, mean) - alone$estimate) / expected, 0, 0.1)
  expect_within(apply(simulated, 1:2, stats::sd) / expected, 1, 0.07)
  expect_equal(dim(simulate(fit)[[1]]), c(32, 4))
  expect_refused(simulate(fit, n = 5), "argument", "`newdata`")
  expect_refused(predict(fit, new_cars[-1]), "names", "needs wt")
  expect_refused(predict(fit, transform(new_cars, cyl = "5")), "data", "new level")
  expect_refused(predict(fit, transform(new_cars, wt = NA)), "data", "missing values in: wt")
  expect_message(predict(fit, cbind(new_cars[1:2], HP = 1)), "none of the fit's variables")
  expect_refused(simulate(learn_plain(trees), newdata = trees), "argument", "no covariates")
})

test_that("with missing values, the coefficients are those of the factored likelihood", {
  set.seed(5)
  x <- stats::rnorm(3000)
  data <- data.frame(gaussian_rows(3000, decaying(2, 0.8)) + outer(x, c(1, -2)) + 10, x)
  data$X2[data$X1 > 10.3] <- NA
  fit <- brief_fit(data, covariates = ~x)
  first <- coef(stats::lm(X1 ~ x, data))
  second <- coef(stats::lm(X2 ~ x + X1, data))
  expect_within(coef(fit, "covariates"), cbind(first, second[1:2] + second[3] * first), 0.01)
  filled <- cbind(imputations(fit, 1)[[1]], x)
  expect_within(coef(stats::lm(X2 ~ x + X1, filled)), second, c(0.5, 0.06, 0.06))
})

test_that("a binary column's coefficients and predictions are those of a probit regression", {
  set.seed(6)
  x <- stats::rnorm(1500)
  latent <- gaussian_rows(1500, decaying(2)) + outer(x, c(0.8, 1))
  data <- data.frame(yes = latent[, 1] > 0.5, y = latent[, 2], x)
  fit <- brief_fit(data, covariates = ~x)
  probit <- function(formula) stats::glm(formula, stats::binomial("probit"), data)
  expect_within(coef(fit, "covariates")[, "yes"], coef(probit(yes ~ x)), 0.04)
  new <- data.frame(x = c(-1, 0, 1), y = c(0, 1, 0))
  expect_within(
    predict(fit, new)[, "yes=TRUE"], predict(probit(yes ~ x + y), new, "response"), 0.02
  )
  expect_within(mean(simulate(fit)[[1]]$yes), mean(data$yes), 0.05)
})

test_that("a level that always gives one answer leaves the other's probability right", {
  set.seed(10)
  data <- data.frame(a = stats::rnorm(200), yes = c(logical(100), 1:100 %% 2 == 0), g = gl(2, 100))
  fit <- brief_fit(data, covariates = ~g, iter = 1000)
  expect_within(predict(fit, data.frame(g = c("1", "2")), "yes")[, 2], c(0, 0.5), 0.04)
  expect_true("worst_coefficient" %in% fit$run$diagnostics$quantity)
})

test_that("new covariates that would mean something else are refused", {
  data <- cbind(trees[-2], day = as.Date("2020-01-01") + trees$Height, age = trees$Height)
  fit <- hushed(learn_plain(data[-4], covariates = ~day))
  expect_refused(predict(fit, data.frame(day = Sys.time())), "data", "another class")
  expect_refused(predict(fit, data[0, ]), "data", "no rows")
  by_age <- function(formula) hushed(fit_concentration(data[-3], cbind(1, 2), covariates = formula))
  expect_refused(predict(by_age(~ I(age - mean(age))), data), "argument", "all the rows")
  expect_equal(predict(by_age(~ scale(age)), data[1, ]), predict(by_age(~age), data[1, ]))
  expect_refused(predict(by_age(~age), data.frame(age = "40")), "data", "character")
})

test_that("a subject who always gives the top answer does not drive a ranked chain away", {
  set.seed(7)
  id <- rep(1:150, each = 6)
  latent <- gaussian_rows(900, decaying(3)) + 1.5 * gaussian_rows(150, decaying(3, -0.7))[id, ]
  fit <- brief_fit(data.frame(likert_codes(latent), id), subject = "id", margins = "rank")
  expect_within(coef(fit, "correlation"), decaying(3), 0.13)
})

test_that("a skew-normal posterior has the coefficients of the maximum-likelihood fit", {
  set.seed(8)
  x <- stats::rexp(500)
  data <- data.frame(resn(500, 0, decaying(2), c(4, 0)) + outer(x, c(1, -1)), x)
  fit <- brief_fit(data, "skew_normal", covariates = ~x, iter = 1500)
  best <- fit_skew_normal(data, covariates = ~x)
  expect_within(coef(fit, "covariates")[2, ], best$coefficients[2, ], 0.01)
  expect_equal(c(coef(fit, "xi")), coef(fit, "covariates")[1, ])
  new <- data.frame(x = c(0, 3), X2 = c(1, -3))
  expect_within(predict(fit, new), predict(best, new), 0.06)
  expect_within(colMeans(simulate(fit)[[1]]), colMeans(data[1:2]), 0.2)
})

test_that("a subject's mean is as doubtful as its few values leave it", {
  set.seed(9)
  id <- rep(1:30, each = 12)
  data <- data.frame(gaussian_rows(360, diag(2)) + 5 * stats::rnorm(30)[id], id)
  data$X1[c(2:12, 13:24)] <- NA
  fit <- brief_fit(data, subject = "id", iter = 2000)
  expect_warning(
    sds <- predict(fit, data.frame(id = 1:3), "X1", 0.9)$sd,
    class = "wishgraph_warning_undetermined"
  )
  expect_within(sds[1] / sds[3], sqrt(2 / (1 + 1 / 12)), 0.15)
  expect_true(is.na(sds[2]))
  expect_warning(filled <- imputations(fit, 1)[[1]], class = "wishgraph_warning_undetermined")
  expect_equal(which(is.na(filled$X1)), 13:24)
  expect_refused(predict(fit, data.frame(id = 31)), "data", "does not know: 31")
  # With lags the means have a distribution, which the other variable pins down here.
  filled <- imputations(brief_fit(data, subject = "id", lags = 1), 16)
  expect_within(mean(vapply(filled, function(x) mean(x$X1[13:24]), 0)), mean(data$X2[13:24]), 1.5)
})

test_that("maximum-likelihood fits adjust as lm() does", {
  fit <- hushed(fit_concentration(cars, complete_graph(4), covariates = ~ log(wt) + cyl))
  expect_equal(fit$Sigma, scatter / 32)
  expect_equal(coef(fit, "covariates"), coef(regression))
  expect_equal(confint(fit, type = "covariates"), confint(regression))
  expect_equal(
    confint(fit, "hp:cyl6", type = "covariates"), confint(regression)["hp:cyl6", , drop = FALSE]
  )
  density <- mvtnorm::dmvnorm(residuals(regression), sigma = scatter / 32, log = TRUE)
  expect_equal(as.double(logLik(fit)), sum(density))
  expect_equal(attr(logLik(fit), "df"), 16 + 10)
  line <- stats::lm(mpg ~ log(wt) + cyl + hp, cars)
  expect_equal(predict(fit, new_cars, "mpg")[, 1], predict(line, new_cars))
  simulated <- simulate(fit, seed = 1, newdata = new_cars[rep(2, 4000), ])[[1]]
  expect_within(
    (colMeans(simulated) - predict(regression, new_cars)[2, ]) / sqrt(diag(fit$Sigma)), 0, 0.06
  )
  expect_output(print(fit), "Adjusted for log\\(wt\\) and cyl")
  expect_refused(coef(fit, "cov"), "argument", "covariance.*covariates")

  residual <- cov_data(scatter, n = 32, divisor = 1)
  sparse <- hushed(fit_covariance(cars, path_graph(4), covariates = ~ log(wt) + cyl))
  expect_equal(sparse$Sigma, fit_covariance(residual, path_graph(4))$Sigma)
  chosen <- hushed(select_graph(cars, covariates = ~ log(wt) + cyl))
  expect_equal(chosen$graph, select_graph(residual)$graph)
  expect_equal(chosen$search$value, stats::BIC(chosen))

  plain <- hushed(fit_concentration(cars[1:4], complete_graph(4)))
  expect_equal(anova(plain, fit)$Df, c(NA, 12))
  expect_equal(anova(chosen, fit)$Df[2], 6 - nrow(chosen$graph$edges))
})

test_that("a fit keeps no workspace, and still knows its formula's constants", {
  fit_inside <- function() {
    bulk <- numeric(1e6)
    degree <- 2
    squash <- base::asinh
    learn_plain(trees, covariates = ~ poly(squash(Height), degree), iter = length(bulk) / 1e5)
  }
  stored <- serialize(fit_inside(), NULL)
  expect_lt(length(stored), 1e5)
  line <- stats::lm(Volume ~ poly(asinh(Height), 2), trees)
  new <- data.frame(Height = 70)
  expect_equal(c(predict(unserialize(stored), new, "Volume")), unname(predict(line, new)))
})

test_that("bad covariates and subjects are refused by name", {
  refused <- function(data, kind, pattern, ...) {
    expect_refused(learn_plain(data, ...), kind, pattern)
  }
  refused(cars, "names", "`covariates` needs age", covariates = ~ age + cyl)
  refused(cars, "argument", "one-sided", covariates = "cyl")
  refused(cars, "data", "collinear terms: I\\(2 \\* wt\\)", covariates = ~ cyl + wt + I(2 * wt))
  refused(cars[cars$cyl == 4, ], "data", "cyl is constant", covariates = ~cyl)
  refused(transform(cars, twice = 2 * wt), "data", "determine: twice", covariates = ~ cyl + wt)
  refused(cars, "data", "`covariates`.*`subject`.*groups")
  refused(transform(cars, cyl = as.character(cyl)), "data", "`covariates`")
  refused(cov_data(scatter, 32), "data", "`covariates` needs the rows", covariates = ~wt)
  refused(cbind(cars, name = rownames(cars)), "data", "at most 30", covariates = ~ name + cyl)
  gappy <- replace(cars, cbind(c(3, 9), 5), NA)
  refused(gappy, "data", "missing values in wt, in rows 3 and 9", covariates = ~ wt + cyl)
  expect_message(fit <- learn_plain(gappy, covariates = ~ wt + cyl, na = "omit"), "used 30 of 32")
  expect_equal(edge_probs(fit), edge_probs(learn_plain(cars[-c(3, 9), ], covariates = ~ wt + cyl)))
  refused(
    transform(cars, hp = ifelse(cyl == 6, NA, hp)), "data", "observed rows.*: hp", covariates = ~cyl
  )

  visits <- cbind(cars[1:4], id = rep(1:8, each = 4), height = rep(8:1, each = 4))
  blank <- transform(visits[-6], id = replace(letters[id], 1:2, ""))
  refused(blank, "data", "missing values in id, in rows 1 and 2", subject = "id")
  refused(visits, "names", "`subject` needs who", subject = "who")
  refused(visits, "argument", "name of one column", subject = visits$id)
  refused(visits[-(2:4), -6], "data", "1 subject of 8 has only one row: id = 1", subject = "id")
  refused(
    visits, "data", "constant within every subject.*height", subject = "id", covariates = ~height
  )
  refused(visits, "data", "determine: height", subject = "id")
  visits[2:4, 1:4] <- NA
  expect_message(learn_plain(visits[-6], subject = "id"), "3 wholly empty and 1 with too few")
  expect_refused(coef(learn_plain(trees), "covariates"), "argument", "no covariates")
})

test_that("mixtures that are not supported are refused by name", {
  refused <- function(pattern, ...) {
    expect_refused(hushed(learn_plain(diary_rows[-5], ...)), "argument", pattern)
  }
  refused("`subject` and `lags` cannot be combined", "skew_normal", subject = "id", lags = 1)
  refused("`tails = \"t\"` cannot be combined", "skew_normal", tails = "t")
  refused("`covariates` cannot", "covariance", graphs = "all", margins = "rank", covariates = ~age)
  refused("`prior_only`", lags = 1, prior_only = TRUE)
  expect_refused(learn_plain(trees, method = "enumerate", tails = "t"), "argument", "Enumeration")
  expect_refused(hushed(learn_plain(wide_rows, lags = 31)), "limit", "variables times lags")
})
