# How many edges differ between two groups, and how their total strengths do.

# The share of edges that differ is integrated out on this grid of its log odds. The first point
# stands for all below it.
share_log_odds <- seq(-14, 7, by = 0.15)

# Each edge has these log Bayes factors for a difference, and the probability that `either` group
# has it. Returns the `probability` of each, the `weights` of the grid, and for the edges that are
# `possible` their `chances` at each of its points. An edge's prior odds are the common ones times
# its `shares`.
differing_edges <- function(log_factors, either, shape, shares = 1) {
  possible <- which(either > 0)
  prior_log_odds <- outer(log(rep_len(shares, length(either))[possible]), share_log_odds, `+`)
  log_odds <- log_factors[possible] + prior_log_odds
  log_same <- function(x) colSums(either[possible] * array(stats::plogis(-x, log.p = TRUE), dim(x)))
  step <- diff(share_log_odds[1:2])
  log_rest <- stats::plogis(-share_log_odds, log.p = TRUE)
  log_weights <- shape * stats::plogis(share_log_odds, log.p = TRUE) + log_rest +
    c(log1p(1 / (shape * step)), numeric(length(log_rest) - 1L)) +
    log_same(prior_log_odds) - log_same(log_odds)
  weights <- exp(log_weights - max(log_weights))
  weights <- weights / sum(weights)
  chances <- either[possible] * array(stats::plogis(log_odds), dim(log_odds))
  list(
    probability = replace(either, possible, pmin(chances %*% weights, 1)), weights = weights,
    chances = chances
  )
}

# The interval for the number of edges that differ comes from `count_draws` draws. Edges whose
# probability is below `rare_difference` are drawn together, as one Poisson count.
count_draws <- 4000L
rare_difference <- 0.01

count_differing <- function(differing, level) {
  chances <- differing$chances
  is_rare <- drop(chances %*% differing$weights) < rare_difference
  points <- resampled_indices(log(differing$weights), count_draws)
  counts <- with_fixed_stream({
    counts <- stats::rpois(count_draws, colSums(chances[is_rare, , drop = FALSE])[points])
    for (e in which(!is_rare)) counts <- counts + (stats::runif(count_draws) < chances[e, points])
    counts
  })
  ends <- stats::quantile(counts, (1 + c(-1, 1) * level) / 2, names = FALSE, type = 1L)
  list(
    differing = sum(differing$probability), differing_lower = ends[1L], differing_upper = ends[2L],
    none = sum(differing$weights * exp(colSums(log1p(-chances))))
  )
}

# An edge has opposite signs in two groups if both are this many standard errors from zero.
plain_sign_score <- 2.5

# A sum of absolute values grows with their noise, and an edge that the larger group found is
# probably too large there. So each pair takes its sign, and its share in the sum, from both groups
# together, unless they plainly disagree or it is `differing`. For each group, returns the `shares`,
# the `signs` and the `effects` that no prior has shrunk.
common_edges <- function(scores, differing) {
  pooled <- lapply(scores, pooled_scores)
  sizes <- lapply(pooled, function(x) abs(x$z) / sqrt(x$variance))
  are_plain <- pmin(sizes[[1L]], sizes[[2L]]) > plain_sign_score
  common <- (pooled[[1L]]$z / pooled[[1L]]$variance + pooled[[2L]]$z / pooled[[2L]]$variance) /
    sqrt(1 / pooled[[1L]]$variance + 1 / pooled[[2L]]$variance)
  # A pair's share is a rough probability that it is an edge, at prior odds of one over the number
  # of pairs, so that noise alone gives hardly any pair a large share.
  shares <- pmax(stats::plogis(common^2 / 2 - log(length(common))), differing) *
    scores[[1L]]$is_allowed
  Map(function(own, x) {
    z <- without_pull(x$z, atanh(own$fitted), own$within, x$variance - own$within)
    list(shares = shares, signs = sign(ifelse(are_plain, x$z, common)), effects = tanh(z))
  }, scores, pooled)
}

strength_difference <- function(scores, differing, level) {
  pairs <- all_pairs(nrow(scores[[1L]]$rows$r))
  totals <- rowSums(mapply(function(own, edges, side) {
    weights <- edges$shares * edges$signs
    variances <- sum_variances(own, pairs, seq_along(weights), weights)
    least <- sum(weights^2 * least_variances(own))
    variance <- max(whole_variance(variances[[1L]], variances[[2L]]), least)
    c(side * sum(weights * edges$effects), variance)
  }, scores, common_edges(scores, differing), c(1, -1)))
  reach <- stats::qnorm((1 + level) / 2) * sqrt(totals[2L])
  list(
    strength = totals[1L], strength_lower = totals[1L] - reach, strength_upper = totals[1L] + reach
  )
}
