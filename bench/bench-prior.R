# The default D against the variances, on the same data sets. The Brier score is the mean squared
# difference between each edge's probability and the truth, so lower is better.
banded <- function(size, rho) solve(stats::toeplitz(rho^(seq_len(size) - 1)))
hub <- function(size, rho) {
  loadings <- c(1, rep(rho, size - 1))
  solve(tcrossprod(loadings) + diag(1 - loadings^2))
}
equal <- function(size, rho) solve(rho + diag(1 - rho, size))
designs <- list(
  "weak: path of 10, correlation 0.3, n = 100" = list(K = banded(10, 0.3), n = 100),
  "strong: path of 8, correlation 0.95, n = 50" = list(K = banded(8, 0.95), n = 50),
  "strong: path of 8, correlation 0.99, n = 50" = list(K = banded(8, 0.99), n = 50),
  "dense: 6 variables, all correlations 0.9, n = 50" = list(K = equal(6, 0.9), n = 50),
  "dense: 12 variables, all correlations 0.9, n = 100" = list(K = equal(12, 0.9), n = 100),
  "hub of 10, correlation 0.95, n = 50" = list(K = hub(10, 0.95), n = 50),
  "n < p: path of 30, correlation 0.7, n = 20" = list(K = banded(30, 0.7), n = 20, sets = 10L),
  "n < p: path of 30, correlation 0.97, n = 20" = list(K = banded(30, 0.97), n = 20, sets = 10L)
)
for (name in names(designs)) {
  design <- utils::modifyList(list(sets = 30L), designs[[name]])
  K <- zapsmall(design$K, 8L)
  truth <- ugraph(K != 0 & upper.tri(K))
  scores <- replicate(design$sets, simplify = "array", {
    data <- simulate_data(truth, design$n, K)
    vapply(list(NULL, "variances"), function(D) {
      fit <- suppressWarnings(learn_textbook(data, D = D, iter = 250, thin = 4, threads = 1))
      unlist(compare_graph(fit, truth)[c("brier", "false_positive", "false_negative")])
    }, numeric(3L))
  })
  means <- rowMeans(scores, dims = 2L)
  report(
    paste0("Brier score, ", name), sprintf("%.4f", means[1L, 1L]),
    sprintf("`D = \"variances\"`: %.4f", means[1L, 2L]), means[1L, 1L] / means[1L, 2L],
    accuracy = sprintf("%.1f false, %.1f missed", means[2L, ], means[3L, ])
  )
}
