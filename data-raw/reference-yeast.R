# Prints `yeast_estimates` of tests/testthat/helper-reference.R, the deviance, and log z_G under the
# first prior. The priors and orders are those of Khare and Rajaratnam (2011, section 6.1).
# Usage, from the package's root: Rscript data-raw/reference-yeast.R [DRAWS]
plain <- new.env()
sys.source("data-raw/plain-cov-wishart.R", plain)
draws <- as.numeric(c(commandArgs(trailingOnly = TRUE), 4e5)[1L])

S <- get(load("data/yeast.rda"))
adjacency <- 0 * S + 1 - diag(8)
absent <- rbind(cbind(1, c(3, 5:7)), cbind(2, 5:7))
adjacency[rbind(absent, absent[, 2:1])] <- 0
show <- function(label, Sigma, digits) {
  entries <- Sigma[rownames(S), rownames(S)][adjacency + diag(8) == 1 & lower.tri(S, diag = TRUE)]
  writeLines(c(label, strwrap(toString(round(entries, digits)), 100L, prefix = "  ")))
}

fit <- ggm::fitCovGraph(adjacency, S, 134, tol = 1e-12)
show(sprintf("Maximum likelihood, deviance %.4f on %g df", fit$dev, fit$df), fit$Shat, 4L)

set.seed(1)
orders <- list(
  first = rownames(S),
  second = c("GAL11", "GAL4", "GAL80", "GAL10", "GAL2", "GAL3", "GAL1", "GAL7")
)
for (name in names(orders)) {
  graph <- adjacency[orders[[name]], orders[[name]]]
  scatter <- 134 * S[orders[[name]], orders[[name]]]
  priors <- list(
    first = list(U = diag(mean(diag(S)), 8L), alpha = 5 + rowSums(graph * lower.tri(graph))),
    second = list(U = 0, alpha = rep(2, 8L))
  )
  if (name == "first") {
    before <- plain$importance(graph, priors$first$U, priors$first$alpha, draws)
    cat(sprintf("Before the data: log z_G = %.4f (se %.4f)\n", before$log_z, before$log_z_se))
  }
  for (prior in names(priors)) {
    after <- with(priors[[prior]], plain$importance(graph, U + scatter, alpha + 133, draws))
    show(sprintf(
      "Mean, %s order, %s prior (se at most %.4f); log z_G = %.4f (se %.4f)",
      name, prior, max(after$mean_se), after$log_z, after$log_z_se
    ), after$mean, 3L)
  }
}
