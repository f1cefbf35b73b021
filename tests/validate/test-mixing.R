# Default runs on real data. Their twins keep 30 sweeps, with no warm-up.

expect_runs_agree <- function(label, data) {
  gap <- function(fits) edge_probs(fits[[1]]) - edge_probs(fits[[2]])
  found <- conditions_of(fits <- lapply(1:2, function(seed) with_seed(seed, learn_graph(data))))
  # Real data may be doubtful, but the runs must not be.
  testthat::expect_length(found, 0)
  conditions_of(
    short <- lapply(1:2, function(seed) with_seed(seed, quick_chain(data, iter = 30, warmup = 0)))
  )
  expect_gaps(
    paste0("Two default runs, worst edge: ", label), gap(fits), gap(short), "30 sweeps", 0.05
  )
  invisible(fits[[1]])
}

test_that("two default runs agree on small, strongly correlated data", {
  expect_runs_agree("`mtcars`", mtcars)
  expect_runs_agree("`USJudgeRatings`", USJudgeRatings)
  expect_runs_agree("`ais`", Filter(is.numeric, package_data("ais", "sn")))
})

test_that("two default runs agree on a column with five values among 300 rows", {
  set.seed(1)
  data <- data.frame(gaussian_rows(300, decaying(12)), rare = c(rnorm(5), rep(NA, 295)))
  expect_runs_agree("a nearly empty column", data)
})

test_that("two default runs agree on all rows of the bfi items", {
  items <- package_data("bfi", "psych")[1:25]
  expect_runs_agree("`bfi`, as numbers", items)
  fit <- expect_runs_agree("`bfi`, as ordered factors", data.frame(lapply(items, ordered)))
  expect_equal(nobs(fit), 2800)
})

test_that("two default runs agree on 100 genes from 60 people", {
  expect_runs_agree("`geneExpression`", package_data("geneExpression", "BDgraph"))
})
