path <- matrix(0, 4, 4, dimnames = list(letters[1:4], letters[1:4]))
path[cbind(c(1, 2, 2, 3), c(2, 1, 3, 2))] <- 1

test_that("every input form gives the same graph", {
  blank_lower <- replace(path, lower.tri(path), NA)
  forms <- list(
    path, path == 1, path * upper.tri(path), path * lower.tri(path), blank_lower, path + diag(4),
    path[, 4:1], as.data.frame(path), Matrix::Matrix(path, sparse = TRUE), Matrix::Matrix(path),
    Matrix::Matrix(path == 1, sparse = TRUE), Matrix::triu(Matrix::Matrix(path, sparse = TRUE)),
    ~ a * b + b * c + d, ~ a:b + b:c + d, ~ (a + b)^2 + c * b + d,
    igraph::graph_from_adjacency_matrix(path, mode = "undirected"), ugraph(path)
  )
  for (form in forms) expect_identical(as.matrix(ugraph(form)), path)
  lists <- list(
    cbind(c("a", "c", "b"), c("b", "b", "a")), cbind(1:2, 2:3),
    data.frame(from = factor(c("a", "b")), to = factor(c("b", "c"))), ~ b * (c + a)
  )
  for (form in lists) expect_identical(as.matrix(ugraph(form, letters[1:4])), path)
})

test_that("small and empty graphs are read as meant", {
  expect_equal(nrow(ugraph(matrix(c(0, 1, 1, 0), 2))$edges), 1)
  expect_equal(nrow(ugraph(matrix(1, 2, 2))$edges), 1)
  expect_equal(ugraph(rbind(c(1, 2), c(2, 3)))$size, 3)
  expect_equal(as.matrix(ugraph(matrix(0, 0, 2), vertices = 3)), matrix(0, 3, 3))
  expect_equal(ugraph(~a)$names, "a")
  expect_equal(ugraph(matrix(0, 1, 1))$size, 1)
  expect_equal(ugraph(~ `a b` * c)$names, c("a b", "c"))
})

test_that("long formulas are read without expanding their terms", {
  names <- paste0("v", 1:40)
  expect_equal(nrow(ugraph(reformulate(paste(names, collapse = "*")))$edges), choose(40, 2))
  expect_equal(nrow(ugraph(reformulate(paste0("v", 1:1500, "*v", 2:1501)))$edges), 1500)
})

test_that("conversion to igraph and back keeps names, order and isolated vertices", {
  for (graph in list(ugraph(path), ugraph(unname(path)), ugraph(~ z + y))) {
    expect_identical(ugraph(igraph::as.igraph(graph)), graph)
  }
})

test_that("ambiguous graphs are refused, with the cause", {
  expect_refused(ugraph(igraph::make_ring(3, directed = TRUE)), "graph", "directed")
  expect_refused(ugraph(path * 0.5), "graph", "weights")
  expect_refused(ugraph(replace(path, cbind(4, 1), 1)), "graph", "not symmetric.*d--a")
  expect_refused(ugraph(replace(path, cbind(2, 2), 1)), "graph", "loop at b")
  expect_refused(ugraph(cbind(c("a", "b"), c("a", "c"))), "graph", "loop at a")
  expect_refused(ugraph(~ a * a), "graph", "loop at a")
  expect_refused(ugraph(replace(path, cbind(1, 2), NA)), "graph", "NA at a--b")
  expect_refused(ugraph(y ~ a), "graph", "one-sided")
  expect_refused(ugraph(~ log(a) * b), "graph", "log\\(a\\)")
  expect_refused(ugraph(~.), "graph", "term")
  expect_refused(ugraph(cbind(0:2, 1:3)), "graph", "from 1")
  expect_refused(ugraph("a"), "graph", "must be a formula")
  expect_refused(ugraph(cbind(1, 2e9)), "limit")
  expect_refused(ugraph(path, c("a", "b", "c")), "names", "lacks d")
  expect_refused(ugraph(cbind(1, 2), c("a", "a")), "names", "duplicate")
})

test_that("a graph that was altered by hand is an error, not a crash", {
  graph <- ugraph(path)
  graph$edges[1, 2] <- 99L
  expect_refused(is_decomposable(graph), "argument", "altered")
})

test_that("graphs print and plot", {
  expect_output(print(ugraph(path)), "4 vertices and 2 edges.*a--b, b--c.*Isolated: d")
  set.seed(1)
  for (graph in list(ugraph(~a), ugraph(path), random_graph(40, 0.04), random_graph(20, 0))) {
    stream <- .Random.seed
    expect_equal(dim(plotted(plot(graph))), c(graph$size, 2))
    expect_identical(.Random.seed, stream)
  }
})

test_that("a graph argument takes the fits and distributions that ugraph() takes", {
  fit <- fit_concentration(trees, ~ Girth * Volume + Height)
  d <- esn(c(a = 0, b = 0, c = 0), diag(3), c(1, 1, 0))
  expect_equal(hiw(fit)$graph, ugraph(fit))
  expect_equal(fit_skew_normal(trees, fit, penalty = TRUE)$graph, ugraph(fit))
  expect_equal(hiw(d)$graph, ugraph(~ a * b + c))
  expect_refused(hiw(learn_graph(trees)), "graph", "best_graph")
})

test_that("a covariance graph stays one when it is reordered or covered", {
  graph <- ugraph(fit_covariance(swiss[1:4], cycle_graph(4)))
  expect_output(print(ugraph(graph, vertices = rev(graph$names))), "Covariance graph")
  expect_output(print(chordal_cover(graph)), "Covariance graph with 4 vertices and 5 edges")
})
