test_that("measurements give their centred scatter, whatever their type", {
  expected <- unname(46 * cov(swiss))
  shifted <- transform(swiss, Fertility = Fertility + 1e7)
  for (data in list(swiss, as.matrix(swiss), unname(as.matrix(swiss)), shifted, ts(swiss))) {
    expect_equal(scatter_matrix(read_sample(data)), expected)
  }
})

test_that("covariances may be one triangle, a data frame, or rounded unevenly", {
  S <- cov(swiss)
  expect_equal(cov_data(replace(S, upper.tri(S), NA), 47), cov_data(S, 47))
  expect_equal(cov_data(as.data.frame(S), 47), cov_data(S, 47))
  expect_true(isSymmetric(cov_data(replace(S, 2, S[2] + 0.01), 47)$S))
  expect_equal(read_sample(cov_data(S, 47, divisor = 47, df = 45))[c("df", "scatter")], list(
    df = 45, scatter = unname(47 * S)
  ))
  expect_output(print(cov_data(S, 47)), "6 variables from 47 observations")
})

test_that("bad data get an error that names the cause and the columns", {
  with_column <- function(values) learn_graph(cbind(trees, extra = values), na = "fail")
  expect_refused(with_column(0.1), "data", "constant columns: extra")
  expect_refused(with_column(NA), "data", "wholly missing columns: extra")
  expect_refused(with_column(c(NA, 1:30)), "data", "missing values in: extra.*30 complete rows")
  expect_refused(with_column(c(Inf, 1:30)), "data", "infinite values in: extra")
  expect_refused(with_column(1e200 * (1:31)), "data", "too large")
  expect_refused(with_column(paste0(1:31, ",5")), "data", "extra [(]\"1,5\".*`dec`")
  expect_refused(learn_graph(iris), "data", "more than two levels: Species")
  expect_refused(learn_graph(cbind(a = 1:3, a = c(2, 1, 7))), "names", "duplicate names: a")
  expect_refused(learn_graph(trees[1, ]), "data", "1 row")
  expect_refused(learn_graph(trees[1]), "data", "1 variable")
  expect_refused(learn_graph(cor(swiss)), "data", "cov_data")
  expect_refused(learn_graph(1:10), "argument", "data frame")
})

test_that("bad covariances are refused", {
  indefinite <- matrix(c(1, 0.9, 0.9, 0.9, 1, -0.9, 0.9, -0.9, 1), 3)
  expect_refused(cov_data(indefinite, 50), "not_positive_definite", "1, 2 and 3")
  expect_refused(cov_data(replace(cor(swiss), 2, 0.9), 47), "asymmetric", "Fertility--Agriculture")
  expect_refused(cov_data(cor(swiss)), "argument", "`n`")
  expect_refused(cov_data(cor(swiss), 2.5), "argument", "`n`")
  expect_refused(cov_data(swiss, 47), "argument", "square")
})
