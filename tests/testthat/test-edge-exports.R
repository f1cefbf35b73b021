test_that("the weights are the means of the draws, and igraph gets the median graph", {
  for (fit in varied_fits()) {
    expected <- apply(matrix_draws(fit, effect_type(fit)), 2:3, mean)
    diag(expected) <- 0
    expect_equal(as.matrix(fit), expected)
    kept <- expected * (edge_probs(fit) > 0.5)
    expect_equal(as.matrix(fit, threshold = 0.5), kept)
    network <- igraph::as.igraph(fit)
    attribute <- function(name) igraph::as_adjacency_matrix(network, attr = name, sparse = FALSE)
    expect_equal(attribute("weight"), kept)
    expect_equal(attribute("probability"), edge_probs(fit) * (kept != 0))
  }
})

test_that("a graph chooses the edges, by name", {
  fit <- varied_fits()$exact
  weights <- as.matrix(fit, graph = ~ Catholic * Fertility)
  expect_equal(sum(weights != 0), 2)
  expect_equal(weights["Fertility", "Catholic"], coef(fit)["Fertility", "Catholic"])
  expect_equal(igraph::ecount(igraph::as.igraph(fit, threshold = 1)), 0)
  expect_equal(nrow(plotted(plot(fit, graph = ~ Catholic * Fertility))), 1)
  expect_refused(as.matrix(fit, 0.5, best_graph(fit)), "argument", "one of them")
  expect_refused(as.matrix(fit, graph = ~ a * Catholic), "names", "unknown variables: a")
})

test_that("qgraph takes the matrix as it is", {
  skip_if_not_installed("qgraph")
  weights <- as.matrix(varied_fits()$exact, threshold = 0.5)
  drawn <- qgraph::qgraph(weights, DoNotPlot = TRUE)
  expect_false(any(drawn$Edgelist$directed))
  expect_equal(qgraph::getWmat(drawn), weights, ignore_attr = TRUE)
})

test_that("a saturated fit has the sample's partial correlations as its weights", {
  fit <- fit_concentration(trees, ~ Girth * Height * Volume)
  expected <- diag(3) - cov2cor(solve(cov(trees)))
  expect_equal(as.matrix(fit), expected)
  expect_equal(igraph::E(igraph::as.igraph(fit))$weight, expected[c(4, 7, 8)])
  expect_equal(as.data.frame(fit)$effect, expected[c(4, 7, 8)])
  expect_equal(as.matrix(fit_covariance(trees, ~ Girth * Height * Volume)), cor(trees) - diag(3),
    tolerance = 1e-6
  )
})

test_that("a graph's table gives the graph back", {
  graph <- ugraph(~ a * b + b * c * d)
  expected <- data.frame(from = c("a", "b", "b", "c"), to = c("b", "c", "d", "d"))
  expect_equal(as.data.frame(graph), expected)
  expect_identical(ugraph(data.frame(graph), graph$names), graph)
  expect_equal(nrow(as.data.frame(ugraph(~ a + b))), 0)
})

test_that("tidy() has broom's names, and the numbers of the other tables", {
  skip_if_not_installed("generics")
  fit <- varied_fits()$every_row
  for (type in c("contemporaneous", "temporal")) {
    found <- generics::tidy(fit, conf.level = 0.8, type = type)
    expected <- confint(fit, level = 0.8, type = if (type == "temporal") type)
    expect_equal(
      found[c("from", "to", "estimate", "std.error", "conf.low", "conf.high")], expected[
        c("from", "to", "estimate", "sd", "lower", "upper")
      ],
      ignore_attr = TRUE
    )
    expect_equal(anyDuplicated(found$term), 0)
  }
  expect_false("conf.low" %in% names(generics::tidy(fit, conf.int = FALSE)))

  fit <- fit_concentration(trees, ~ Girth * Volume + Height * Volume)
  expect_equal(generics::tidy(fit)$estimate, as.matrix(fit)[cbind(1:2, 3)])
  expect_equal(generics::tidy(ugraph(fit))$term, c("Girth--Volume", "Height--Volume"))
  expect_equal(nrow(generics::tidy(fit_concentration(trees, ~ Girth + Height + Volume))), 0)
  skewed <- quiet_skew_fit(trees, ugraph(fit))
  expect_equal(generics::tidy(skewed)$p.value, summary(skewed)$edges$p_value)
  expect_equal(as.matrix(skewed)[cbind(1:2, 3)], igraph::E(igraph::as.igraph(skewed))$weight)
})

