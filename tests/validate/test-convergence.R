test_that("all of the bfi items converge with default settings", {
  skip_if_not_installed("psych")
  set.seed(2)
  items <- data.frame(lapply(psych::bfi[1:25], ordered))
  expect_no_warning(fit <- learn_graph(items))
  expect_equal(nobs(fit), 2800)
  worst <- function(fit) {
    c(max(fit$diagnostics$rhat), min(fit$diagnostics$ess), max(as.data.frame(fit)$mcse))
  }
  expect_told_apart(
    "The `bfi` items by default: R-hat, effective size, error of an edge (limits 1.05, 100, 0.05)",
    worst(fit), worst(quick_chain(items, iter = 50, warmup = 0)), "50 sweeps without a warm-up",
    function(x) x[1] < 1.05 && x[2] > 100 && x[3] < 0.05,
    function(x) sprintf("%.3f, %.0f, %.2f", x[1], x[2], x[3])
  )
})
