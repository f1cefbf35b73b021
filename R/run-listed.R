# The pairs of a wide table: those that its chains *list*, and visit in every sweep, and those that
# its fit *keeps*. Both are known by their numbers among all_pairs().

# A variable brings at most so many pairs into the list with each round of the pilot.
max_surveyed_listed <- 25L

# The `pairs` that some chains surveyed, their `slopes` and `precisions`, and the `counts` of pairs
# that each stands for in a mean over the surveys.
wide_surveys <- function(chains, size) {
  surveys <- gathered(chains, "surveys")
  rows <- matrix(unlist(lapply(surveys, `[`, -seq_len(size))), 4L)
  list(
    pairs = as.integer(rows[1L, ]), slopes = rows[2L, ], precisions = rows[3L, ],
    counts = rows[4L, ] / length(surveys)
  )
}

# Those whose score is large, and among the largest of one of their ends.
strongest_pairs <- function(surveyed, spec) {
  scores <- abs(surveyed$slopes) / sqrt(surveyed$precisions)
  strong <- which(scores >= least_listed_score(spec))
  pairs <- unique(surveyed$pairs[strong[order(-scores[strong])]])
  ends <- c(t(pair_ends(pairs)))
  ranks <- integer(length(ends))
  ranks[order(ends)] <- sequence(tabulate(ends))
  unique(rep(pairs, each = 2L)[ranks <= max_surveyed_listed])
}

# The list after a round of the pilot, with so many still to come. It holds what the last few find.
with_listed_learned <- function(learned, chains, spec, rounds_left) {
  learned$surveyed <- wide_surveys(chains, length(spec$variables))
  earlier <- if (rounds_left < listing_rounds - 1L) learned$listed
  latest <- strongest_pairs(learned$surveyed, spec)
  learned$listed <- sort(union(earlier %||% plainly_listed(spec), latest))
  learned
}

listing_rounds <- 3L

# A listed pair is kept from the first probability on. Any other is known only from the draws, and
# needs the second.
least_kept <- c(listed = 0.001, other = 0.01)
least_kept_draws <- 3L

least_other_share <- function(draws) min(max(least_kept[["other"]], least_kept_draws / draws), 1)

# The `pairs` that a fit keeps, and the `means` of their batches, which have these `sizes`.
kept_pairs <- function(fit, spec, sizes) {
  means <- fit$run$edge_means
  probabilities <- pooled_mean(means, sizes, seq_along(sizes))
  is_kept <- probabilities >= min(least_kept[["listed"]], max(probabilities))
  is_other <- !fit$draws$pairs %in% spec$listed
  drawn <- fit$draws$pairs[is_other]
  others <- unique(drawn)
  counts <- tabulate(match(drawn, others), length(others))
  others <- others[counts / sum(sizes) >= least_other_share(sum(sizes))]
  batches <- rep.int(seq_along(sizes), sizes)[draw_of_edges(fit$draws)[is_other]]
  cells <- match(drawn, others) + length(others) * (batches - 1L)
  shares <- tabulate(cells, length(others) * length(sizes)) / rep(sizes, each = length(others))
  pairs <- c(spec$listed[is_kept], others)
  means <- rbind(means[is_kept, , drop = FALSE], matrix(shares, ncol = length(sizes)))
  list(pairs = sort(pairs), means = means[order(pairs), , drop = FALSE])
}

# The number of pairs for which the chains keep sums.
summed_pair_count <- function(spec) {
  if (is_wide(spec)) length(spec$listed) else choose(length(spec$variables), 2L)
}
