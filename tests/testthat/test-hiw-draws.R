test_that("draws pass the trace and clique tests, with general D and fractional delta", {
  set.seed(1)
  squares_on_a_triangle <- rbind(cycle_graph(4)$edges, cycle_graph(5)$edges + 2, c(1, 8), c(2, 8))
  graphs <- list(
    cycle_graph(8), lattice_graph(4), random_graph(12, 0.3), chordal_cover(random_graph(9, 0.3)),
    ugraph(squares_on_a_triangle), ugraph(rbind(wheel_graph()$edges, wheel_graph()$edges + 2)[-9, ])
  )
  p_values <- numeric()
  for (graph in graphs) {
    for (method in c("exact", "gibbs")) {
      D <- random_covariance(graph$size)
      K <- rgwishart(2000, graph, 2.6, D, method)
      expect_equal(attr(K, "method"), if (is_decomposable(graph)) "exact" else method)
      expect_true(all(matrix(K, ncol = 2000)[!on_graph(graph), ] == 0))
      expect_identical(K[, , 1], t(K[, , 1]))
      Sigma <- rhiw(1000, graph, 2.6, D, method)
      cliques <- lapply(igraph::max_cliques(igraph::as.igraph(graph)), as.integer)
      p_values <- c(p_values, trace_p_value(K, graph, 2.6, D), unlist(lapply(
        cliques[c(1, length(cliques))], clique_p_values,
        covariances = Sigma, delta = 2.6, D = D
      )))
    }
  }
  expect_gt(min(p_values), 0.01 / length(p_values))
})

test_that("the trace has its variance on the 8-cycle, in one call or in many", {
  set.seed(2)
  traces <- colSums(matrix(rgwishart(40000, cycle_graph(8)), 64)[diag(8) == 1, ])
  expect_within(c(mean(traces), var(traces)), c(40, 80), c(0.2, 2.5))
  graph <- lattice_graph(4)
  single <- replicate(1500, rgwishart(1, graph, 0.7)[, , 1])
  expect_gt(trace_p_value(single, graph, 0.7, diag(16)), 0.001)
})

test_that("a complete graph gives the Wishart distribution", {
  set.seed(3)
  D <- random_covariance(3)
  ours <- rgwishart(4000, complete_graph(3), 4, D)
  theirs <- rWishart(4000, 6, solve(D))
  for (cell in c(1, 2, 6)) expect_gt(
    ks.test(matrix(ours, 9)[cell, ], matrix(theirs, 9)[cell, ])$p.value, 0.001
  )
})

test_that("the chain takes over where rejection is too slow, and says so", {
  set.seed(4)
  graph <- lattice_graph(10)
  K <- rgwishart(400, graph)
  expect_equal(attr(K, "method"), "gibbs")
  expect_gte(attr(K, "thin"), 1)
  expect_gt(trace_p_value(K, graph, 3, diag(100)), 0.001)
  expect_equal(attr(rgwishart(2, graph, method = "exact"), "method"), "exact")
  expect_refused(rgwishart(1, lattice_graph(20), method = "exact"), "hopeless", "\"auto\"")
})

test_that("thinning grows with the correlations, so that draws stay nearly independent", {
  set.seed(5)
  K <- rgwishart(2000, cycle_graph(6), 20, decaying(6, 0.98), "gibbs")
  expect_lt(max(apply(matrix(K, 36)[diag(6) == 1, ], 1, function(x) cor(x[-1], x[-2000]))), 0.15)
})

test_that("a seed fixes the draws whatever the threads, and names are kept", {
  prior <- hiw(ugraph(lattice_graph(4), letters[1:16]))
  for (method in c("exact", "gibbs")) {
    run <- function(threads) simulate(prior, 500, seed = 1, method = method, threads = threads)
    expect_identical(run(1), run(2))
  }
  Sigma <- simulate(prior, 2, seed = 1)
  expect_equal(dimnames(Sigma), list(letters[1:16], letters[1:16], NULL))
  expect_equal(solve(Sigma[, , 2]), with_seed(1, rgwishart(2, prior))[, , 2])
})

test_that("impossible requests are refused at once", {
  expect_refused(rgwishart(1e6, cycle_graph(1000)), "limit", "GB")
  expect_refused(rgwishart(-1, ~a), "argument", "`n`")
  expect_refused(rhiw(1, ~ a * b, D = matrix(1:4, 2)), "asymmetric")
  expect_refused(rhiw(1, ~ a * b, D = matrix(c(1, 2, 2, 1), 2)), "not_positive_definite", "a and b")
})

test_that("the chain survives a delta so small that draws are singular to rounding", {
  set.seed(6)
  K <- rgwishart(1000, lattice_graph(6), 0.6, method = "gibbs")
  expect_gt(trace_p_value(K, lattice_graph(6), 0.6, diag(36)), 0.001)
})
