# Whether the data show an edge to be present, or absent, or leave it undecided.
#
# A Bayes factor alone will not do. Among many pairs, luck gives some a large one. And a small one
# says only that the edge is not like most others, which leaves room for a weak one.

evidence_labels <- c("present", "undecided", "absent", "fixed by the prior")
evidence_levels <- replace(evidence_labels, 2L, "inconclusive")
default_cutoff <- 3

# An effect of this size always matters. So does a smaller one, if this share of the edges are
# expected to be as weak.
mattering_effect <- 0.1
weak_share <- 1 / 4

least_mattering_effect <- function(spec) {
  weak <- if (has_slab(spec)) {
    slab_quantile(spec, weak_share)
  } else {
    stats::qnorm((1 + weak_share) / 2) * c(effect_size_of(spec))
  }
  signif(min(weak, mattering_effect), 2L)
}

# For each of fit_pairs().
edge_evidence <- function(fit, cutoff = default_cutoff) {
  factors <- bayes_factors(fit)
  is_probable <- is_selected(pair_probabilities(fit))
  is_absent <- factors < 1 / cutoff & !is_probable
  if (any(is_absent, na.rm = TRUE)) is_absent <- is_absent & rules_out_effect(fit, cutoff)
  kind <- 2L - (factors > cutoff & is_probable) + is_absent
  factor(replace(kind, is.na(factors), 4L), 1:4, evidence_levels)
}

# Whether each pair's own estimate is `cutoff` times as likely without an edge as with the least
# effect that matters, of either sign.
rules_out_effect <- function(fit, cutoff) {
  spec <- fit$spec
  # A wide table's fit keeps only pairs that look like edges.
  if (is_wide(spec)) {
    return(FALSE)
  }
  seen <- seen_shares(fit)
  effects <- least_mattering_effect(spec) * tcrossprod(tie_correlations(spec))[fit_pairs(fit)]
  if (spec$prior_only || spec$df * max(seen$both * effects^2) / 2 < log(cutoff)) {
    return(FALSE)
  }
  scatter <- stats::cov2cor(spec$scatter) + diag(least_ridge, nrow(spec$scatter))
  packed <- cbind(scatter[upper.tri(scatter, diag = TRUE)])
  found <- blanket_correlations(blankets(list(fit)), packed)
  # In the scatter matrix, a missing cell stands at its mean.
  estimates <- abs(drop(found$values)) * seen$each / seen$both
  pmax(spec$df * seen$both - found$given, 0) * effects * (effects / 2 - estimates) > log(cutoff)
}

# Roughly, the correlation of each variable with its ranks, after any ties.
tie_correlations <- function(spec) {
  ties <- numeric(length(spec$variables))
  for (j in which(is_ranked(spec))) {
    seen <- stats::na.omit(spec$values[, j])
    ties[j] <- sum(proportions(tabulate(match(seen, seen)))^3)
  }
  ties[spec$parts$amounts$columns] <- 1 - spec$parts$amounts$shown
  sqrt(1 - ties)
}

# "3 present, 10 absent and 2 undecided".
evidence_text <- function(evidence) {
  counts <- tabulate(evidence, 4L)
  list_of(paste(with_commas(counts), evidence_labels)[c(1L, 3L, if (counts[4L] > 0L) 4L, 2L)])
}

# NULL unless most of the Bayes `factors` say little either way.
undecided_text <- function(factors, evidence, spec) {
  counts <- tabulate(evidence, 3L)
  silent <- sum(abs(log(factors)) <= log(default_cutoff), na.rm = TRUE)
  if (!spec$prior_only && !is_wide(spec) && silent > sum(counts) / 2) {
    paste(
      "These data decide few edges:", with_commas(counts[2L]), "of", with_commas(sum(counts)),
      if (counts[2L] == 1L) "is undecided" else "are undecided"
    )
  }
}
