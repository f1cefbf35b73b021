# The design effect of a first fit: from the order of its rows, their subjects, and their weights.
#
# The *score* of a pair is the product of its two variables' residuals. Its design effect is the
# variance of the summed score, over what independent rows would give.

# A smaller effect changes nothing that matters.
least_design_effect <- 1.1
# The chance that independent rows seem to be clustered by subject, or in stretches of the table.
cluster_chances <- c(subjects = 0.02, stretches = 0.002)
stretch_count <- 20L
least_stretch_rows <- 10L
max_cluster_columns <- 40L
max_clusters <- 2000L

# The data of R/part-design.R. `serial` is from find_dependent_rows().
find_design <- function(sample, serial, is_partial) {
  residuals <- function(x = sample$centred) {
    x <- spaced_columns(x, max_cluster_columns)
    if (is_partial) partial_residuals(x) else x
  }
  causes <- c(order = if (identical(serial$kind, "dependent_rows")) serial$size)
  subject <- subjects_in_order(sample)
  n <- nrow(sample$centred)
  if (!is.null(subject)) {
    contrasts <- contrasts_within(residuals(), subject)
    causes["subjects"] <- cluster_effect(contrasts, subject, "subjects")
  } else if (is.null(serial) && n >= stretch_count * least_stretch_rows && !is_sorted(sample)) {
    by_stretch <- function(x) {
      cluster_effect(residuals(x), ceiling(seq_len(nrow(x)) * stretch_count / nrow(x)), "stretches")
    }
    # A sample of a long table settles most cases.
    if (by_stretch(serial_sample(sample$centred)) > 1) {
      causes["stretches"] <- by_stretch(sample$centred)
    }
  }
  causes <- causes[causes >= least_design_effect]
  effect <- max(causes, 1)
  if (has_weights(sample)) {
    causes["weights"] <- weights_effect(residuals(), sample$parts$weights$counts[sample$at])
    effect <- effect * causes[["weights"]]
  }
  list(effect = max(min(effect, sample$df / 2), 1), causes = causes, columns = serial$columns)
}

# The scores of a sorted table vary along it, although its rows are independent.
is_sorted <- function(sample) {
  x <- serial_sample(sample$centred)
  basis <- leading_components(x)
  ncol(basis) < 2L || length(sort_keys(x)) > 0L ||
    lagged_spectrum(1L, basis)[1L] > luck_reach(ncol(basis), nrow(basis), 3)
}

# From the sums of the scores within each cluster. It is 1 unless those differ by more than luck.
cluster_effect <- function(e, cluster, kind) {
  members <- split(which(!is.na(e[, 1L])), cluster[!is.na(e[, 1L])])
  members <- members[spaced(length(members), max_clusters)]
  sizes <- lengths(members, use.names = FALSE)
  e <- standardised(e[unlist(members, use.names = FALSE), , drop = FALSE])
  df <- sum(sizes)^2 / sum(sizes^2) - 1
  if (ncol(e) < 2L || df < 0.5 || max(sizes) < 2L) {
    return(1)
  }
  total <- core_crossprod(e)
  between <- 0
  for (rows in split(seq_len(nrow(e)), rep(seq_along(sizes), sizes))) {
    between <- between + (crossprod(e[rows, , drop = FALSE]) - length(rows) / nrow(e) * total)^2
  }
  effects <- (1 + 1 / df) * between / (core_crossprod(e^2) - total^2 / nrow(e))
  effects <- effects[upper.tri(effects) & is.finite(effects)]
  # Correlated residuals make the pairs' effects alike, so that they count as fewer.
  pooled_df <- df * max(length(effects) / (sum(total^2) / ncol(e))^2, 1)
  limit <- stats::qchisq(cluster_chances[[kind]], pooled_df, lower.tail = FALSE) / pooled_df
  if (!isTRUE(mean(effects) > limit)) {
    return(1)
  }
  # Noise alone makes the leaning mean this much larger.
  max(mean(effects), leaning_mean(effects) / (1 + 4 / df))
}

# Kish's factor holds where the weights are unrelated to the scores. It gives way to the scores' own
# if that is this many times as large.
informative_weights <- 1.2

# The residuals `e` carry the roots of their weights.
weights_effect <- function(e, counts) {
  kish <- mean(counts^2) / mean(counts)^2
  squares <- e^2
  effects <- core_crossprod(squares) / core_crossprod(squares / sqrt(counts))
  own <- mean(effects[upper.tri(effects)], na.rm = TRUE)
  if (isTRUE(own > informative_weights * kish)) own else kish
}
