test_that("many draws pass the trace and clique tests on cycles, lattices and random graphs", {
  set.seed(1)
  graphs <- c(
    lapply(c(4, 8, 30), cycle_graph), lapply(c(3, 5, 10), lattice_graph),
    lapply(c(8, 12, 16, 20, 30), function(size) random_graph(size, 3.5 / size))
  )
  p_values <- numeric()
  for (graph in graphs) {
    for (method in c("auto", "gibbs")) {
      delta <- runif(1, 2.1, 8)
      D <- random_covariance(graph$size, 2 * graph$size)
      count <- if (graph$size > 30) 4000 else 40000
      K <- rgwishart(count, graph, delta, D, method)
      Sigma <- rhiw(4000, graph, delta, D, method)
      clique <- as.integer(igraph::largest_cliques(igraph::as.igraph(graph))[[1]])
      p_values <- c(
        p_values, trace_p_value(K, graph, delta, D), clique_p_values(Sigma, clique, delta, D)
      )
    }
  }
  report("%d tests; least p-value %.4f", length(p_values), min(p_values))
  expect_gt(min(p_values), 0.01 / length(p_values))
  expect_gt(ks.test(p_values, "punif")$p.value, 0.001)
})

test_that("the trace test catches draws made by completing a Wishart matrix", {
  set.seed(2)
  graph <- cycle_graph(8)
  completed <- apply(
    rWishart(4000, 10, diag(8)), 3, function(K) solve(pd_complete(solve(K), graph))
  )
  expect_lt(trace_p_value(array(completed, c(8, 8, 4000)), graph, 3, diag(8)), 1e-6)
})
