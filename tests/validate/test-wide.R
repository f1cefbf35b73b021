# Both ways to take a column step, on 1,000 variables. Each data set has so many edges and variables
# that a few of them give thousands of scores.

calibrated_prior <- list(delta = 12, D = diag(1000), edge_prior = 2.5 / 1000)

prior_case <- function() {
  graph <- ugraph(igraph::sample_gnp(1000, calibrated_prior$edge_prior))
  K <- hushed(rgwishart(1, hiw(graph, calibrated_prior$delta, calibrated_prior$D)))[, , 1]
  list(K = unname(K), rows = sparse_rows(150, Matrix::Matrix(unname(K), sparse = TRUE)))
}

# A column for each variable: the ranks of its true entry on the diagonal and of its degree and
# strength, and the errors in its edges' probabilities.
variable_scores <- function(case, ...) {
  settings <- utils::modifyList(calibrated_prior, list(...))
  fit <- hushed(do.call(learn_graph, c(
    list(I(case$rows), iter = 25, thin = 3, warmup = 30, chains = 2), settings
  )))
  ends <- pair_ends(fit$draws$pairs)
  cells <- c(ends) + 1000 * (draw_of_edges(fit$draws) - 1)
  totals <- function(values) matrix(sum_by(rep(values, 2), cells, 50000), 1000)
  off <- case$K - diag(diag(case$K))
  truths <- list(diag(case$K), colSums(off != 0), colSums(abs(off)))
  drawn <- list(fit$draws$diagonals, totals(fit$draws$values != 0), totals(abs(fit$draws$values)))
  ranks <- lapply(Map(rank_scores, truths, drawn), matrix, 2, byrow = TRUE)
  P <- as.matrix(edge_probs(fit))
  errors <- ((off != 0) - P) * upper.tri(P)
  # The pairs are chosen by the data, since a choice by `P` would favour its Monte Carlo errors.
  scores <- abs(stats::cor(case$rows)) * sqrt(nrow(case$rows))
  rbind(do.call(rbind, ranks), colSums(errors * (scores > 3)), colSums(errors * (scores > 4)))
}

test_that("both column steps are calibrated on 1,000 variables", {
  set.seed(1)
  cases <- replicate(6, prior_case(), simplify = FALSE)
  # Variables that are joined have like scores, so those are taken by the 50.
  p_values <- function(cases, ...) {
    scores <- do.call(cbind, lapply(cases, variable_scores, ...))
    score_p_values(t(rowsum(t(scores), (seq_len(ncol(scores)) - 1) %/% 50)))
  }
  for (step in c("local", "dense")) {
    withr::local_options(wishgraph.dense_size = if (step == "local") 999 else 2000)
    expect_p_values(
      sprintf("Calibration: %s column steps on 1,000 variables", step), p_values(cases),
      p_values(cases[1:3], edge_prior = 3.5 / 1000), "edge prior 0.0035 for 0.0025"
    )
  }
})
