# tr(KD) is chi-squared with p delta + 2|E| degrees of freedom on every graph.
trace_p_value <- function(draws, graph, delta, D) {
  traces <- colSums(matrix(draws, ncol = dim(draws)[3]) * c(D))
  stats::ks.test(traces, "pchisq", graph$size * delta + 2 * nrow(graph$edges))$p.value
}

# On a complete set C, Sigma is inverse Wishart exactly when the Bartlett factor of its inverse,
# whitened by D, has chi and normal entries. Returns the p-values of those entries.
clique_p_values <- function(covariances, clique, delta, D) {
  root <- chol(D[clique, clique])
  size <- length(clique)
  factors <- apply(covariances[clique, clique, , drop = FALSE], 3, function(Sigma) {
    bartlett <- chol(root %*% solve(Sigma, t(root)))
    uniforms <- stats::pnorm(bartlett)
    diag(uniforms) <- stats::pchisq(diag(bartlett)^2, delta + size - seq_len(size))
    uniforms[upper.tri(uniforms, diag = TRUE)]
  })
  apply(rbind(factors), 1, function(u) stats::ks.test(u, "punif")$p.value)
}

# For runs that are short on purpose.
quick_chain <- function(...) {
  suppressWarnings(learn_graph(..., method = "mcmc"), classes = "wishgraph_warning_convergence")
}

real_data_sets <- list(
  virginica = iris[101:150, 1:4], swiss = swiss, mtcars = mtcars[c(1, 3:6)],
  longley = longley[1:6], judges = USJudgeRatings[7:12]
)
