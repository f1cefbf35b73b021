test_that("f sees the matrices of each draw, for every kind of fit", {
  types <- c(
    graph = "edge", precision = "precision", covariance = "covariance",
    partial_correlation = "partial_correlation"
  )
  for (fit in varied_fits()) {
    found <- map_draws(fit, function(draw) unlist(draw))
    expected <- lapply(types, function(type) matrix_draws(fit, type))
    if (is_shrunk_by_margins("covariance", upgraded(fit)$spec)) {
      expected$covariance[] <- t(apply(expected$precision, 1, solve))
    }
    expect_equal(c(found), unlist(expected, use.names = FALSE))
    expect_equal(posterior::nchains(found), upgraded(fit)$run$chains)
  }
  map_draws(varied_fits()$enumerated, function(draw) {
    expect_identical(lapply(draw, dimnames), lapply(types, function(x) rep(list(names(trees)), 2)))
    expect_equal(unname(draw$precision %*% draw$covariance), diag(3))
    1
  })
})

test_that("the weights of the exact correction are applied", {
  set.seed(1)
  fit <- quick_chain(swiss[1:4], iter = 2000)
  fit$draws$log_weights <- 0.7 * fit$draws$edge_counts
  edges <- map_draws(fit, function(draw) c(edges = sum(draw$graph) / 2))
  expected <- weighted.mean(fit$draws$edge_counts, exp(fit$draws$log_weights))
  expect_gt(expected - mean(fit$draws$edge_counts), 0.2)
  expect_within(mean(edges), expected, 0.01)
})

test_that("chunks keep the draws in order", {
  fit <- varied_fits()$edge_by_edge
  expected <- map_draws(fit, function(draw) diag(draw$covariance))
  local_binding("mapped_chunk_numbers", 5 * 13^2)
  expect_identical(map_draws(fit, function(draw) diag(draw$covariance)), expected)
})

test_that("values are named, with the group last", {
  fit <- varied_fits()$enumerated
  names_from <- function(...) posterior::variables(map_draws(...))
  expect_equal(names_from(fit, function(draw) TRUE), "value")
  expect_equal(names_from(fit, function(draw, n) seq_len(n), n = 2), c("value[1]", "value[2]"))
  expect_equal(names_from(fit, function(draw) draw$graph)[2], "value[Height,Girth]")
  groups <- run_kinds()$groups_edge_by_edge()
  f <- function(draw) c(edges = sum(draw$graph), "k[1]" = draw$precision[1, 1])
  expect_equal(names_from(groups, f), c("edges[1]", "k[1,1]", "edges[2]", "k[1,2]"))
  expect_equal(c(map_draws(groups, f)[, , 3:4]), c(map_draws(groups[[2]], f)))
})

test_that("a function that returns something else is refused by name", {
  fit <- varied_fits()$exact
  expect_refused(map_draws(fit), "argument", "`f` is missing")
  expect_refused(map_draws(fit, "sum"), "argument", "`f`")
  expect_refused(map_draws(fit, function(draw) draw), "argument", "numbers or logicals")
  expect_refused(map_draws(fit, function(draw) NULL), "argument", "NULL")
  expect_refused(map_draws(fit, function(draw) which(draw$graph == 1)), "argument", "every draw")
  expect_refused(map_draws(fit, function(draw) c(a = 1, a = 2)), "names", "number 2")
  expect_error(map_draws(fit, function(draw) stop("its own")), "its own")
  local_binding("max_result_size", 1000)
  expect_refused(map_draws(fit, function(draw) draw$graph), "limit", "Return fewer")
})
