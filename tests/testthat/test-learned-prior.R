weak <- with_seed(1, weak_network(12))
weak_rows <- with_seed(2, data.frame(gaussian_rows(600, solve(weak))))
weak_fit <- with_seed(3, learn_graph(weak_rows, iter = 1000))

typical_effect <- function(K) sqrt(mean(K[upper.tri(K) & K != 0]^2))
brier <- function(fit, truth) sum((edge_probs(fit) - (truth != 0))[upper.tri(truth)]^2)

test_that("the size and the signs of effects are learned, and pay", {
  expect_within(c(weak_fit$effect_size), typical_effect(weak), 0.04)
  expect_gt(attr(weak_fit$effect_size, "mixture")[1, "agreeing"], 0.8)
  expect_match(printout(weak_fit), paste0("effect size ", weak_fit$effect_size, " .learned."))
  expect_lt(brier(weak_fit, weak), 0.8 * brier(brief_fit(weak_rows, delta = 3), weak))
  set.seed(4)
  expect_gt(brief_fit(on_path(300, 12))$effect_size, 0.4)
})

test_that("what is learned depends on no seed, and hardly on order, units or direction", {
  set.seed(5)
  expect_identical(brief_fit(weak_rows, iter = 10, threads = 1)$effect_size, weak_fit$effect_size)
  units <- 10^(1:12 - 6) * sample(c(-1, 1), 12, TRUE)
  other <- learn_graph(data.frame(t(t(weak_rows) * units))[sample(12)], iter = 1000)
  expect_within(c(other$effect_size), c(weak_fit$effect_size), 0.015)
  expect_within(edge_probs(other)[names(weak_rows), names(weak_rows)], edge_probs(weak_fit), 0.04)
})

test_that("a fit's effect size gives its prior again, and a plain number the Wishart prior", {
  set.seed(6)
  again <- learn_graph(weak_rows, effect_size = weak_fit$effect_size, iter = 1000)
  expect_identical(again$effect_size, weak_fit$effect_size)
  expect_within(edge_probs(again), edge_probs(weak_fit), 0.025)
  expect_no_match(printout(again), "learned")
  plain <- brief_fit(weak_rows, effect_size = 0.2)
  expect_identical(plain$effect_size, 0.2)
  expect_match(printout(plain), "effect size 0.2, so delta = 24")
  damaged <- structure(0.2, mixture = -attr(weak_fit$effect_size, "mixture"))
  expect_refused(learn_graph(weak_rows, effect_size = damaged), "argument", "mixture")
})

test_that("nothing is learned where `delta` or `D` is given, or the data are ignored", {
  for (given in list(list(delta = 3), list(D = "variances"), list(prior_only = TRUE))) {
    fit <- do.call(brief_fit, c(list(weak_rows, iter = 20), given))
    expect_identical(fit$effect_size, 0.5)
    expect_no_match(printout(fit), "learned")
  }
  expect_equal(brief_fit(weak_rows, iter = 20, delta = 15)$effect_size, 0.25)
})

test_that("without edges to learn from, the answer is the textbook's", {
  rows <- with_seed(7, gaussian_rows(200, diag(12)))
  expect_identical(
    with_seed(1, edge_probs(brief_fit(rows))), with_seed(1, edge_probs(brief_fit(rows, delta = 3)))
  )
})

test_that("every model and method learns a small size from small effects alone", {
  set.seed(8)
  size_of <- function(x, ...) c(brief_fit(x, ..., iter = 20)$effect_size)
  K <- diag(6) - 0.12 * is_next(6)
  small <- gaussian_rows(3000, solve(K))
  large <- on_path(3000, 6, 0.7)
  settings <- list(
    list(), list(method = "mcmc"), list("covariance"), list("covariance", graphs = "homogeneous"),
    list("skew_normal")
  )
  for (setting in settings) {
    expect_within(do.call(size_of, c(list(small), setting)), 0.13, 0.04)
    expect_gt(do.call(size_of, c(list(large), setting)), 0.4)
  }
  listed <- learn_graph(small)
  expect_match(printout(listed), "learned.*enumeration")
  given <- learn_graph(small, effect_size = listed$effect_size)
  expect_within(edge_probs(given), edge_probs(listed), 0.003)
})

