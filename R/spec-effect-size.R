# The effect size of a Wishart prior, learned from each pair's own estimate. It needs no chain.

# The prior is like 1 / size^2 rows without any edge. Those are held to the data's rows over this.
rows_per_prior_row <- 8
# The shares of pairs that are edges, over which the likelihood is averaged, are this far apart in
# their log odds.
density_step <- 1
tried_effect_sizes <- 20L

# No learned size is so small that the largest effect would be this many of its standard deviations.
farthest_effect <- 3

least_learned_size <- function(df) {
  min(max(sqrt(rows_per_prior_row / df), least_effect_size), largest_effect_size)
}

# The most probable size, if effects are zero or normal. Its prior grows with its square on a log
# scale, which keeps the size at its largest until several edges speak against that.
wishart_effect_size <- function(specs) {
  own <- lapply(specs, pair_estimates)
  effects <- unlist(lapply(own, `[[`, "effects"))
  df <- mean(vapply(own, `[[`, 0, "df"))
  least <- max(least_learned_size(max(df, 1)), abs(effects) / farthest_effect)
  if (least >= largest_effect_size) {
    return(largest_effect_size)
  }
  sizes <- least * (largest_effect_size / least)^seq(0, 1, length.out = tried_effect_sizes)
  # Pairs with nearly the same score are taken together.
  scores <- round(abs(effects) * sqrt(df), 1L)
  values <- unique(scores)
  counts <- tabulate(match(scores, values))
  widths <- 1 + sizes^2 * df
  log_slabs <- outer(values^2, -1 / (2 * widths)) - rep(log(widths) / 2, each = length(values))
  spikes <- exp(-values^2 / 2 - log_slabs)
  reach <- log(length(effects)) + 2
  log_terms <- vapply(stats::plogis(seq(-reach, reach, density_step)), function(density) {
    drop(counts %*% log(density + (1 - density) * spikes)) + log(density * (1 - density))
  }, sizes)
  tops <- apply(log_terms, 1L, max)
  log_posterior <- drop(counts %*% log_slabs) + tops + log(rowSums(exp(log_terms - tops))) +
    2 * log(sizes)
  signif(sizes[which.max(log_posterior)], 2L)
}

# The `effects` of all pairs in the complete graph, and the `df` of each.
pair_estimates <- function(spec) {
  r <- stats::cov2cor(spec$scatter)
  df <- spec$df
  if (family_terms(spec$family)$matrix == "precision") {
    df <- df - nrow(r) + 2
    r <- if (df > rows_per_prior_row) stats::cov2cor(ridged_inverse(r)) else 0 * r
  }
  list(effects = r[upper.tri(r)], df = df)
}
