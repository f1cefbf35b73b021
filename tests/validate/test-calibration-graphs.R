test_that("enumeration is calibrated in the graph and its matrix, with a full prior scale", {
  set.seed(1)
  for (model in c("concentration", "covariance")) {
    settings <- list(
      model = model, method = "enumerate", delta = 3.5, D = uneven_scale(5, 0.3),
      edge_prior = beta_bernoulli(2, 3)
    )
    cases <- replicate(1000, new_case(plain_model_draw(settings), model, 10), simplify = FALSE)
    score <- function(case, ...) fit_scores(case, short_fit(case$data, settings, ...))
    expect_p_values(
      sprintf("Calibration: enumeration of %s graphs", model), calibration_p_values(cases, score),
      calibration_p_values(cases[1:500], score, delta = 4.5), "`delta` + 1"
    )
  }
})

test_that("the chains are calibrated in the graph and its matrix", {
  set.seed(2)
  for (model in c("concentration", "covariance")) {
    settings <- list(
      model = model, method = "mcmc", delta = 3.5, D = uneven_scale(7, 0), edge_prior = 0.4
    )
    cases <- replicate(1000, new_case(plain_model_draw(settings), model, 12), simplify = FALSE)
    score <- function(case, ...) fit_scores(case, short_fit(case$data, settings, ...))
    expect_p_values(
      sprintf("Calibration: chain over %s graphs", model), calibration_p_values(cases, score),
      calibration_p_values(cases[1:400], score, edge_prior = 0.45), "edge prior 0.45 for 0.4"
    )
  }
})
