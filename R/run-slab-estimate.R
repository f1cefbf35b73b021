# Fitting the slab to what a pilot's chains say of each pair: a normal likelihood for its effect,
# given the rest of the graph. docs/methods.md has the method.
#
# An *estimator* has the slab's `sizes` and `spreads`, the suggested `signs`, and the `edge_prior`.
# It gathers the pairs as `counts` in a table of bins, and fits several *models* to
# those. Model k leaves out the sizes below the k-th, and has a column of `weights`: for no edge,
# then for each size with the suggested sign, and then for each with the other.

# The bins are of a pair's score, of its standard error, and of whether a sign is suggested. Scores
# are a tenth apart near zero, and the errors a fifth of their size.
score_bins <- list(scale = 4, step = 1 / 40, reach = 300L)
error_bins <- list(step = 0.2, least = -50L, count = 60L)
bin_counts <- c(2L * score_bins$reach + 1L, error_bins$count, 2L)

# The prior on the shares is worth this many edges, which go to the sizes by their squares. That on
# the signs is worth the others, which agree and disagree.
prior_edges <- c(sizes = 3, agreeing = 2, other = 1)
# What a model pays in log likelihood for each smaller size that it allows. Many tiny edges are hard
# to tell from none, so they are believed only where the data call for them.
size_penalty <- 1.3
# No mixture is learned from fewer edges.
least_mixed_edges <- 3
estimator_steps <- 25L

new_slab_estimator <- function(grid, signs, spec) {
  sizes <- grid$sizes
  is_allowed <- outer(seq_along(sizes), seq_along(sizes), `>=`)
  halves <- t(t(is_allowed) / colSums(is_allowed)) * min(1 / 8, 2 / length(signs$keys))
  list(
    sizes = sizes, spreads = grid$spreads, signs = signs, edge_prior = spec$prior$edges,
    is_allowed = is_allowed, weights = rbind(1 - 2 * colSums(halves), halves, halves), counts = 0,
    edges = 0 * halves, agreeing = 0 * sizes + 1 / 2, chances = proportions(sizes), gain = 0,
    squares = 0 * sizes
  )
}

# The mean over the models.
estimated_effect_size <- function(estimator) {
  chances <- estimator$chances
  sizes <- estimator$sizes
  edges <- drop(estimator$edges %*% chances)
  shares <- proportions(edges + prior_edges[["sizes"]] * proportions(sizes^2))
  typical <- typical_size(sum(estimator$squares * chances), sum(edges))
  slab_effect_size(estimator, typical, shares, sum(estimator$agreeing * chances))
}

shows_mixture <- function(estimator) {
  sum(colSums(estimator$edges) * estimator$chances) >= least_mixed_edges &&
    estimator$gain > least_learning_gain
}

# The sign that is suggested for the pairs with these `ends`, or zero. A pair that set a key agrees
# with it whatever the truth.
pair_signs <- function(signs, ends) {
  first <- signs$keys[ends[, 1L]]
  second <- signs$keys[ends[, 2L]]
  is_parent <- signs$parents[ends[, 1L]] == ends[, 2L] | signs$parents[ends[, 2L]] == ends[, 1L]
  ((first == second) - (first == -second)) * !is_parent
}

# As wide_surveys() gives them. Each column of `surveys` has the slope and the precision of every
# pair in turn, in one of the `groups`.
dense_surveys <- function(surveys, groups) {
  list(
    pairs = seq_len(nrow(surveys) / 2L), slopes = surveys[c(TRUE, FALSE), ],
    precisions = surveys[c(FALSE, TRUE), ], counts = groups / ncol(surveys)
  )
}

