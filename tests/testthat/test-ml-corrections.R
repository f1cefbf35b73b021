test_that("on normal covariances, the tests are the exact ones of regression", {
  x <- attitude[1:12, 1:4]
  data <- cov_data(cov(x), 12)
  full <- fit_concentration(data, complete_graph(4))
  exact <- coef(summary(lm(rating ~ ., x)))[-1, 4]
  expect_equal(summary(full)$edges$p_value[1:3], exact, ignore_attr = TRUE)
  reduced <- fit_concentration(data, ~ (rating + learning) * complaints * privileges)
  expect_within(anova(reduced)[["Pr(>Chi)"]], exact[3], 0.002)
  expect_within(anova(reduced, full)[2, "Pr(>Chi)"], exact[3], 0.002)
  apart <- fit_concentration(data, ~ rating + complaints * privileges * learning)
  overall <- anova(lm(rating ~ 1, x), lm(rating ~ ., x))[2, "Pr(>F)"]
  expect_within(anova(apart)[["Pr(>Chi)"]] / overall, 1, 0.1)
  expect_equal(anova(apart)$Deviance, deviance(apart))
  outright <- summary(fit_covariance(data, complete_graph(4)))$edges
  expect_equal(outright$p_value[1], cor.test(x$rating, x$complaints)$p.value, tolerance = 1e-5)
  marginal <- fit_covariance(data, ~ (rating + learning) * complaints * privileges)
  expect_within(anova(marginal)[["Pr(>Chi)"]], cor.test(x$rating, x$learning)$p.value, 0.002)
})

test_that("a hub gets its own allowance, in either model", {
  star <- ugraph(cbind(1, 2:12))
  set.seed(6)
  rates <- rowMeans(replicate(150, {
    noise <- matrix(rnorm(24 * 12), 24)
    hub <- confint(fit_concentration(I(cbind(noise[, 1], noise[, 1] + noise[, -1])), star), 1)
    fits <- lapply(list(matrix(0, 12, 12), star), fit_covariance, data = I(noise))
    c(
      hub[1] > 12 | hub[2] < 12, do.call(anova, fits)[2, "Pr(>Chi)"] < 0.05,
      mean(summary(fits[[2]])$edges$p_value < 0.05)
    )
  }))
  expect_lte(max(rates), 0.09)
})

test_that("a variance's interval allows for its own column's tails", {
  set.seed(7)
  x <- cbind(stats::rt(5000, 10), rnorm(5000), rnorm(5000))
  errors <- sqrt(diag(vcov(hushed(fit_covariance(x, matrix(0, 3, 3))))))
  expect_within(errors / apply(x^2, 2, stats::sd) * sqrt(5000), 1, 0.05)
})

test_that("tests and intervals hold their levels with few rows and long tails", {
  for (model in c("concentration", "covariance")) {
    set.seed(1)
    rates <- rowMeans(replicate(150, judged_fit(model, 10, 20, 8)))
    expect_lte(max(rates[1:3]), 0.1)
    expect_gte(min(rates[4:5]), 0.91)
    plain <- rowMeans(replicate(40, judged_fit(model, 10, 20, 8, correct = FALSE)))
    expect_gt(plain[["graph"]], 0.4)
  }
})

test_that("variances grow by the kurtosis of t rows, and by the design effect", {
  set.seed(2)
  x <- on_path(20000, 4)
  ratio <- function(data, ...) {
    variance <- function(...) generics::tidy(hushed(fit_concentration(data, path_graph(4), ...)))
    mean(variance(...)$std.error^2 / variance(correct = FALSE)$std.error^2)
  }
  skip_if_not_installed("generics")
  expect_within(ratio(x / sqrt(rchisq(20000, 12))), 10 / 8, 0.06)
  expect_within(ratio(autoregressive(x, 0.5)), 1.25 / 0.75, 0.15)
  expect_within(ratio(x, design_effect = 3), 3, 0.05)
  expect_match(printout(fit_covariance(autoregressive(x, 0.5), path_graph(4))), "Effective rows")
  expect_refused(ratio(x, correct = FALSE, design_effect = 2), "argument", "no use")
})

test_that("the default search holds as the variables grow, and is BIC for a few", {
  set.seed(3)
  found <- as.matrix(ugraph(select_graph(on_path(200, 100)))) == 1
  expect_lte(sum(found & !is_next(100)) / 2, 3)
  expect_true(all(found[is_next(100)]))
  marks <- exam_marks()
  by_bic <- select_graph(marks, criterion = "bic")
  expect_equal(ugraph(select_graph(marks)), ugraph(by_bic))
})

test_that("a search is not misled by dependent rows, long tails, a wild row or the margins", {
  set.seed(4)
  tables <- list(
    autoregressive(on_path(1100), 0.9), on_path(500) / sqrt(rchisq(500, 5)),
    replace(on_path(200), cbind(40, c(2, 5, 9)), 10), ordinary_tables$skewed_columns()$data,
    ordinary_tables$floors_and_ceilings()$data
  )
  false_edges <- function(data, ...) {
    sum(as.matrix(ugraph(hushed(select_graph(data, ...)))) == 1 & !is_next(10)) / 2
  }
  # The default criterion lets luck add about one edge to each.
  expect_lte(mean(vapply(tables, false_edges, 0)), 1.5)
  for (data in tables) expect_gte(false_edges(data, correct = FALSE), 4)
})

test_that("skewness is penalised only where it has no finite maximum", {
  set.seed(5)
  y <- cbind(a = abs(rnorm(40)), b = rnorm(40), c = rnorm(40))
  expect_message(fit <- fit_skew_normal(y), "no finite max", class = "wishgraph_message_penalty")
  expect_equal(coef(fit), coef(fit_skew_normal(y, penalty = TRUE)))
  expect_match(printout(fit), "Penalised fit.*penalised estimates")
  expect_false(anyNA(summary(fit)$edges$p_value))
  expect_lt(max(abs(hushed(select_graph(y, "skew_normal"))$distribution$alpha)), 100)
  mild <- resn(500, 0, diag(2), c(2, 0))
  expect_equal(coef(fit_skew_normal(mild)), coef(fit_skew_normal(mild, penalty = FALSE)))
})

test_that("prediction from covariances needs their means, and from correlations their units", {
  graph <- complete_graph(3)
  new <- trees[1:2, 1:2]
  for (fit_to in list(learn_graph, function(data) fit_concentration(data, graph))) {
    expect_refused(predict(fit_to(cov_data(cor(trees), 31)), 0 * new), "uncentred", "correlation")
    expect_refused(predict(fit_to(cov_data(cov(trees), 31)), new), "uncentred", "`cov_data.S, n, m")
    with_means <- fit_to(cov_data(cov(trees), 31, means = rev(colMeans(trees))))
    expect_within(c(predict(with_means, new)), predict(lm(Volume ~ ., trees), new), 1)
    expect_within(c(predict(fit_to(cov_data(cor(trees), 31, means = 0)), 0 * new)), 0, 1e-8)
  }
  expect_refused(cov_data(cov(trees), 31, means = NA), "argument", "`means`")
  expect_error(cov_data(cov(trees), 31, means = 1:2), class = "wishgraph_error")
})
