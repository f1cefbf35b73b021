# The effect size of a Wishart prior, learned from each pair's own estimate. It needs no chain.

# The prior is like 1 / size^2 rows without any edge. Those are held to the data's rows over this.
# With fewer, an edge at zero keeps a Bayes factor above 1/5, and small graphs fill up. The same rows
# have no skewness, of which each of the data's says little, so plainly skewed data need more.
rows_per_prior_row <- c(normal = 20, skewed = 100)
# A normal prior makes too much of tiny effects. So a smaller size is taken only if it gains this log
# probability over the largest, and is at most the second number.
least_size_gain <- 1.5
largest_small_size <- 0.25
# The shares of pairs that are edges, over which the likelihood is averaged, are this far apart in
# their log odds.
density_step <- 1
tried_effect_sizes <- 24L

# No learned size is so small that the largest effect would be this many of its standard deviations.
farthest_effect <- 3

# The most probable size, if effects are zero or normal. Its prior is uniform.
wishart_effect_size <- function(specs) {
  own <- lapply(specs, pair_estimates)
  effects <- unlist(lapply(own, `[[`, "effects"))
  df <- mean(vapply(own, `[[`, 0, "df"))
  rows <- rows_per_prior_row[[1L + is_plainly_skewed(specs[[1L]])]]
  least <- max(sqrt(rows / max(df, 1)), least_effect_size, abs(effects) / farthest_effect)
  if (least >= largest_effect_size) {
    return(largest_effect_size)
  }
  first <- min(max(1 / sqrt(df), least_effect_size), largest_small_size)
  sizes <- first * (largest_effect_size / first)^seq(0, 1, length.out = tried_effect_sizes)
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
    log(sizes) + least_size_gain * (seq_along(sizes) == tried_effect_sizes)
  best <- sizes[which.max(log_posterior)]
  if (best > largest_small_size) largest_effect_size else signif(max(best, least), 2L)
}

# The `effects` of all pairs in the complete graph, and the `df` of each.
pair_estimates <- function(spec) {
  r <- stats::cov2cor(spec$scatter)
  df <- spec$df
  if (family_terms(spec$family)$matrix == "precision") {
    df <- df - nrow(r) + 2
    r <- if (df > min(rows_per_prior_row)) stats::cov2cor(ridged_inverse(r)) else 0 * r
  }
  list(effects = r[upper.tri(r)], df = df)
}

# Only a skew-normal model asks.
is_plainly_skewed <- function(spec) {
  if (is.null(family_terms(spec$family)$hidden)) {
    return(FALSE)
  }
  x <- scale(spec$values)
  scores <- colMeans(x^3, na.rm = TRUE) * sqrt(colSums(!is.na(x)) / 6)
  any(abs(scores) > -stats::qnorm(plain_chance / 2 / ncol(x)))
}