with_survey <- function(estimator, surveyed, weight) {
  ends <- pair_ends(surveyed$pairs)
  signs <- pair_signs(estimator$signs, ends)
  prior <- estimator$edge_prior
  is_open <- if (is.matrix(prior)) prior[ends] > 0 else prior_edge_probs(prior, 1L)[1L] > 0
  errors <- 1 / sqrt(pmax(surveyed$precisions, 1e-12))
  scores <- surveyed$slopes * errors * (1 - 2 * (signs < 0))
  place <- function(x, axis) pmin(pmax(round(x), 0), bin_counts[axis] - 1)
  by_score <- place(asinh(scores / score_bins$scale) / score_bins$step + score_bins$reach, 1L)
  by_error <- place(log(errors) / error_bins$step - error_bins$least, 2L)
  bins <- 1 + by_score + bin_counts[1L] * (by_error + bin_counts[2L] * (signs != 0))
  counts <- sum_by(rep_len(surveyed$counts * is_open, length(bins)), bins, prod(bin_counts))
  estimator$counts <- (1 - weight) * estimator$counts + weight * counts
  if (any(estimator$counts > 0)) with_models_fitted(estimator) else estimator
}

# For the filled bins: their `counts`, whether a sign `is_suggested`, and the `likelihoods` of each
# row of the weights, up to a factor. The `squares` are those times the effect's expected square.
bin_likelihoods <- function(estimator) {
  filled <- which(estimator$counts > 0)
  places <- arrayInd(filled, bin_counts) - 1L
  errors <- exp((places[, 2L] + error_bins$least) * error_bins$step)
  effects <- errors * score_bins$scale * sinh((places[, 1L] - score_bins$reach) * score_bins$step)
  means <- c(0, estimator$sizes, -estimator$sizes)
  spreads <- c(0, rep(estimator$spreads, 2L)) * means
  variances <- outer(errors^2, spreads^2, `+`)
  gaps <- outer(effects, means, `-`)
  logs <- -(gaps^2 / variances + log(variances)) / 2
  likelihoods <- exp(logs - logs[cbind(seq_along(filled), max.col(logs, "first"))]) + 1e-100
  shrinkage <- errors^2 / variances
  squares <- (effects - shrinkage * gaps)^2 + errors^2 * (1 - shrinkage)
  is_suggested <- places[, 3L] == 1L
  either_sign <- function(x) {
    x[!is_suggested, ] <- ((x + x[, match(-means, means)]) / 2)[!is_suggested, ]
    x
  }
  list(
    counts = estimator$counts[filled], is_suggested = is_suggested,
    likelihoods = either_sign(likelihoods), squares = either_sign(likelihoods * squares)
  )
}

# Some steps of the EM algorithm. Each model gets its expected `edges` of each size, the sum of
# their `squares`, their share that is `agreeing`, and its posterior among the `chances`. `gain` is
# that of the best over no edges.
with_models_fitted <- function(estimator) {
  bins <- bin_likelihoods(estimator)
  positive <- 1L + seq_along(estimator$sizes)
  negative <- positive + length(positive)
  both <- cbind(bins$likelihoods, bins$likelihoods * bins$is_suggested)
  weights <- estimator$weights
  rows <- seq_len(nrow(weights))
  # No weight is ever quite lost, since the next survey may want it.
  added <- estimator$is_allowed * 0.01
  for (step in seq_len(estimator_steps)) {
    fitted <- bins$likelihoods %*% weights
    sums <- crossprod(both, bins$counts / fitted)
    expected <- sums[rows, ] * weights
    signed <- sums[-rows, ] * weights
    agreeing <- (colSums(signed[positive, ]) + prior_edges[["agreeing"]]) /
      (colSums(signed[-1L, ]) + sum(prior_edges[c("agreeing", "other")]))
    edges <- expected[positive, ] + expected[negative, ] + added
    weights <- rbind(expected[1L, ] + 1, t(t(edges) * agreeing), t(t(edges) * (1 - agreeing)))
    weights <- t(t(weights) / colSums(weights))
  }
  scores <- drop(bins$counts %*% log(fitted)) - size_penalty * colSums(estimator$is_allowed)
  estimator$squares <- colSums(
    crossprod(bins$squares, bins$counts / (bins$likelihoods %*% weights)) * weights
  )
  estimator[c("weights", "edges", "agreeing")] <- list(weights, edges, agreeing)
  estimator$chances <- proportions(exp(scores - max(scores)))
  estimator$gain <- max(scores) + size_penalty - sum(bins$counts * log(bins$likelihoods[, 1L]))
  estimator
}
