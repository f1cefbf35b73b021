test_that("the search finds the best of all graphs on four variables, by each criterion", {
  model <- list(variables = names(virginica), family = "concentration")
  graphs <- lapply(0:63, decode_graph, model)
  edges <- vapply(graphs, function(graph) nrow(graph$edges), 0)
  for (type in gaussian_models) {
    fits <- lapply(
      graphs, if (type == "covariance") fit_covariance else fit_concentration, data = virginica
    )
    bic <- vapply(fits, BIC, 0)
    scores <- list(aic = vapply(fits, AIC, 0), bic = bic, ebic = bic + 2 * log(4) * edges)
    for (criterion in names(scores)) {
      chosen <- select_graph(virginica, type, criterion)
      expect_equal(chosen$search$value, min(scores[[criterion]]))
      expect_equal(chosen$Sigma, fits[[which.min(scores[[criterion]])]]$Sigma)
    }
  }
})

test_that("a larger search ends where no single edge helps, and near the truth", {
  set.seed(1)
  truth <- ugraph(igraph::sample_gnm(15, 18))
  for (type in gaussian_models) {
    data <- simulate_data(truth, 2000, model = type)
    chosen <- select_graph(data, type, "bic")
    fitter <- if (type == "covariance") fit_covariance else fit_concentration
    neighbours <- apply(all_pairs(15), 1, function(pair) {
      adjacency <- as.matrix(ugraph(chosen))
      adjacency[rbind(pair, rev(pair))] <- 1 - adjacency[pair[1], pair[2]]
      BIC(fitter(data, adjacency))
    })
    expect_gt(min(neighbours), BIC(chosen))
    expect_gt(compare_graph(chosen, truth)$f1, 0.9)
    expect_identical(select_graph(data, type, threads = 1), chosen)
  }
})

test_that("forced and forbidden edges are respected", {
  chosen <- select_graph(
    swiss,
    forced = ~ Catholic * Infant.Mortality, forbidden = cbind("Education", "Fertility")
  )
  adjacency <- as.matrix(ugraph(chosen))
  expect_equal(adjacency["Catholic", "Infant.Mortality"], 1)
  expect_equal(adjacency["Education", "Fertility"], 0)
  expect_output(print(chosen), "Chosen by E?BIC")
  expect_equal(nrow(select_graph(swiss, start = ugraph(select_graph(swiss)))$search$path), 0)
  expect_refused(
    select_graph(trees, forced = cbind(1, 2), forbidden = cbind(2, 1)), "argument", "Girth--Height"
  )
  expect_refused(select_graph(trees, forced = ~ a * b), "names", "unknown variables")
})

test_that("with fewer rows than columns, graphs without a maximum are passed over", {
  set.seed(2)
  chosen <- select_graph(simulate_data(path_graph(20), 12), criterion = "ebic", gamma = 1)
  expect_true(is.finite(logLik(chosen)))
  expect_lt(nrow(ugraph(chosen)$edges), 40)
})

test_that("`gamma` is not ignored in silence, and changes nothing but under the extended BIC", {
  expect_warning(
    fit <- select_graph(swiss, criterion = "bic", gamma = 1), "`gamma`.*BIC",
    class = "wishgraph_warning_ignored"
  )
  expect_identical(fit, select_graph(swiss, criterion = "bic"))
  expect_identical(
    select_graph(swiss, gamma = 1), select_graph(swiss, criterion = "ebic", gamma = 1)
  )
  expect_warning(select_graph(trees, "covariance", "aic", gamma = 0), "AIC")
  expect_silent(select_graph(swiss, criterion = "ebic", gamma = 1))
})