test_that("groups learn one prior together", {
  set.seed(9)
  fit <- brief_fit(grouped_rows(c(300, 500), rep(list(solve(weak)), 2)), groups = "group")
  expect_identical(fit$a$effect_size, fit$b$effect_size)
  expect_identical(fit$effect_size, fit$a$effect_size)
  expect_within(c(fit$a$effect_size), typical_effect(weak), 0.04)
  expect_match(printout(fit), "Prior: effect size .* .learned.")
})

test_that("the size of temporal slopes is learned", {
  set.seed(10)
  size_for <- function(cross) {
    slopes <- diag(0.3, 6) + cross * is_next(6) * ifelse(upper.tri(diag(6)), 1, -1)
    x <- gaussian_rows(2000, diag(6))
    for (t in 2:2000) x[t, ] <- x[t, ] + x[t - 1, ] %*% slopes
    fit <- brief_fit(x, lags = 1, iter = 20)
    expect_match(printout(fit), "size of temporal slopes 0")
    attr(fit$effect_size, "temporal")
  }
  expect_within(size_for(0.1), 0.15, 0.05)
  expect_within(size_for(0.4), 0.4, 0.06)
})

test_that("a small effect size leaves the prior on skewness as it was", {
  set.seed(11)
  shapes <- function(...) {
    fit <- brief_fit(trees, "skew_normal", prior_only = TRUE, ..., iter = 3000)
    alpha <- abs(posterior::as_draws_matrix(fit, "alpha"))
    c(mean(fit$skewed), stats::median(alpha[alpha > 0]))
  }
  expect_within(shapes(effect_size = 0.15), shapes(delta = 3), 0.05)
})

test_that("a checkpoint holds what was learned, and a resumed run learns nothing", {
  path <- withr::local_tempfile()
  first <- with_seed(1, brief_fit(weak_rows, iter = 50, checkpoint = path))
  refused <- function(data, ...) {
    expect_refused(brief_fit(data, iter = 50, checkpoint = path, ...), "checkpoint", "with other")
  }
  refused(weak_rows, effect_size = c(first$effect_size))
  refused(weak_rows, delta = 3)
  refused(weak_rows[-1])
  local_binding("learn_effects", function(...) stop("learned again"))
  expect_identical(with_seed(2, brief_fit(weak_rows, iter = 50, checkpoint = path)), first)
})

test_that("the sensitivity is about the learned size", {
  set.seed(12)
  small <- learn_graph(gaussian_rows(3000, solve(diag(5) - 0.12 * is_next(5))))
  for (fit in list(weak_fit, small)) {
    moves <- hushed(prior_sensitivity(fit))
    sizes <- unique(attr(moves, "priors")$effect_size)
    expect_within(sizes / c(fit$effect_size), c(1, 2 / 3, 3 / 2), 0.05)
    expect_gt(max(moves$highest - moves$lowest), 0.1)
  }
  textbook <- attr(hushed(prior_sensitivity(weak_fit, delta = 3)), "probabilities")[, 2]
  expect_within(textbook, as.data.frame(learn_graph(weak_rows, delta = 3))$probability, 0.04)
  same <- attr(hushed(prior_sensitivity(weak_fit, scale = 1)), "probabilities")
  expect_within(same[, 2], same[, 1], 0.04)
})

test_that("few rows do not fill the graph", {
  set.seed(13)
  rows <- on_path(6, 60)
  for (given in list(list(), list(delta = 3), list("covariance"))) {
    fit <- do.call(brief_fit, c(list(rows, iter = 100), given))
    expect_lt(sum(edge_probs(fit) > 0.5) / 2, 30)
  }
  expect_match(printout(fit), "beta-Bernoulli.1, 690.")
})

test_that("the edges of a hub or of a sum are not shrunk together", {
  set.seed(14)
  hub <- stats::rnorm(300)
  fit <- brief_fit(cbind(hub, 0.8 * hub + 0.6 * gaussian_rows(300, diag(19)), deparse.level = 0))
  expect_lte(sum(edge_probs(fit)[-1, -1] > 0.5) / 2, 3)
  # The hub's precision is 1 + 19 (0.8 / 0.6)^2.
  expect_within(node_strength(fit)$estimate[1], 19 / sqrt(19 + (0.6 / 0.8)^2), 0.25)
  parts <- gaussian_rows(100, diag(7))
  fit <- brief_fit(cbind(parts, rowSums(parts) + stats::rnorm(100, 0, 0.5)), iter = 3000)
  expect_within(mean(coef(fit)[8, 1:7]), 2 / sqrt(5), 0.06)
})
