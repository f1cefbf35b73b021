# Without data, an edge's probability is its prior, so what is left is the error of the default
# correction. The ratio is the relative error of the mean over all pairs.
compare <- function(size, edge_prior) {
  run <- apart({
    data <- matrix(stats::rnorm(10 * size), 10)
    time <- seconds(fit <- suppressWarnings(
      learn_graph(data, D = diag(size), edge_prior = edge_prior, prior_only = TRUE, threads = 1)
    ))
    list(mean = mean(upper_pairs(edge_probs(fit))), seconds = time)
  })
  report(
    paste0("Mean edge probability without data, p = ", size, " (relative error)"),
    paste0(figure(run$mean), "; ", duration(run$seconds), " a run"), paste("prior:", edge_prior),
    abs(run$mean / edge_prior - 1),
    at_most = 0.02, sides = list(run)
  )
}
compare(100L, 0.1)
compare(300L, 0.02)
