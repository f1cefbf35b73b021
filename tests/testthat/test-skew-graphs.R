test_that("every pattern gives its graph, and they number what (15) says", {
  graph <- ugraph(~ a * b * c + c * d)
  found <- skew_patterns(graph)
  expect_equal(found$count, 4 + 4 * 2 + 8)
  expect_length(unique(found$patterns), found$count)
  for (pattern in found$patterns) {
    d <- esn(
      0, solve(diag(4) + 0.2 * as.matrix(pattern$precision)),
      as.double(graph$names %in% pattern$alpha)
    )
    expect_identical(ugraph(d), graph)
  }
  expect_length(skew_patterns(complete_graph(12), most = 5)$patterns, 5)
  expect_refused(skew_patterns(complete_graph(40)), "limit")
  expect_output(print(found), "20 patterns")
})

test_that("selection completes the hidden variable's neighbours", {
  set.seed(1)
  for (i in 1:10) {
    graph <- random_graph(7, 0.3)
    d <- esn_from_gaussian(0, solve(random_sparse_matrix(graph)))
    expect_identical(ugraph(d), selection_graph(graph, 1))
  }
})

test_that("the paper's marked path has one clique, and none once vertex 5 is Gaussian", {
  marked <- marked_graph(path_graph(5), gaussian = 1:2)
  expect_true(marked$admissible)
  expect_equal(marked[c("alpha_zero", "alpha_nonzero", "cliques")], list(
    alpha_zero = 1, alpha_nonzero = 2, cliques = list(2:3)
  ))
  expect_output(print(marked), "L(2,3) L(1|2) L(4|3) L(5|4)", fixed = TRUE)
  refused <- marked_graph(path_graph(5), gaussian = c(1, 2, 5))
  expect_false(refused$admissible)
  expect_match(refused$reasons, "lacks 2--5.*corollary 2")
  expect_match(
    marked_graph(path_graph(5), 2:4)$reasons, "1 and 5 are separated.*proposition 6", all = FALSE
  )
  for (x in list(marked, refused)) expect_equal(nrow(plotted(plot(x))), 5)
})

test_that("the marks of a real distribution are admissible, and leave its clique", {
  K <- diag(5) - 0.4 * as.matrix(path_graph(5))
  Omega <- solve(K)
  eta <- c(0, -Omega[2, 3], Omega[2, 2], 0, 0)
  d <- esn(0, Omega, 3 * eta * sqrt(diag(Omega)))
  gaussian <- which(abs(alpha_to_delta(d$alpha, Omega)) < 1e-12)
  expect_equal(marked_graph(ugraph(d), gaussian)$cliques, list(which(d$alpha != 0)))
})

test_that("the factors multiply to the density, and all but the first are Gaussian", {
  set.seed(2)
  for (i in 1:15) {
    graph <- random_graph(8, 0.35)
    cliques <- maximal_cliques(graph)
    clique <- cliques[[sample.int(length(cliques), 1)]]
    d <- esn(0, solve(random_sparse_matrix(graph)), replace(numeric(8), clique, 2), -1)
    x <- rnorm(8)
    factors <- skew_factorisation(graph, clique)
    on <- function(set, d) if (length(set) == 0) 0 else desn(x[set], marginal(d, set), log = TRUE)
    normal <- esn(0, d$Omega, 0)
    rest <- vapply(
      factors[-1], function(f) on(c(f$variables, f$given), normal) - on(f$given, normal), 0
    )
    expect_equal(on(clique, d) + sum(rest), desn(x, d, log = TRUE))
  }
  expect_refused(skew_factorisation(path_graph(3), c(1, 3)), "graph", "lacks 1--3")
})

test_that("Figure 1(b) has both factorisations, whose parameters vary independently", {
  path <- path_graph(5)
  from_end <- skew_factorisation(path, 4:5, gaussian = 1:4)
  from_middle <- skew_factorisation(path, 2:3, gaussian = 1:4)
  expect_equal(format(from_end), "L(4,5) L(3|4) L(2|3) L(1|2)")
  expect_equal(format(from_middle), "L(2,3) L(1|2) L(4|3) L(5|4)")
  expect_output(print(from_middle), "Only L(5|4) is not", fixed = TRUE)
  expect_output(print(marked_graph(path, 1:4)), format(from_middle), fixed = TRUE)

  # Any Gaussian path, and any skew-normal regression of 5 on 4, make a distribution with the marks.
  set.seed(3)
  for (i in 1:5) {
    Sigma <- solve(random_sparse_matrix(path_graph(4)))
    slope <- rnorm(1)
    error <- random_esn(1)
    Omega <- rbind(cbind(Sigma, 0), c(numeric(4), error$Omega))
    A <- replace(diag(5), cbind(5, 4), slope)
    d <- affine(esn(c(numeric(4), error$xi), Omega, c(numeric(4), error$alpha), error$tau), A)
    expect_identical(ugraph(d), path)
    expect_equal(which(abs(alpha_to_delta(d$alpha, d$Omega)) > 1e-10), 5)
    x <- rnorm(5)
    on <- function(set, d) if (length(set) == 0) 0 else desn(x[set], marginal(d, set), log = TRUE)
    gaussian <- function(factors, d) {
      sum(vapply(factors, function(f) on(unlist(f), d) - on(f$given, d), 0))
    }
    normal <- esn(0, Sigma, 0)
    last <- desn(x[5] - slope * x[4], error, log = TRUE)
    expect_equal(gaussian(from_middle[-4], normal) + last, on(1:5, d))
    expect_equal(gaussian(from_end[-1], normal) + on(4:5, d), on(1:5, d))
  }
  expect_refused(skew_factorisation(path, 4:5, gaussian = 1:2), "inadmissible", "from \\{2, 3\\}")
  expect_refused(skew_factorisation(path, 4:5, gaussian = 2:4), "inadmissible", "proposition 6")
})

test_that("margins can be skewed where alpha is zero, and need not be adjacent", {
  d <- esn(0, decaying(3), c(0, 4, 0))
  expect_identical(ugraph(d), path_graph(3))
  expect_gt(min(vapply(1:3, function(j) cumulants(marginal(d, j), 3), 0)), 0.02)
})
