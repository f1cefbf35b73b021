# Likelihood-ratio tests of the edges of a skew-normal fit, with its skewed clique taken as given.
#
# Without an edge, the inverse of Omega is zero there, which costs what it costs the Gaussian fit.
# Within the clique, alpha must also be zero at one end or the other. The better of those two fits
# has the greater p-value, so the chi-squared reference on 2 degrees of freedom keeps its level.
skew_edge_tests <- function(fit) {
  graph <- fit$graph
  ends <- graph$edges
  sample <- fit$problem$sample
  control <- c(fit_control("concentration", 1e-11), threads = default_threads())
  pairs <- match(edge_keys(ends, graph$size), edge_keys(all_pairs(graph$size), graph$size))
  without <- core(core_flipped_discrepancies(sample$S, graph, pairs, c(control, n = sample$n)))
  loss <- fit$gaussian$log_likelihood - log_likelihood(without, sample)
  clique <- clique_positions(fit)
  inside <- ends[, 1L] %in% clique & ends[, 2L] %in% clique
  if (any(inside)) {
    sets <- c(list(clique), lapply(seq_along(clique), function(i) clique[-i]))
    gains <- vapply(fit_cliques(fit$problem, sets, control$threads), function(fits) {
      fits[[1L]]$objective
    }, 0)
    kept <- matrix(gains[1L + match(ends[inside, ], clique)], ncol = 2L)
    loss[inside] <- loss[inside] + pmax(gains[1L] - pmax(kept[, 1L], kept[, 2L]), 0)
  }
  deviance <- ifelse(is.finite(loss), 2 * pmax(loss, 0), NA_real_)
  pair_table(
    graph, ends,
    deviance = as.double(deviance), df = 1L + inside,
    p_value = stats::pchisq(as.double(deviance), 1L + inside, lower.tail = FALSE),
    effect = skew_effects(fit)
  )
}

# The partial correlations that Omega would have as a covariance matrix, on the edges.
skew_effects <- function(fit) {
  -stats::cov2cor(chol2inv(chol(fit$distribution$Omega)))[fit$graph$edges]
}
