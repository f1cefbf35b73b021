# The evidence for an edge: its presence against its absence, under the same prior on the others.
#
# With q the edge's prior probability given the other edges, the Bayes factor is
#
#   E[present / q] / E[absent / (1 - q)],    expectations under the posterior.
#
# For a fixed q that is the posterior odds over the prior odds. Under beta_bernoulli(), that ratio
# would also hold what the other edges say about the density of the graph.

# A chain's draws with an edge, and those without, are each eked out by this many draws' worth of
# what the other side implies. It matters only for an edge that is nearly always in or out.
borrowed_draws <- 20

# For each of fit_pairs(); NA where the prior forces or forbids the edge.
bayes_factors <- function(fit) {
  spec <- fit$spec
  prior_log_odds <- rep_len(fit$edges$prior_log_odds, count_pairs(fit))
  log_factors <- if (is_group(spec)) {
    group_log_factors(fit)
  } else if (fit$run$method == "mcmc") {
    rival <- part_or("rival_log_odds", spec, function(fit, given_others) given_others(fit))
    fit$edges$log_odds - (rival(fit, log_odds_given_others) + homogeneous_log_factor(spec))
  } else if (inherits(spec$prior$edges, "beta_bernoulli")) {
    listed_log_factors(fit$graphs, spec$prior$edges, count_pairs(fit))
  } else {
    fit$edges$log_odds - prior_log_odds
  }
  ifelse(is.finite(prior_log_odds), exp(log_factors), NA_real_)
}

# The log Bayes factors of the group's own data. The exact weights move them as they do the odds.
group_log_factors <- function(fit) {
  edges <- seq_along(fit$edges$log_odds)
  sizes <- batch_sizes(fit)
  unweighted <- pooled_mean(fit$run$edge_means, sizes, seq_along(sizes))[edges]
  shifts <- fit$edges$log_odds - stats::qlogis(unweighted)
  sums <- fit$link$factor_sums
  log(sums[1L, ] / sums[2L, ]) + replace(shifts, !is.finite(shifts), 0)
}

# The mean evidence of the listed graphs with each edge, over that of the graphs without it, where
# each graph is weighted by the prior probability of its other edges.
listed_log_factors <- function(graphs, prior, pair_count) {
  has_edge <- listed_edges(graphs, pair_count)
  edges <- rowSums(has_edge)
  others <- seq_len(pair_count - 1L) - 1
  log_priors <- cumsum(c(0, log(prior$a + others) - log(prior$b + rev(others))))
  log_sum <- function(x) max(x) + log(sum(exp(x - max(x))))
  log_mean_evidence <- function(is_listed, others) {
    log_weights <- log_priors[others[is_listed] + 1L]
    log_sum(log_weights + graphs$log_evidence[is_listed]) - log_sum(log_weights)
  }
  apply(has_edge, 2L, function(has) {
    log_mean_evidence(has, edges - 1L) - log_mean_evidence(!has, edges)
  })
}

# log(E[1 / (1 - q) | absent] / E[1 / q | present]), which takes the place of the prior log odds. So
# the edge's own odds, which come from its conditional probabilities, keep their precision, and the
# draws need only tell how dense the rest of the graph is.
log_odds_given_others <- function(fit, draws = fit$draws) {
  prior <- fit$spec$prior$edges
  if (!inherits(prior, "beta_bernoulli")) {
    return(fit$edges$prior_log_odds)
  }
  pair_count <- choose(length(fit$spec$variables), 2L)
  odds_beside <- function(others) {
    others <- pmin(pmax(others, 0), pair_count - 1)
    (prior$a + others) / (prior$b + (pair_count - 1 - others))
  }
  weights <- draw_weights(draws)
  owner <- draw_of_edges(draws)
  places <- pair_places(fit, draws)
  with_edge <- function(values) sum_by((weights * values)[owner], places, count_pairs(fit))
  # Clamped, since the subtraction leaves rounding error where the edge is always in.
  without_edge <- function(values) pmax(sum(weights * values) - with_edge(values), 0)
  present <- with_edge(1)
  absent <- without_edge(1)
  against <- with_edge(1 / odds_beside(draws$edge_counts - 1))
  favouring <- without_edge(odds_beside(draws$edge_counts))
  # If the edge's likelihood ratio is the same in all graphs, one side's mean odds are the
  # reciprocal of the other's mean odds against.
  pooled <- (present + favouring) / (absent + against)
  log1p((favouring + borrowed_draws * pooled) / (absent + borrowed_draws)) -
    log1p((against + borrowed_draws / pooled) / (present + borrowed_draws))
}
