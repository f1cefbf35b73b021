default_scale <- function(data, margins = "auto") {
  diag(read_prior_scale(NULL, sample_of(data, margins))$D)
}

false_edges <- function(fit) {
  size <- length(fit$spec$variables)
  sum(edge_probs(fit)[abs(outer(1:size, 1:size, "-")) > 1] > 0.5) / 2
}

test_that("the default is the variance, capped at five times the residual variance", {
  set.seed(1)
  x <- cbind(gaussian_rows(5000, decaying(5, 0.97)), rnorm(5000)) %*% diag(10^(-2:3))
  residuals <- vapply(1:6, function(j) sigma(lm(x[, j] ~ x[, -j]))^2, 0)
  expected <- pmin(apply(x, 2, var), 5 * residuals)
  expect_within(default_scale(x) / expected, 1, 0.005)
  expect_within(default_scale(replace(x, sample(30000, 3000), NA)) / expected, 1, 0.1)
})

test_that("nothing changes until R^2 passes 0.8, and the variances remain a choice", {
  for (data in list(swiss, virginica, exam_marks())) {
    expect_equal(default_scale(data), unname(diag(cov(data))))
  }
  run <- function(D) with_seed(1, edge_probs(learn_plain(trees, D = D)))
  expect_equal(run("variances"), run(diag(diag(cov(trees)))))
  expect_output(print(learn_plain(trees)), "capped at 5 times the residual.*Girth and\\s+Volume")
  expect_output(print(learn_plain(trees, D = "variances")), "D = sample variances;")
  expect_refused(learn_plain(trees, D = "identity"), "argument", "\"variances\"")
})

test_that("the default ignores units and column order, and is the same from covariances", {
  set.seed(2)
  for (n in c(8, 15, 60)) {
    x <- gaussian_rows(n, decaying(12, 0.99))
    expect_equal(default_scale(cov_data(cov(x), n)), default_scale(x))
    order <- sample(12)
    units <- 10^runif(12, -9, 9)
    for (data in list(x, replace(x, sample(12 * n, n), NA))) {
      moved <- default_scale(t(t(data + 5) * units)[, order])
      expect_within(moved / (default_scale(data) * units^2)[order], 1, 1e-5)
    }
  }
})

test_that("with fewer rows than columns, the cap follows real dependence and not luck", {
  set.seed(3)
  for (n in c(3, 5, 10, 30, 101, 102)) {
    noise <- matrix(rnorm(100 * n), n)
    expect_gt(mean(default_scale(noise) / apply(noise, 2, var) > 0.99), 0.97)
  }
  # An inner variable of the path has the residual variance (1 - rho^2) / (1 + rho^2).
  ratios <- default_scale(gaussian_rows(30, decaying(100, 0.98))) / (5 * 0.0396 / 1.9604)
  expect_within(log(median(ratios)), 0.3, 0.5)
})

test_that("a nearly empty column, or a copy, does not shrink the scale of others", {
  set.seed(4)
  items <- likert_codes(matrix(rnorm(900), 300))
  rare <- replace(rep(NA, 300), 1:5, items[1:5, 1])
  expect_equal(default_scale(unname(cbind(items, rare)))[1:3], apply(items, 2, var))
  copied <- unname(as.matrix(swiss)[, c(1:6, 1)])
  expect_equal(default_scale(I(copied)), apply(copied, 2, var))
})

test_that("one missing cell barely moves the scale of rounded data", {
  x <- with_seed(4, round(3 * gaussian_rows(50, decaying(8, 0.99))))
  expect_within(default_scale(replace(x, 1, NA)) / default_scale(x), 1, 0.25)
})

test_that("a ranked column keeps no scale, and still caps the columns that it explains", {
  set.seed(5)
  x <- gaussian_rows(300, decaying(2, 0.99))
  mixed <- data.frame(a = ordered(round(x[, 1], 1)), b = x[, 2])
  expect_within(default_scale(mixed), c(1, 5 * (1 - 0.99^2)), c(1e-12, 0.05))
  expect_equal(default_scale(x, "rank"), c(1, 1))
})

test_that("a path of strongly correlated variables is not taken for the complete graph", {
  set.seed(6)
  counts <- sapply(rep(c(0.95, 0.97, 0.99), 15), function(rho) {
    x <- gaussian_rows(50, decaying(8, rho))
    sets <- list(x, replace(x, sample(400, 40), NA))
    vapply(sets, function(data) false_edges(quick_chain(data, iter = 200)), 0)
  })
  expect_lte(mean(counts[1, ]), 1.5)
  expect_lte(mean(counts[2, ]), 2)
  x <- gaussian_rows(50, decaying(8, 0.97))
  expect_equal(false_edges(quick_chain(x, D = "variances", iter = 200)), 21)
  wide <- gaussian_rows(25, decaying(40, 0.97))
  expect_lte(false_edges(quick_chain(wide, iter = 100, correction = "none")), 6)
})

test_that("a warning says when the graphs miss what a regression finds", {
  set.seed(7)
  parts <- matrix(rnorm(150), 30)
  data <- cbind(parts, parts %*% (1:5) + rnorm(30, sd = 0.05))
  found <- conditions_of(learn_plain(I(data), edge_prior = 1e-6, iter = 100))
  expect_match(found[["unexplained"]], "nearly determine.*V6.*variances")
})
