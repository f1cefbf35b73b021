# Comparisons of groups that hold the same people; see R/findings-pairs.R.

# No pairing is trusted to take more than this share from the variance of a difference.
most_pairing <- 0.95
# Pairs can show that an edge has changed, although neither group alone shows that it is there. So
# its probability in either only lowers its share in the prior and in the test, and no further than
# this.
least_paired_share <- 0.5
# This factor in the prior's shape brings a probability of 0.5 close to the limit of the test.
paired_shape <- 0.5
# The chance that the test of pairs calls any edge different, where none is.
paired_chance <- 0.05

# A floor under each noisy variance_inflation() would cost pairs their power. They get one under the
# mean, towards which each is shrunk.
paired_inflation <- function(inflation, pairing) {
  towards(mean(inflation), inflation, pairing$people) / min(mean(inflation), 1)
}

# Which edges `are_allowed`, and the `df` of a difference's variance. Shrinking steadies that: with
# so many for each person, simulated pairs of 15 to 200 people kept to the chance above.
paired_df <- 4

paired_test <- function(pairing, are_allowed = TRUE) {
  list(df = paired_df * (pairing$people - 1), are_allowed = are_allowed)
}

# The `scores` of the k-th two groups, with the errors that their difference would have if they were
# independent. They gain the paired_test() as `pairs`.
paired_scores <- function(scores, spec, k) {
  pairing <- spec$choices$pairing
  if (is.null(pairing) || pairing$shared[k] == 0L) {
    return(scores)
  }
  first <- scores[[1L]]$within
  second <- scores[[2L]]$within
  shared <- pairing$correlations[[k]] * 2 * sqrt(first * second) / (first + second)
  left <- 1 - pmin(shared, most_pairing)
  lapply(scores, function(own) {
    own$z <- rowMeans(own$z) + (own$z - rowMeans(own$z)) * sqrt(left)
    own$within <- own$within * left
    own$df <- own$df / mean(left)
    c(own, list(pairs = paired_test(pairing, own$is_allowed)))
  })
}

# The posterior of each group knows nothing of the pairs, so these are the plain estimates.
paired_changes <- function(scores, level) {
  pooled <- lapply(scores, pooled_scores)
  pairs <- scores[[1L]]$pairs
  effects <- lapply(pooled, function(own) tanh(own$z) * pairs$are_allowed)
  estimate <- effects[[1L]] - effects[[2L]]
  reach <- stats::qt((1 + level) / 2, pairs$df) * pairs$are_allowed *
    (1 - (effects[[1L]]^2 + effects[[2L]]^2) / 2) *
    sqrt(gap_variances(pooled, scores))
  list(estimate = estimate, lower = estimate - reach, upper = estimate + reach)
}

# The correlation of two groups' errors in each slope, from the own slopes of the people who are in
# both. Each one's deviation from the common slope is about their influence on it.
paired_slopes <- function(fits, draws) {
  labels <- lapply(fits, function(fit) fit$spec$parts$means$subjects)
  is_paired <- any(labels[[1L]] %in% labels[[2L]])
  if (!is_paired || !all(vapply(fits, function(fit) has_own_slopes(fit$spec), NA))) {
    return(NULL)
  }
  people <- union(labels[[1L]], labels[[2L]])
  own <- Map(function(fit, draws, labels) {
    x <- t(subject_slopes(fit, draws)$deviations * standard_units(fit$spec))
    rbind(x, 0)[match(people, labels, nrow(x) + 1L), , drop = FALSE]
  }, fits, draws, labels)
  pmin(error_correlations(own[[1L]], own[[2L]]), most_pairing)
}
