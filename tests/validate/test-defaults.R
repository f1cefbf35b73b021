# What a newcomer gets with the defaults: the prior, the Bayes factors and the checks on the data.

test_that("paths of strongly correlated variables get few false edges", {
  set.seed(1)
  is_false <- abs(outer(1:8, 1:8, "-")) > 1
  false_edges <- function(sets, missing, D = NULL) {
    vapply(c(0.95, 0.97, 0.99), function(rho) {
      mean(replicate(sets, {
        data <- replace(gaussian_rows(50, decaying(8, rho)), sample(400, 400 * missing), NA)
        conditions_of(fit <- learn_graph(data, D = D, iter = 500, thin = 3))
        sum(edge_probs(fit)[is_false] > 0.5) / 2
      }))
    }, 0)
  }
  for (missing in c(0, 0.1)) {
    expect_gaps(
      sprintf("Paths of 8, correlation 0.95 to 0.99, %g%% missing: false edges", 100 * missing),
      false_edges(50, missing), false_edges(3, missing, D = "variances"), "the variances as `D`",
      if (missing > 0) 2 else 1.5
    )
  }
})

test_that("Bayes factors at p = 25 are those under a fixed prior of the same density", {
  set.seed(2)
  ratios <- do.call(rbind, lapply(c(15, 30, 60), function(edges) {
    data <- simulate_data(igraph::sample_gnm(25, edges), 150)
    learned <- as.data.frame(learn_graph(data))
    fixed <- as.data.frame(learn_graph(data, edge_prior = mean(learned$probability)))$bayes_factor
    odds <- learned$probability / (1 - learned$probability)
    (cbind(learned$bayes_factor, odds) / fixed)[fixed < 100, ]
  }))
  expect_gaps(
    "Bayes factors below 100 at p = 25, against a fixed prior: worst relative gap",
    ratios[, 1] - 1, ratios[, 2] - 1, "posterior over prior odds", 0.2
  )
})

test_that("clean data of any size and kind seldom get a warning", {
  set.seed(3)
  kinds <- list(
    identity, likert_codes, function(x) round(3 * x), function(x) x[order(rowSums(x)), ],
    function(x) replace(x, sample(length(x), length(x) %/% 10), NA)
  )
  shapes <- list(
    c(8, 3), c(12, 11), c(20, 40), c(50, 8), c(60, 150), c(300, 25), c(2000, 10), c(20000, 4)
  )
  share_warned <- function(sets, spoil = identity) {
    vapply(shapes, function(shape) {
      mean(replicate(sets, {
        x <- gaussian_rows(shape[1], decaying(shape[2], runif(1, -0.9, 0.9)))
        x <- stats::na.omit(spoil(sample(kinds, 1)[[1]](x)))
        # Few rows of few values can leave a column constant, which is an error of its own.
        is_sound <- nrow(x) > 2 && all(apply(x, 2, stats::sd) > 0)
        found <- tryCatch(if (is_sound) names(doubts_about(x)), wishgraph_error = class)
        any(found != "few_values")
      }))
    }, 0)
  }
  expect_gaps(
    "Clean data sets with a warning or an error: worst share among 8 sizes", share_warned(500),
    share_warned(10, function(x) replace(x, cbind(1, 1:2), 999)), "one row with two codes", 0.02
  )
})
