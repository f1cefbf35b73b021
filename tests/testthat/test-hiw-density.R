test_that("one variable has the gamma and inverse gamma densities", {
  x <- array(c(0.3, 1, 4), c(1, 1, 3))
  expect_equal(dgwishart(x, ~a, 3.5, 2), dgamma(c(x), 1.75, rate = 1))
  expect_equal(dhiw(x, ~a, 3.5, 2), dgamma(1 / c(x), 1.75, rate = 1) / c(x)^2)
})

test_that("on a decomposable graph the density is cliques over separators", {
  log_inverse_wishart <- function(S, D, delta) {
    p <- nrow(S)
    nu <- delta + p - 1
    nu / 2 * log(det(D / 2)) - p * (p - 1) / 4 * log(pi) - sum(lgamma((nu + 1 - 1:p) / 2)) -
      (delta + 2 * p) / 2 * log(det(S)) - sum(diag(solve(S, D))) / 2
  }
  set.seed(1)
  S <- random_covariance(4)
  D <- random_covariance(4)
  on <- function(set) log_inverse_wishart(S[set, set], D[set, set], 4.5)
  expect_equal(
    dhiw(S, ~ a * b * c + b * c * d, 4.5, D, log = TRUE), on(1:3) + on(2:4) - on(2:3)
  )
})

test_that("the two densities differ by the Jacobian, found numerically", {
  set.seed(2)
  graph <- ugraph(rbind(cycle_graph(4)$edges, c(4, 5)))
  prior <- hiw(graph, 5, random_covariance(5))
  K <- solve(pd_complete(random_covariance(5, 30), graph)) * on_graph(graph)
  free <- which(on_graph(graph) & upper.tri(K, diag = TRUE))
  jacobian <- vapply(free, function(cell) {
    step <- replace(0 * K, cell, 1e-6)
    step <- pmax(step, t(step))
    (solve(K + step) - solve(K - step))[free] / 2e-6
  }, numeric(length(free)))
  expect_equal(
    dgwishart(K, prior, log = TRUE) - dhiw(solve(K), prior, log = TRUE), log(abs(det(jacobian))),
    tolerance = 1e-6
  )
})

test_that("prior times likelihood over posterior is the evidence", {
  prior <- hiw(cycle_graph(4), D = diag(4))
  Sigma <- pd_complete(cov(virginica), cycle_graph(4))
  log_likelihood <- -49 / 2 * (log(det(2 * pi * Sigma)) + sum(diag(solve(Sigma, cov(virginica)))))
  expect_equal(
    dhiw(Sigma, prior, log = TRUE) + log_likelihood -
      dhiw(Sigma, update(prior, virginica), log = TRUE),
    log_evidence(prior, virginica)$estimate
  )
})

test_that("the density is zero outside its support, and reports a sampled constant's error", {
  graph <- cycle_graph(4)
  indefinite <- diag(4) + 2 * as.matrix(graph)
  expect_equal(dgwishart(decaying(4), graph), 0)
  expect_equal(dgwishart(indefinite, graph, log = TRUE), -Inf)
  expect_equal(dhiw(indefinite, graph), 0)
  expect_equal(dhiw(-diag(4), graph), 0)
  expect_within(attr(dgwishart(diag(6), cycle_graph(6)), "se"), 0.0051, 0.005)
  expect_refused(dhiw(diag(4), hiw(graph), delta = 5), "argument", "its own")
})
