expect_completion <- function(completed, x, graph, margin = 1e-8) {
  free <- on_graph(graph)
  testthat::expect_equal(completed[free], x[free])
  testthat::expect_gt(min(eigen(stats::cov2cor(completed))$values), 0)
  testthat::expect_lt(max(0, abs(stats::cov2cor(solve(completed))[!free])), margin)
}

test_that("a PD-completion agrees on the graph and its inverse is zero elsewhere", {
  set.seed(1)
  for (i in 1:30) {
    size <- sample(1:14, 1)
    graph <- random_graph(size, runif(1, 0.1, 0.7))
    x <- random_covariance(size)
    expect_completion(pd_complete(replace(x, !on_graph(graph), NA), graph), x, graph)
  }
})

test_that("strong correlations and large components are completed", {
  for (case in list(list(cycle_graph(6), 0.9999), list(lattice_graph(10), 0.95))) {
    x <- decaying(case[[1]]$size, case[[2]])
    expect_completion(pd_complete(x, case[[1]]), x, case[[1]], 1e-6)
  }
})

test_that("a cycle has a completion exactly when its angles allow one", {
  # Barrett, Johnson and Tarazaga (1993): with correlations r, r, r, -r the limit is cos(pi / 4).
  frustrated <- function(r) {
    x <- diag(4) + r * as.matrix(cycle_graph(4))
    replace(x, cbind(c(1, 4), c(4, 1)), -r)
  }
  expect_completion(
    pd_complete(frustrated(0.707), cycle_graph(4)), frustrated(0.707), cycle_graph(4)
  )
  for (r in c(sqrt(0.5), 0.7072, 0.9, 1, 1.5)) {
    expect_refused(
      pd_complete(frustrated(r), cycle_graph(4)), "not_positive_definite", "completion"
    )
  }
  expect_refused(hiw(cycle_graph(4), D = frustrated(0.9)), "not_positive_definite", "`D`")
})

test_that("the error names the component that has no completion", {
  x <- diag(4) + 0.9 * rbind(c(0, 0, 0, 0), c(0, 0, 1, 1), c(0, 1, 0, -1), c(0, 1, -1, 0))
  expect_refused(pd_complete(x, ~ a * b + b * c * d), "not_positive_definite", "on b, c and d")
})

test_that("completions match by name and keep the order of the matrix", {
  S <- cov(virginica)
  graph <- ugraph(cycle_graph(4), colnames(S))
  order <- c(3, 1, 4, 2)
  expect_equal(pd_complete(S[order, order], graph), pd_complete(S, graph)[order, order])
  expect_refused(pd_complete(S, ~ a * b * c * d), "names", "Only in the graph: a, b, c and d")
  expect_refused(pd_complete(replace(S, 2, 5), graph), "asymmetric", "Sepal.Length--Sepal.Width")
})

test_that("the triangular completion reproduces Roverato's example 5", {
  set.seed(2)
  phi <- chol(random_covariance(4))
  expected <- replace(phi, cbind(1:2, 3:4), c(0, -phi[1, 2] * phi[1, 4] / phi[2, 2]))
  expect_equal(triangular_complete(phi, cycle_graph(4)), expected)
  expect_refused(triangular_complete(t(phi), cycle_graph(4)), "argument", "upper triangular")
})

test_that("the triangular completion recovers a Cholesky factor from its free entries", {
  set.seed(3)
  for (i in 1:10) {
    graph <- random_graph(9, 0.35)
    phi <- chol(solve(pd_complete(random_covariance(9), graph)))
    expect_equal(triangular_complete(replace(phi, !on_graph(graph), NA), graph), phi)
  }
})

test_that("the Isserlis matrix has Roverato's determinant, and a graph selects from it", {
  S <- cov(virginica)
  full <- isserlis(S)
  expect_equal(log(det(full)), 4 * log(2) + 5 * log(det(S)))
  expect_equal(
    full["Sepal.Length:Sepal.Width", "Petal.Length:Petal.Width"],
    S[1, 3] * S[2, 4] + S[1, 4] * S[2, 3]
  )
  part <- isserlis(S, cycle_graph(4))
  expect_equal(dim(part), c(8, 8))
  expect_equal(part, full[rownames(part), rownames(part)])
  expect_refused(isserlis(diag(400)), "limit", "GB")
})

test_that("the triangular completion is local to each prime component, and has its Jacobian", {
  set.seed(1)
  # Two squares on the edge 5--6, numbered along a perfect sequence.
  graph <- ugraph(cbind(c(1, 1, 2, 3, 3, 4, 5), c(2, 5, 6, 4, 5, 6, 6)))
  x <- chol(random_covariance(6))
  Phi <- triangular_complete(x, graph)
  for (set in prime_components(graph)$components) {
    expect_equal(Phi[set, set], triangular_complete(x[set, set], as.matrix(graph)[set, set]))
  }
  expect_equal(Phi[1:2, 3:4], matrix(0, 2, 2))
  entries <- free_entries(graph)
  precision <- function(free) crossprod(triangular_complete(replace(x, entries, free), graph))
  jacobian <- det(central_differences(function(free) precision(free)[entries], x[entries], 1e-6))
  later <- tabulate(graph$edges[, 1], 6)
  expect_equal(jacobian, 2^6 * prod(diag(x)^(later + 1)), tolerance = 1e-6)
})
