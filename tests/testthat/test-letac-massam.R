test_that("Letac and Massam's shapes give their density on a homogeneous graph", {
  set.seed(1)
  for (i in 1:8) {
    graph <- random_homogeneous(7)
    parts <- prime_components(graph)
    separators <- Filter(length, parts$separators)
    a <- runif(length(parts$components), 8, 10)
    b <- runif(length(separators), 0, 2)
    U <- random_sparse_matrix(graph)
    prior <- cov_wishart(graph, U, list(cliques = a, separators = b))
    gaps <- replicate(3, {
      Sigma <- random_sparse_matrix(graph) * tcrossprod(exp(rnorm(7)))
      K <- solve(Sigma)
      term <- function(set, shape) (shape + (length(set) + 1) / 2) * log(det(cbind(K[set, set])))
      dcovwishart(Sigma, prior, log = TRUE) + sum(K * U) / 2 -
        sum(unlist(Map(term, parts$components, a))) + sum(unlist(Map(term, separators, b)))
    })
    expect_equal(gaps, rep(gaps[1], 3))
  }
})

test_that("one shape for all sets makes each clique of the precision matrix Wishart", {
  set.seed(2)
  graph <- random_homogeneous(7)
  U <- random_sparse_matrix(graph)
  K <- mean(cov_wishart(graph, U, list(cliques = 6, separators = 6)), of = "precision")
  expect_equal(K[on_graph(graph)], 12 * solve(U)[on_graph(graph)])
})

test_that("on a path of four their density is no product of powers of D, and is refused", {
  L <- diag(4)
  L[cbind(2:4, 1:3)] <- c(0.5, -0.7, 1.2)
  D <- 1:4
  K <- solve(L %*% (D * t(L)))
  expect_equal(det(K[2:3, 2:3]), (1 / D[3] + L[4, 3]^2 / D[4]) / D[2])
  shapes <- list(cliques = 3, separators = 2)
  expect_refused(cov_wishart(path_graph(4), alpha = shapes), "not_homogeneous")
  expect_refused(cov_wishart(path_graph(3), alpha = shapes, order = 1:3), "not_homogeneous")
  expect_refused(cov_wishart(~ a * b, alpha = list(3, 2)), "argument", "`cliques` and")
  star <- function(...) cov_wishart(~ a * (b + c), alpha = list(...))
  expect_refused(star(cliques = 1:3, separators = 1), "argument", "alpha[$]cliques")
  expect_refused(star(cliques = 2, separators = 20), "argument", "negative for a")
})
