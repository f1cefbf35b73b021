# The prior is flat in the log variances, so it is calibrated at any true variances, for every
# quantity that moves with the units in a simple way. The trace does not.
settings <- list(
  model = "covariance", graphs = "all", delta = 3.5, D = diag(7), edge_prior = 0.4
)
scale_free_scores <- function(case, ...) {
  scores <- fit_scores(case, short_fit(case$data, settings, D = NULL, ...))
  scores[!grepl("trace", names(scores))]
}

test_that("the chain over all covariance graphs is calibrated, with chordless cycles too", {
  set.seed(1)
  cases <- replicate(1500, new_case(plain_model_draw(settings), "covariance", 12), simplify = FALSE)
  has_cycle <- vapply(cases, function(case) !is_decomposable(ugraph(case$truth != 0)), NA)
  expect_gt(mean(has_cycle), 0.4)
  expect_p_values(
    "Calibration: chain over all covariance graphs",
    calibration_p_values(cases, scale_free_scores),
    calibration_p_values(cases[1:600], scale_free_scores, edge_prior = 0.45),
    "edge prior 0.45 for 0.4"
  )
})

test_that("it is calibrated with fewer rows than columns, and on a fixed chordless cycle", {
  set.seed(2)
  cases <- replicate(1000, new_case(plain_model_draw(settings), "covariance", 5), simplify = FALSE)
  expect_p_values(
    "Calibration: all covariance graphs, 5 rows of 7 variables",
    calibration_p_values(cases, scale_free_scores),
    calibration_p_values(cases[1:500], scale_free_scores, edge_prior = 0.45),
    "edge prior 0.45 for 0.4"
  )
  cycle <- as.matrix(cycle_graph(6))
  cases <- replicate(1000, simplify = FALSE, {
    new_case(plain_gwishart(cycle == 1, 3.5, diag(6)), "covariance", 8)
  })
  score <- function(case, ...) {
    scores <- scale_free_scores(case, edge_prior = 1 * cycle, ...)
    scores[!grepl("edges", names(scores))]
  }
  expect_p_values(
    "Calibration: covariances on a cycle of 6", calibration_p_values(cases, score),
    calibration_p_values(cases, score, delta = 5), "`delta` + 1.5"
  )
})

test_that("it is calibrated with ranked columns and missing values", {
  set.seed(3)
  coarsen <- function(data) {
    data$V2 <- cut_at_ranks(data$V2, c(6, 15))
    data$V4 <- ordered(rank(data$V4))
    data[rows_to_hide(data$V1, 4), "V3"] <- NA
    data[rows_to_hide(-data$V1, 13), "V5"] <- NA
    data
  }
  cases <- replicate(800, simplify = FALSE, {
    new_case(plain_model_draw(modifyList(settings, list(D = diag(5)))), "covariance", 24, coarsen)
  })
  filled <- function(case) {
    case$data[c("V3", "V5")] <- with_mean_imputation(case$data[c("V3", "V5")])
    scale_free_scores(case)
  }
  expect_p_values(
    "Calibration: ranked and missing values, all covariance graphs",
    calibration_p_values(cases, scale_free_scores), calibration_p_values(cases[1:200], filled),
    "mean imputation"
  )
})

test_that("the correction edge by edge agrees with exact weights on covariance graphs", {
  set.seed(4)
  run <- function(correction) {
    edge_probs(hushed(learn_plain(
      MASS::UScrime[-2], "covariance",
      graphs = "all", edge_prior = 0.4, correction = correction, iter = 5000, thin = 10
    )))
  }
  exact <- run("exact")
  expect_gaps(
    "All covariance graphs of `UScrime`: worst edge against exact weights", run("auto") - exact,
    run("none") - exact, "no correction", 0.02
  )
})
