# How many edges differ between two groups, and how their total strengths do.

# The share of edges that differ is integrated out on this grid of its log odds. The first point
# stands for all below it.
share_log_odds <- seq(-14, 7, by = 0.15)

# Each edge has these log Bayes factors for a difference, and the probability that `either` group has
# it. Returns the `probability` of each, the `weights` of the grid, and for the edges that are
# `possible` their `chances` at each of its points.
differing_edges <- function(log_factors, either, shape) {
  possible <- which(either > 0)
  log_odds <- outer(log_factors[possible], share_log_odds, `+`)
  step <- diff(share_log_odds[1:2])
  log_rest <- stats::plogis(-share_log_odds, log.p = TRUE)
  log_weights <- shape * stats::plogis(share_log_odds, log.p = TRUE) + log_rest +
    c(log1p(1 / (shape * step)), numeric(length(log_rest) - 1L)) + sum(either) * log_rest -
    colSums(either[possible] * array(stats::plogis(-log_odds, log.p = TRUE), dim(log_odds)))
  weights <- exp(log_weights - max(log_weights))
  weights <- weights / sum(weights)
  chances <- either[possible] * array(stats::plogis(log_odds), dim(log_odds))
  list(
    probability = replace(either, possible, pmin(chances %*% weights, 1)), weights = weights,
    chances = chances
  )
}

# The interval of a count comes from this many draws. Edges below this probability are drawn together.
count_draws <- 4000L
rare_difference <- 0.01

count_differing <- function(differing, level) {
  chances <- differing$chances
  is_rare <- drop(chances %*% differing$weights) < rare_difference
  points <- resampled_indices(log(differing$weights), count_draws)
  counts <- with_seed(1L, {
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

# A sum of absolute values grows with their noise, and so would find the smaller group stronger. Each
# edge instead takes one sign from both groups, unless they plainly disagree. The centre is from the
# `pooled` scores, which no prior has shrunk, and the spread from the `draws`.
strength_difference <- function(draws, pooled, either, level) {
  scores <- lapply(pooled, function(x) x$z / sqrt(x$variance))
  are_plain <- pmin(abs(scores[[1L]]), abs(scores[[2L]])) > plain_sign_score
  common <- sign(pooled[[1L]]$z / pooled[[1L]]$variance + pooled[[2L]]$z / pooled[[2L]]$variance)
  totals <- Map(function(own, x) {
    signs <- ifelse(are_plain, sign(x$z), common)
    list(
      centre = sum(either * signs * tanh(x$z)),
      draws = sum_by(signs[own$pairs] * own$values, own$owners, own$count)
    )
  }, draws, pooled)
  centre <- totals[[1L]]$centre - totals[[2L]]$centre
  changes <- totals[[1L]]$draws - totals[[2L]]$draws
  ends <- centre + stats::quantile(changes - mean(changes), (1 + c(-1, 1) * level) / 2, names = FALSE)
  list(strength = centre, strength_lower = ends[1L], strength_upper = ends[2L])
}
