# Likelihood-ratio tests of the edges of a skew-normal fit.
#
# Without an edge, the inverse of Omega is zero there, which costs what it costs the Gaussian fit.
# Within the skewed clique, alpha must also be zero at one end or the other. The best such fit has
# the greatest p-value, so the chi-squared reference on 2 degrees of freedom errs on the safe side.
skew_edge_tests <- function(fit) {
  graph <- fit$graph
  ends <- graph$edges
  sample <- fit$problem$sample
  control <- c(fit_control("concentration", 1e-11), n = sample$n, threads = default_threads())
  pairs <- match_pairs(ends, all_pairs(graph$size), graph$size)
  without <- core(core_flipped_discrepancies(sample$S, graph, pairs, control))
  loss <- fit$gaussian$log_likelihood - log_likelihood(without, sample)
  inside <- is_within(ends, clique_positions(fit))
  if (any(inside)) {
    loss[inside] <- loss[inside] + lost_gains(fit, ends[inside, , drop = FALSE], control$threads)
  }
  deviance <- replace(2 * pmax(loss, 0), !is.finite(loss), NA)
  # Bartlett's factor for a partial correlation is (df - 1 / 2) / n.
  df <- entry_df(fit$gaussian)[-seq_len(graph$size)]
  factors <- if (is_corrected(sample)) (df - 1 / 2) / sample$n else 1
  p_value <- stats::pchisq(factors * deviance, 1L + inside, lower.tail = FALSE)
  # At an infinite alpha, that reference rejects about half of the edges that are truly absent.
  if ("alpha" %in% fit$boundary) p_value[inside] <- NA
  pair_table(graph, ends, deviance, df = 1L + inside, p_value, effect = skew_effects(fit))
}

# For each edge of the skewed clique, how far the gain falls if no clique may hold both its ends.
lost_gains <- function(fit, ends, threads) {
  reduced <- lapply(fit$candidates, function(set) {
    shared <- intersect(set, ends)
    if (length(shared) > 1L) lapply(shared, setdiff, x = set)
  })
  sets <- unique(c(fit$candidates, unlist(reduced, recursive = FALSE)))
  gains <- vapply(fit_cliques(fit$problem, sets, threads), function(fits) fits[[1L]]$objective, 0)
  apply(ends, 1L, function(edge) {
    max(gains) - max(gains[!vapply(sets, function(set) all(edge %in% set), NA)])
  })
}

# The partial correlations that Omega would have as a covariance matrix, on the edges.
skew_effects <- function(fit) {
  -stats::cov2cor(chol2inv(chol(fit$distribution$Omega)))[fit$graph$edges]
}
