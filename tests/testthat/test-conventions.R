# What other packages expect of our objects.

test_that("loo_compare() notices other data, and not another model", {
  skip_if_not_installed("loo")
  x <- with_seed(1, data.frame(exp(on_path(100, 3)), k = 0:3))
  hash <- function(...) attr(suppressWarnings(loo::loo(brief_fit(..., iter = 50))), "yhash")
  for (other in list(list(x[4:1]), list(I(x)), list(x, margins = "rank"), list(x, tails = "t"))) {
    expect_identical(do.call(hash, other), hash(x))
  }
  expect_false(hash(log1p(x)) == hash(x))
  expect_false(hash(replace(x, cbind(5, 1), 2)) == hash(x))
})

test_that("simulate() says how to repeat itself", {
  objects <- list(
    learn_graph(trees), select_graph(trees), hiw(path_graph(3)), cov_wishart(path_graph(3)),
    hushed(fit_skew_normal(virginica))
  )
  for (object in objects) {
    expect_equal(attr(simulate(object, seed = 7), "seed"), structure(7, kind = as.list(RNGkind())))
    first <- simulate(object)
    assign(".Random.seed", attr(first, "seed"), globalenv()) # nolint: object_name_linter.
    expect_identical(simulate(object), first)
  }
})

test_that("tidy() takes what mice::pool() passes", {
  skip_if_not_installed("generics")
  for (fit in list(learn_graph(trees), select_graph(trees), hushed(fit_skew_normal(virginica)))) {
    pooled <- generics::tidy(fit, effects = "fixed", parametric = TRUE, exponentiate = FALSE)
    expect_identical(pooled, generics::tidy(fit))
    expect_refused(generics::tidy(fit, exponentiate = TRUE), "argument", "exponentiate")
  }
})

test_that("igraph's paths follow the strong edges, and its communities serve as sets", {
  fit <- certain_fit(three_cliques())
  network <- igraph::as.igraph(fit)
  expect_equal(igraph::E(network)$strength, abs(igraph::E(network)$weight))
  lengths <- igraph::distances(network, "a", c("b", "l"), weights = igraph::E(network)$distance)
  expect_within(c(lengths), 1 / c(0.25, 0.06), 0.05)
  found <- igraph::cluster_walktrap(network, igraph::E(network)$strength)
  sets <- c(unclass(igraph::membership(found)))
  expect_equal(node_centrality(fit, found), node_centrality(fit, sets))
  expect_equal(node_centrality(fit, igraph::membership(found)), node_centrality(fit, sets))
})

test_that("layouts and clusters do not depend on the generator, and leave it as it was", {
  fit <- with_seed(1, brief_fit(attitude))
  shown <- function() list(attr(plotted(plot(fit)), "layout"), node_clusters(fit))
  expected <- shown()
  withr::local_seed(3, .rng_kind = "L'Ecuyer-CMRG", .rng_normal_kind = "Box-Muller")
  before <- globalenv()[[".Random.seed"]]
  expect_identical(shown(), expected)
  expect_identical(globalenv()[[".Random.seed"]], before)
})

test_that("edges that are all but certain are listed by their evidence", {
  edges <- summary(learn_graph(cov_data(cor(swiss[1:4]), 1500)))$edges
  certain <- edges$bayes_factor[edges$probability > 1 - 1e-12]
  expect_gt(length(certain), 3)
  expect_false(is.unsorted(-certain))
})