test_that("tidy() of a saturated fit has the textbook error of a correlation", {
  skip_if_not_installed("generics")
  for (fitter in c(fit_concentration, fit_covariance)) {
    found <- generics::tidy(fitter(trees, ~ Girth * Height * Volume, correct = FALSE))
    expect_equal(found$std.error, (1 - found$estimate^2) / sqrt(31), tolerance = 1e-5)
    expect_within(atanh(found$conf.high) - atanh(found$estimate), qnorm(0.975) / sqrt(31), 1e-5)
    expect_equal(sign(found$statistic), sign(found$estimate))
  }
})

test_that("groups give a list, or one table", {
  fit <- run_kinds()$groups_edge_by_edge()
  expect_identical(as.matrix(fit, 0.5), lapply(fit, as.matrix, 0.5))
  graphs <- best_graph(fit, "fdr", 0.01)
  expect_identical(unclass(graphs), lapply(fit, best_graph, "fdr", 0.01))
  expect_identical(lapply(igraph::as.igraph(fit, graph = rev(graphs)), ugraph), unclass(graphs))
  drawn <- plotted(plot(fit, graph = graphs))$edges
  expect_equal(c(table(drawn$group)), vapply(graphs, function(graph) nrow(graph$edges), 0L))
  expect_refused(as.matrix(fit, graph = graphs[1]), "names", "group 2")
  expect_refused(plot(fit, node_groups = node_clusters(fit)), "argument", "several groups")
  expect_identical(lapply(igraph::as.igraph(fit), ugraph), unclass(best_graph(fit)))
  columns <- c("group", "from", "to")
  kept <- subset(as.data.frame(fit), probability > 0.5)
  expect_equal(as.data.frame(best_graph(fit)), kept[columns], ignore_attr = TRUE)
  expect_identical(capture.output(graphs), capture.output(unclass(graphs)))
  expect_refused(plot(graphs), "argument", "Plot one of them")
  expect_refused(plot(fit, "heatmap"), "argument", "the fit of one group")
  skip_if_not_installed("generics")
  columns <- c("group", "estimate")
  expect_equal(generics::tidy(fit)[columns], as.data.frame(fit)[columns])
})

test_that("the FDR rule takes the largest set of edges that holds the rate", {
  with_probabilities <- function(probabilities, prior = 0.5) {
    fit <- learn_graph(swiss[1:4], edge_prior = prior, iter = 1)
    fit$edges$log_odds <- qlogis(probabilities)
    fit
  }
  kept <- function(fit, level) {
    which(as.matrix(hushed(best_graph(fit, "fdr", level)))[all_pairs(4)] == 1)
  }
  # The mean doubts are 0.01, 0.02, 0.047, 0.135, 0.268 and 0.39.
  fit <- with_probabilities(c(0.9, 0.99, 0.2, 0.97, 0.6, 0.001))
  expect_equal(lapply(c(0.005, 0.03, 0.05, 0.2), kept, fit = fit), list(
    integer(), c(2, 4), c(1, 2, 4), c(1, 2, 4, 5)
  ))
  expect_message(best_graph(fit, "fdr", 0.3), "1 edge of probability below 0.5, down to 0.2")
  expect_equal(kept(with_probabilities(c(1, 0.91, 0.91, 0, 0, 0)), 0.05), 1)
  forced <- symmetric_matrix(numeric(4), all_pairs(4), c(1, 1, 1, 0.5, 0.5, 0))
  fit <- with_probabilities(c(1, 1, 1, 0.9, 0.1, 0), forced)
  expect_equal(lapply(c(0.05, 1), kept, fit = fit), list(1:3, 1:5))

  expect_identical(best_graph(fit, c("median", "map")), best_graph(fit))
  expect_refused(best_graph(fit, level = 0.1), "argument", "fdr")
  expect_refused(best_graph(fit, "fdr", 5), "argument", "`level`")
})
