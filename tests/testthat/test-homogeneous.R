test_that("the homogeneous graphs on up to five vertices have their known counts", {
  # Labelled trivially perfect graphs, counted by data-raw/reference-graph-counts.R.
  counts <- vapply(3:5, function(size) {
    model <- list(variables = letters[seq_len(size)], family = "covariance")
    codes <- seq_len(2^choose(size, 2)) - 1L
    sum(vapply(codes, function(code) is_homogeneous(decode_graph(code, model)), NA))
  }, 0)
  expect_equal(counts, c(8, 49, 402))
  expect_equal(exp(vapply(3:5, log_homogeneous_total, 0, log_odds = 0)), counts)
})

test_that("a Hasse diagram gives its graph back, and its order keeps the zeros of the inverse", {
  set.seed(1)
  for (i in 1:20) {
    graph <- random_homogeneous(sample(2:14, 1))
    diagram <- hasse_diagram(graph)
    rebuilt <- matrix(FALSE, graph$size, graph$size)
    for (node in seq_along(diagram$nodes)) {
      above <- node
      while (!is.na(above)) {
        rebuilt[diagram$nodes[[node]], diagram$nodes[[above]]] <- TRUE
        above <- diagram$parent[above]
      }
    }
    expect_equal(rebuilt | t(rebuilt), on_graph(graph))
    expect_false(any(table(diagram$parent) == 1))
    free <- on_graph(graph)[diagram$order, diagram$order]
    L <- (free & lower.tri(free)) * runif(length(free)) + diag(graph$size)
    expect_true(all(solve(L)[!free] == 0))
  }
})

test_that("a graph that is not homogeneous shows four vertices at fault", {
  expect_refused(hasse_diagram(~ a * b + b * c + c * d + e), "not_homogeneous", "a, b, c and d")
  expect_false(is_homogeneous(cycle_graph(4)))
})

test_that("diagrams and covariance graphs print and plot", {
  diagram <- hasse_diagram(~ e * (c * (a + b) + d * f) + g)
  expect_output(print(diagram), "7 vertices in 6 nodes.*\n  e\n.*d, f")
  expect_equal(nrow(plotted(plot(diagram))), 6)
  expect_equal(nrow(plotted(plot(hasse_diagram(~a)))), 1)
  expect_output(print(cov_wishart(~ a * b)$graph), "Covariance graph.*a<->b")
  expect_equal(nrow(plotted(plot(path_graph(4), model = "covariance"))), 4)
})

test_that("the equivalent DAG has the graph's edges, and its regressions have the graph's zeros", {
  set.seed(1)
  for (i in 1:10) {
    graph <- random_homogeneous(8)
    if (i %% 2 == 0) graph <- ugraph(graph, sample(letters, 8))
    dag <- igraph::as.igraph(hasse_diagram(graph), type = "dag")
    ids <- vertex_ids(graph)
    arrows <- igraph::as_adjacency_matrix(dag, sparse = FALSE)[ids, ids]
    expect_true(igraph::is_dag(dag))
    expect_equal(arrows + t(arrows), as.matrix(graph), ignore_attr = TRUE)
    Sigma <- crossprod(solve(diag(8) - arrows * runif(64, 0.5, 1)))
    expect_equal(abs(Sigma) > 1e-10, on_graph(graph), ignore_attr = TRUE)
  }
  diagram <- hasse_diagram(~ a * b * (c + d))
  expect_setequal(
    apply(igraph::as_edgelist(igraph::as.igraph(diagram)), 1, paste, collapse = " > "),
    c("a, b > c", "a, b > d")
  )
  expect_equal(nrow(plotted(plot(diagram, type = "dag"))), 4)
  expect_refused(plot(diagram, type = "moral"), "argument", "`type`")
})
