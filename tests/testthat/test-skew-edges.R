test_that("an edge's deviance is what a fit without that edge loses", {
  weather <- na.omit(airquality[c("Wind", "Temp", "Solar.R", "Ozone")])
  weather$Ozone <- sqrt(weather$Ozone)
  graph <- ugraph(~ Ozone * Wind * Temp + Ozone * Solar.R, vertices = names(weather))
  fit_to <- function(graph) quiet_skew_fit(weather, graph)
  fit <- fit_to(graph)
  edges <- summary(fit)$edges
  lost <- vapply(seq_len(nrow(edges)), function(e) {
    2 * c(logLik(fit) - logLik(fit_to(ugraph(edges[-e, 1:2], vertices = names(weather)))))
  }, 0)
  expect_equal(edges$deviance, lost, tolerance = 1e-5)
  expect_equal(edges$df, 1 + (edges$from %in% fit$skew_clique & edges$to %in% fit$skew_clique))
  expect_setequal(edges$df, 1:2)
})

test_that("without a skewed clique, the tests are those of the partial correlations", {
  edges <- summary(fit_skew_normal(virginica, clique = character(), correct = FALSE))$edges
  partial <- -cov2cor(solve(cov(virginica)))[cbind(edges$from, edges$to)]
  expect_equal(edges$effect, partial)
  expect_equal(edges$p_value, pchisq(-50 * log(1 - partial^2), 1, lower.tail = FALSE))
})

test_that("an edge that alpha alone makes is found, and Omega gets no test", {
  set.seed(1)
  result <- summary(fit_skew_normal(resn(600, c(a = 0, b = 0), diag(2), c(3, 3))))
  expect_within(result$edges$effect, 0, 0.2)
  expect_lt(result$edges$p_value, 1e-10)
  expect_output(print(result), "tests of the edges.*Omega.a,b. +\\S+ +\\S+ +\n")
})

test_that("at an infinite alpha, only the edges outside the clique have p-values", {
  body <- athletes()[c("BMI", "SSF", "Bfat", "LBM", "Ht")]
  graph <- ~ BMI * SSF * Bfat * LBM + LBM * Ht
  result <- summary(quiet_skew_fit(body, graph, clique = 1:4))
  expect_equal(is.na(result$edges$p_value), result$edges$to != "Ht")
  expect_output(print(result), "no p-value")
})
