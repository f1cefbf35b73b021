# The effect size of a Wishart prior, learned from each pair's own estimate. It needs no chain.

# The prior is like 1 / size^2 rows without any edge. Those are held to the data's rows over this.
# With fewer, an edge at zero keeps a Bayes factor above 1/5, and small graphs fill up. The same
# rows have no skewness, of which each of the data's says little, so plainly skewed data need more.
rows_per_prior_row <- c(normal = 20, skewed = 100)
# A normal prior makes too much of tiny effects. So a smaller size is taken only if it gains this
# log probability over the largest, and is at most the second number.
least_size_gain <- 1.5
largest_small_size <- 0.25
# The shares of pairs that are edges, over which the likelihood is averaged, are this far apart in
# their log odds.
density_step <- 1
tried_effect_sizes <- 24L
# Nothing is learned unless the edges add this much to the log likelihood. Luck alone seldom does.
least_learning_gain <- 4

# No learned size is so small that the largest effect would be this many of its standard deviations.
farthest_effect <- 3

# The most probable size, under a uniform prior.
wishart_effect_size <- function(specs) {
  own <- lapply(specs, pair_estimates)
  effects <- abs(unlist(lapply(own, `[[`, "effects")))
  df <- max(mean(vapply(own, `[[`, 0, "df")), 1)
  rows <- rows_per_prior_row[[1L + is_plainly_skewed(specs[[1L]])]]
  least <- max(sqrt(rows / df), least_effect_size, effects / farthest_effect)
  if (least >= largest_effect_size) {
    return(largest_effect_size)
  }
  first <- max(1 / sqrt(df), least_effect_size)
  sizes <- first * (largest_effect_size / first)^seq(0, 1, length.out = tried_effect_sizes)
  gains <- size_gains(effects * sqrt(df), 1 + sizes^2 * df)
  best <- which.max(gains + log(sizes) + least_size_gain * (seq_along(sizes) == length(sizes)))
  is_small <- sizes[best] <= largest_small_size && gains[best] > least_learning_gain
  if (is_small) signif(max(sizes[best], least), 2L) else largest_effect_size
}

# The log likelihood of the pairs' `scores` over that without edges, if an edge's score has each of
# these `variances`. The share of edges is uniform.
size_gains <- function(scores, variances) {
  # Pairs with nearly the same score are taken together.
  values <- unique(round(scores, 1L))
  counts <- tabulate(match(round(scores, 1L), values))
  log_factors <- t(t(outer(values^2, 1 - 1 / variances)) - log(variances)) / 2
  reach <- log(length(scores)) + 2
  log_terms <- vapply(stats::plogis(seq(-reach, reach, density_step)), function(density) {
    drop(counts %*% log(density + (1 - density) * exp(-log_factors))) +
      log(density * (1 - density) * density_step)
  }, variances)
  tops <- apply(log_terms, 1L, max)
  drop(counts %*% log_factors) + tops + log(rowSums(exp(log_terms - tops)))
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
