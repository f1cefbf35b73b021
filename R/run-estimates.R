# Edge probabilities from the chains, and their errors.

# An edge's probability is the mean of its conditional probabilities. The exact correction then
# multiplies its odds by the mean weight of the draws with the edge over that of the draws without.
with_estimates <- function(fit, spec) {
  shown <- through_parts("shown", spec, fit$draws)
  chains <- fit$run$chains
  sizes <- batch_sizes(fit)
  kept <- if (is_wide(spec)) kept_pairs(fit, spec, sizes)
  means <- unweighted <- kept$means %||% fit$run$edge_means
  log_odds <- stats::qlogis(pooled_mean(means, sizes, seq_along(sizes)))
  kinds <- hooks_of("indicators", spec)
  labels <- lapply(kinds, function(kind) kind$labels(spec))
  counts <- c(nrow(means) - sum(lengths(labels)), lengths(labels))
  if (!is.null(shown$log_weights)) {
    weights <- draw_weights(shown)
    fit$run$weight_ess <- length(weights) / mean(weights^2)
    draws <- shown_indicators(shown, kinds, cumsum(counts))
    log_odds <- log_odds + weight_log_ratio(draws, weights, nrow(means))
    means <- means + weight_influence(draws, weights, sizes, stats::plogis(log_odds))
  }
  mcse <- batch_means_error(means, sizes, chains)
  if (fit$run$correction == "edge by edge") mcse <- mcse * slow_noise(means, sizes, chains, mcse)
  rhat <- edge_rhat(unweighted, fit$run$batch_sizes, chains)
  block <- function(k) sum(counts[seq_len(k - 1L)]) + seq_len(counts[k])
  fit$edges[c("log_odds", "mcse", "rhat")] <- lapply(list(log_odds, mcse, rhat), `[`, block(1L))
  fit$edges$pairs <- kept$pairs
  for (k in seq_along(kinds)) {
    own <- block(k + 1L)
    fit$indicators[[kinds[[k]]$name]] <- list(
      probability = stats::plogis(log_odds[own]), mcse = mcse[own], rhat = rhat[own]
    )
  }
  fit$run$diagnostics <- trace_diagnostics(shown, spec, chains)
  fit
}

trace_diagnostics <- function(shown, spec, chains) {
  traces <- scalar_draws(shown, spec)
  if (covariate_count(spec) > 0L && !is.null(shown$parameters)) {
    traces$worst_coefficient <- least_settled(shown$parameters, 2L * chains)
  }
  traces <- lapply(traces, matrix, ncol = chains)
  data.frame(
    quantity = names(traces), rhat = vapply(traces, quietly(posterior::rhat), 0),
    ess = vapply(traces, quietly(posterior::ess_bulk), 0), row.names = NULL
  )
}

# The row of `x` whose means differ most between so many parts of its draws.
least_settled <- function(x, parts) {
  x <- x - rowMeans(x)
  sums <- rowsum(t(x), ceiling(seq_len(ncol(x)) * parts / ncol(x)))
  x[c(which.max(colSums(sums^2) / rowSums(x^2)), 1L)[1L], ]
}

scalar_draws <- function(draws, spec) {
  own <- joined_parts("traces", spec, draws, spec)
  c(list(edges = draws$edge_counts, log_det = draws$log_det), own)
}

# The edges of each draw, and after these `ends` its indicators of each of the `kinds`: the rows of
# `edge_means`. Only `edge_counts` and `pairs` are set.
shown_indicators <- function(shown, kinds, ends) {
  owners <- draw_of_edges(shown)
  pairs <- shown$pairs
  for (k in seq_along(kinds)) {
    held <- kinds[[k]]$of(shown)
    owners <- c(owners, held[, 2L])
    pairs <- c(pairs, ends[k] + held[, 1L])
  }
  list(edge_counts = tabulate(owners, draw_count(shown)), pairs = as.integer(pairs[order(owners)]))
}

# Exactly 0 or 1 where every batch is.
pooled_mean <- function(means, sizes, batches) {
  total <- 0
  for (batch in batches) total <- total + sizes[batch] * means[, batch]
  pmin(total / sum(sizes[batches]), 1)
}

weight_log_ratio <- function(draws, weights, pair_count) {
  visits <- tabulate(draws$pairs, pair_count)
  with_edge <- sum_by(weights[draw_of_edges(draws)], draws$pairs, pair_count)
  without <- pmax(length(weights) - with_edge, min(weights))
  ratio <- (with_edge / visits) / (without / (length(weights) - visits))
  ifelse(visits > 0L & visits < length(weights), log(ratio), 0)
}

# To first order, the weights add the mean of (weight - 1)(indicator - probability) to each batch.
weight_influence <- function(draws, weights, sizes, probabilities) {
  batch <- rep.int(seq_along(sizes), sizes)
  excess <- (weights - 1) / sizes[batch]
  owner <- draw_of_edges(draws)
  count <- length(probabilities)
  cells <- draws$pairs + count * (batch[owner] - 1L)
  influence <- sum_by(excess[owner], cells, count * length(sizes)) -
    outer(probabilities, sum_by(excess, batch, length(sizes)))
  influence * (probabilities > 0 & probabilities < 1)
}

# The noise of the correction can outlast several batches, but is independent between chains. A few
# chains say little about one edge's error, but over all edges they show what the batches miss, and
# slow_noise() gives the factor by which to raise the errors. With fewer than `least_parts` chains,
# the run is cut into that many parts.
least_parts <- 4L

slow_noise <- function(means, sizes, chains, errors) {
  count <- min(max(chains, least_parts), length(sizes))
  part <- ceiling(seq_along(sizes) * count / length(sizes))
  totals <- sum_by(sizes, part, count)
  parts <- means %*% (outer(part, seq_len(count), `==`) * sizes / totals[part])
  ratios <- batch_means_error(parts, totals, count) / errors
  sqrt(max(mean(ratios[which(errors > 0)]^2), 1, na.rm = TRUE))
}

# Split R-hat of each edge's indicator, from its conditional probabilities. NA for a constant edge.
edge_rhat <- function(means, batch_sizes, chains) {
  half <- cumsum(batch_sizes) - batch_sizes / 2 > sum(batch_sizes) / 2
  groups <- split(seq_len(ncol(means)), list(rep(half, chains), rep(1:chains, each = length(half))))
  sizes <- rep(batch_sizes, chains)
  total <- squares <- 0
  for (batches in groups) {
    probability <- pooled_mean(means, sizes, batches)
    total <- total + probability
    squares <- squares + probability^2
  }
  within <- (total - squares) / length(groups)
  between <- pmax(squares - total^2 / length(groups), 0) / (length(groups) - 1L)
  ifelse(within + between > 1e-12, sqrt(1 + between / pmax(within, 0)), NA_real_)
}
