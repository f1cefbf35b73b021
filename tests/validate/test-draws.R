test_that("many draws pass the trace and clique tests on cycles, lattices and random graphs", {
  set.seed(1)
  graphs <- c(
    lapply(c(4, 8, 30), cycle_graph), lapply(c(3, 5, 10), lattice_graph),
    lapply(c(8, 12, 16, 20, 30), function(size) random_graph(size, 3.5 / size))
  )
  traces <- cliques <- numeric()
  for (graph in graphs) {
    for (method in c("auto", "gibbs")) {
      delta <- runif(1, 2.1, 8)
      D <- random_covariance(graph$size, 2 * graph$size)
      count <- if (graph$size > 30) 4000 else 40000
      K <- rgwishart(count, graph, delta, D, method)
      Sigma <- rhiw(4000, graph, delta, D, method)
      clique <- as.integer(igraph::largest_cliques(igraph::as.igraph(graph))[[1]])
      traces <- c(traces, trace_p_value(K, graph, delta, D))
      cliques <- c(cliques, clique_p_values(Sigma, clique, delta, D))
    }
  }
  expect_gt(ks.test(c(traces, cliques), "punif")$p.value, 0.001)
  cycle <- cycle_graph(8)
  completed <- completed_wishart(4000, as.matrix(cycle) == 1, 3, diag(8))
  expect_p_values(
    "G-Wishart draws: tr(KD) is chi-squared", traces, trace_p_value(completed, cycle, 3, diag(8)),
    "completed Wishart draws", level = 0.01
  )
  expect_p_values(
    "G-Wishart draws: a clique is inverse Wishart", cliques,
    clique_p_values(rhiw(4000, cycle, 3), 1:2, 3.5, diag(8)), "`delta` of 3.5 cut to 3",
    level = 0.01
  )
})
