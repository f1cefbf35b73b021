clean <- with_seed(1, edge_probs(learn_graph(swiss[1:4])))
probabilities_of <- function(data, ...) with_seed(1, edge_probs(learn_graph(data, ...)))

test_that("tibbles, data.tables and integer columns give the clean result", {
  expect_equal(probabilities_of(transform(swiss[1:4], Fertility = round(10 * Fertility))), clean)
  expect_equal(probabilities_of(data.frame(lapply(round(10 * swiss[1:4]), as.integer))), clean)
  expect_equal(probabilities_of(as.table(as.matrix(swiss[1:4]))), clean)
  skip_if_not_installed("tibble")
  skip_if_not_installed("data.table")
  expect_equal(probabilities_of(tibble::as_tibble(swiss[1:4])), clean)
  expect_equal(probabilities_of(data.table::as.data.table(swiss[1:4])), clean)
})

test_that("labelled columns are numbers, and codes declared missing are missing", {
  skip_if_not_installed("haven")
  data <- swiss[1:4]
  data$Education <- haven::labelled(data$Education, c(few = 1L), label = "Schooling")
  path <- withr::local_tempfile(fileext = ".dta")
  haven::write_dta(data, path)
  expect_equal(probabilities_of(haven::read_dta(path)), clean)
  data$Education <- haven::labelled_spss(replace(swiss$Education, 3, 99), na_values = 99)
  expect_refused(learn_graph(data, na = "fail"), "data", "missing values in: Education")
})

test_that("names with spaces or accents are kept, and matched", {
  names <- c("birth rate", "agricultur\u00e9", "\u00fcbung 1", "2 + 2")
  data <- setNames(swiss[1:4], names)
  expect_equal(probabilities_of(data), `dimnames<-`(clean, list(names, names)))
  fit <- fit_concentration(data, rbind(names[1:2], names[3:4]))
  expect_equal(coef(fit, "covariance")[names[3], names[4]], cov(data)[3, 4] * 46 / 47)
  data[1, 2] <- NA
  expect_named(imputations(quick_chain(data, iter = 20), 1)[[1]], names)
})

test_that("columns, graphs and edge priors are matched by name, in any order", {
  data <- setNames(trees, c("V1", "V2", "V10"))
  prior <- matrix(c(0, 0.1, 0.5, 0.1, 0, 0.9, 0.5, 0.9, 0), 3, dimnames = rep(list(names(data)), 2))
  expected <- probabilities_of(data, edge_prior = prior)
  expect_equal(probabilities_of(data[3:1], edge_prior = prior), expected[3:1, 3:1])
  expect_equal(probabilities_of(data, edge_prior = prior[c(2, 3, 1), c(2, 3, 1)]), expected)
  expect_equal(
    logLik(fit_concentration(data[3:1], ~ V1 * V2 + V2 * V10)),
    logLik(fit_concentration(data, ~ V10 * V2 + V2 * V1))
  )
})

test_that("a huge scale or shift changes nothing, with or without missing values", {
  distorted <- function(x) transform(x, Fertility = 1e9 * Fertility, Education = Education + 1e7)
  expect_equal(probabilities_of(distorted(swiss[1:4])), clean)
  gappy <- replace(swiss, cbind(1:6, 1:6), NA)
  expect_equal(
    seeded_probabilities(distorted(gappy), iter = 50), seeded_probabilities(gappy, iter = 50),
    tolerance = 1e-5
  )
})

test_that("wholly empty rows are announced, and change nothing", {
  data <- rbind(swiss[1:4], NA, NA)
  expect_message(result <- probabilities_of(data), "47 of 49 rows, leaving out 2 wholly empty")
  expect_equal(result, clean)
})

test_that("10 rows of 120 variables give a finite, sparse posterior", {
  set.seed(1)
  data <- matrix(rnorm(1200), 10)
  data[, 2] <- data[, 1] + rnorm(10, sd = 0.05)
  fit <- quick_chain(data, edge_prior = 0.01, iter = 100)
  expect_true(all(is.finite(coef(fit))))
  expect_gt(edge_probs(fit)[1, 2], 0.9)
  expect_lt(mean(edge_probs(fit)), 0.03)
})

test_that("text, misspelt arguments and oversized requests are refused", {
  expect_refused(learn_graph(cbind(trees, id = paste0("t", 1:31))), "data", "not numeric: id")
  expect_refused(learn_graph(cbind(trees, x = c("n/a", 1:30))), "data", "x.*\"n/a\".*na.strings")
  expect_refused(learn_graph(read.csv(text = "a;b\n1;2\n3;5\n4;4")), "data", "1;2.*`sep`")
  expect_refused(learn_graph(trees, itre = 10), "argument", "itre")
  expect_refused(learn_graph(cov(swiss)), "data", "cov_data")
  expect_refused(learn_graph(USJudgeRatings, method = "enumerate"), "limit", "12")
  expect_refused(rgwishart(1e6, path_graph(1000)), "limit", "GB")
  expect_refused(learn_graph(matrix(rnorm(3 * 25001), 3)), "limit", "25,000")
})
