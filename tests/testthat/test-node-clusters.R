test_that("on a fixed matrix the clusters are igraph's", {
  K <- three_cliques()
  network <- igraph::graph_from_adjacency_matrix(
    abs(diag(12) - cov2cor(K)), "undirected",
    weighted = TRUE
  )
  expected <- c(igraph::membership(igraph::cluster_walktrap(network)))
  found <- node_clusters(certain_fit(K))
  expect_equal(found$together, 1 * outer(expected, expected, "=="))
  expect_equal(found$membership, setNames(rep(1:3, each = 4), letters[1:12]))
  expect_equal(found$counts, data.frame(clusters = 3L, probability = 1, mcse = 0))
})

test_that("the probabilities count the communities of each draw, for every kind of fit", {
  for (fit in varied_fits()) {
    products <- matrix_draws(fit, "correlation") * matrix_draws(fit, "partial_correlation")
    shared <- apply(products > 0.3^2, 1, function(is_strong) {
      parts <- igraph::components(igraph::graph_from_adjacency_matrix(1 * is_strong, "upper"))
      outer(parts$membership, parts$membership, "==")
    })
    found <- node_clusters(fit, draws = 1e6, method = function(graph) {
      weak <- which(igraph::E(graph)$weight < 0.3)
      igraph::components(igraph::delete_edges(graph, weak))$membership
    })
    expect_equal(c(found$together), rowMeans(shared))
    expect_equal(sum(found$counts$probability), 1)
  }
})

test_that("the five traits of bfi are found", {
  skip_if_not_installed("psych")
  set.seed(1)
  items <- na.omit(psych::bfi[1:25])[sample(25)]
  found <- node_clusters(hushed(learn_graph(items, iter = 300)))
  traits <- substr(names(items), 1, 1)
  expect_equal(outer(found$membership, found$membership, "=="), outer(traits, traits, "=="),
    ignore_attr = TRUE
  )
  expect_output(print(found), "5 clusters among 25 variables")
})

test_that("noise has no clusters, and a call neither uses nor moves the user's seed", {
  set.seed(2)
  fit <- quick_chain(matrix(rnorm(300 * 10), 300), iter = 200)
  before <- .Random.seed
  found <- node_clusters(fit)
  expect_identical(.Random.seed, before)
  expect_identical(with_seed(9, node_clusters(fit)), found)
  expect_equal(unname(found$membership), 1:10)
  expect_output(print(found), "0 clusters.*Alone: V1")
  expect_equal(plotted(plot(found)), found$together)
})

test_that("clusters serve as sets of nodes, and groups each get theirs", {
  fit <- certain_fit(three_cliques())
  clusters <- node_clusters(fit)
  expect_identical(node_centrality(fit, clusters), node_centrality(fit, rep(1:3, each = 4)))
  expect_true("Cluster 3" %in% text_drawn(plot(fit, node_groups = clusters)))
  groups <- run_kinds()$groups_edge_by_edge()
  expect_identical(unclass(node_clusters(groups)), lapply(groups, node_clusters))
  expect_equal(as.data.frame(clusters)$cluster, rep(1:3, each = 4))
  expect_named(as.data.frame(node_clusters(groups)), c("group", "variable", "cluster", "stability"))
  expect_refused(node_clusters(fit, function(graph) stop("no luck")), "argument", "draw: no luck")
  expect_output(print(node_clusters(fit, draws = 1)), "unknown")
  expect_refused(node_clusters(fit, "walktrap"), "argument", "`method`")
  expect_refused(node_clusters(fit, function(graph) 1:2), "argument", "each of the 12")
  expect_refused(node_clusters(fit, draws = 0), "argument", "`draws`")
})
