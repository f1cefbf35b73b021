# The estimate that the check for a missed mode uses for graphs with many edges.

test_that("the rough evidence of a band is near its closed form", {
  set.seed(1)
  size <- 80
  x <- 3 * on_path(100, size)
  gaps <- abs(outer(seq_len(size), seq_len(size), "-"))
  fit <- hushed(learn_graph(
    I(x),
    delta = 3, D = diag(size), edge_prior = 1 * (gaps >= 1 & gaps <= 3), margins = "gaussian",
    tails = "normal", design_effect = 1, correction = "none", iter = 200, warmup = 30, chains = 1
  ))
  scatter <- 99 * stats::cov(x)
  log_constant <- function(delta, D) {
    shape <- (delta + nrow(D) - 1) / 2
    nrow(D) * shape * log(2) + choose(nrow(D), 2) * log(pi) / 2 +
      sum(lgamma(shape - (seq_len(nrow(D)) - 1) / 2)) - shape * c(determinant(D)$modulus)
  }
  of_block <- function(first, count) {
    set <- first + seq_len(count) - 1
    log_constant(3 + 99, diag(count) + scatter[set, set]) - log_constant(3, diag(count))
  }
  exact <- sum(sapply(1:(size - 3), of_block, 4)) - sum(sapply(2:(size - 3), of_block, 3))
  rough <- sapply(1:200, function(d) rough_log_evidence(subset_draws(fit$draws, d), fit$spec))
  expect_within(mean(rough), exact, 0.05 * sum(gaps %in% 1:3) / 2)
})
