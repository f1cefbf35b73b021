test_that("updating adds the degrees of freedom and the scatter", {
  D <- decaying(4)
  posterior <- update(hiw(cycle_graph(4), 3.5, D), virginica)
  free <- on_graph(cycle_graph(4))
  expect_s3_class(posterior, "hiw")
  expect_equal(posterior$delta, 52.5)
  expect_equal(as.matrix(posterior$D), replace(D + 49 * cov(virginica), !free, NA))
  expect_equal(update(hiw(cycle_graph(4), 3.5, D), cov_data(cov(virginica), 50)), posterior)
})

test_that("a sparse graph is updated without the full scatter matrix, to the same result", {
  set.seed(1)
  x <- matrix(rnorm(20 * 60), 20)
  prior <- hiw(cycle_graph(60))
  expect_equal(update(prior, x), update(prior, cov_data(cov(x), 20)))
})

test_that("data and D match the graph by name", {
  graph <- ugraph(cycle_graph(4), names(virginica))
  D <- cov(virginica)
  expect_equal(
    update(hiw(graph, D = D[4:1, 4:1]), virginica[c(2, 4, 1, 3)]),
    update(hiw(graph, D = D), virginica)
  )
  expect_equal(hiw(graph, D = Matrix::Matrix(D, sparse = TRUE)), hiw(graph, D = D))
  expect_equal(hiw(graph, D = hiw(graph, D = D)$D), hiw(graph, D = D))
  expect_refused(update(hiw(graph), swiss), "names", "Only in `data`: Fertility")
  expect_refused(update(hiw(cycle_graph(5)), virginica), "names", "4 variables")
})

test_that("a marginal keeps delta and the block of D, and needs a collapsible set", {
  graph <- ugraph(~ a * b * roof + b * c + c * d + d * a)
  D <- with_names(decaying(5), graph$names)
  kept <- c("d", "a", "c", "b")
  expect_equal(
    marginal(hiw(graph, 4, D), kept), hiw(as.matrix(graph)[kept, kept], 4, D[kept, kept])
  )
  expect_equal(marginal(hiw(graph), 3)$graph$names, "roof")
  expect_refused(marginal(hiw(graph), c("a", "c")), "not_collapsible", "(a and c|c and a)")
})

test_that("bad parameters are refused", {
  for (delta in list(0, -1, NA, Inf, "3", 1:2)) {
    expect_refused(hiw(~ a * b, delta), "argument", "`delta`")
  }
  expect_refused(hiw(~ a * b, D = diag(3)), "names", "3 variables")
  expect_refused(hiw(~ a * b, D = diag(c(1, -1))), "not_positive_definite", "not for b")
  expect_refused(hiw(~ a * b, D = matrix(c(1, NA, NA, 1), 2)), "values", "a--b")
  expect_refused(update(hiw(~ speed * dist), cars, centre = FALSE), "argument", "`centre`")
})

test_that("a distribution prints, and survives saving", {
  posterior <- update(hiw(cycle_graph(4)), virginica)
  expect_output(print(posterior), "delta = 52.*1 incomplete prime component.*Sepal.Length")
  file <- withr::local_tempfile()
  saveRDS(posterior, file)
  expect_identical(readRDS(file), posterior)
  posterior$format_version <- 99L
  expect_refused(log_constant(posterior), "format", "later version")
})
