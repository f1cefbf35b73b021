# Posterior draws on a fixed graph. Each sampler is called twice, to give two independent chains.
twice <- function(draw) {
  first <- draw()
  array(c(first, draw()), dim(first) * c(1, 1, 2))
}

two_cycles <- as.matrix(ugraph(rbind(cycle_graph(8)$edges, c(1, 4)))) == 1
chordal <- as.matrix(ugraph(cbind(c(1, 1, 2, 2, 3, 4, 5), c(2, 3, 3, 4, 4, 5, 6)))) == 1

test_that("G-Wishart posteriors are calibrated, by each of the three samplers", {
  set.seed(1)
  cases_on <- function(graph) {
    D <- uneven_scale(nrow(graph), 0.3)
    prior <- hiw(graph, 2.5, D)
    replicate(2000, simplify = FALSE, {
      c(new_case(plain_gwishart(graph, 2.5, D), "concentration", 3), list(prior = prior, D = D))
    })
  }
  score <- function(case, method, shift = 0) {
    prior <- if (shift == 0) case$prior else hiw(case$prior$graph, 2.5 + shift, case$D)
    # With so few rows, two columns are sometimes nearly proportional.
    posterior <- update(prior, I(case$data))
    matrix_scores(case, twice(function() simulate(posterior, 15, NULL, "precision", method)))
  }
  cases <- cases_on(chordal)
  expect_p_values(
    "Calibration: G-Wishart, Bartlett", calibration_p_values(cases, score, "exact"),
    calibration_p_values(cases[1:500], score, "exact", 1), "`delta` + 1"
  )
  cases <- cases_on(two_cycles)
  completion_score <- function(case) {
    matrix_scores(case, completed_wishart(8, two_cycles, 2.5 + case$df, case$D + case$scatter))
  }
  expect_p_values(
    "Calibration: G-Wishart, rejection", calibration_p_values(cases, score, "exact"),
    calibration_p_values(cases[1:1000], completion_score), "completed Wishart draws"
  )
  expect_p_values(
    "Calibration: G-Wishart, Gibbs", calibration_p_values(cases, score, "gibbs"),
    calibration_p_values(cases[1:500], score, "gibbs", -1), "`delta` - 1"
  )
})

test_that("covariance Wishart posteriors are calibrated, by both samplers", {
  set.seed(2)
  U <- uneven_scale(6, 0.3)
  alpha <- c(4, 5.5, 7, 6, 8, 9.5)
  cases_on <- function(graph) {
    prior <- cov_wishart(graph, U, alpha, order = 1:6)
    replicate(2000, simplify = FALSE, {
      c(new_case(plain_cov_wishart(graph, U, alpha), "covariance", 5), list(prior = prior))
    })
  }
  score <- function(case, method, shift = 0) {
    prior <- if (shift == 0) case$prior else cov_wishart(case$prior$graph, U, alpha + shift, 1:6)
    posterior <- update(prior, I(case$data))
    matrix_scores(case, simulate(posterior, 30, method = method, chains = 2, thin = 3))
  }
  cases <- cases_on(as.matrix(ugraph(cbind(c(1, 2, 4, 1:5), c(3, 3, 5, rep(6, 5))))) == 1)
  expect_p_values(
    "Calibration: covariance Wishart, exact", calibration_p_values(cases, score, "exact"),
    calibration_p_values(cases[1:500], score, "exact", 1), "`alpha` + 1"
  )
  cases <- cases_on(chordal)
  unweighted_score <- function(case) {
    draws <- replicate(8, plain_row_proposal(chordal, U + case$scatter, alpha + case$df)$Sigma)
    matrix_scores(case, draws)
  }
  expect_p_values(
    "Calibration: covariance Wishart, Gibbs", calibration_p_values(cases, score, "gibbs"),
    calibration_p_values(cases, unweighted_score), "rows drawn without their weights"
  )
})
