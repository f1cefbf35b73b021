# Draws of a graph and the matrix that is zero off it, in memory that follows the edges.
#
# `edge_counts`, `log_det` and the columns of `diagonals` have an element for each draw. `pairs`
# (row numbers of all_pairs()) and `values` list the edges of one draw after another. A fit holds
# the draws of one chain after another, in the units of core_model(). R/row-draws.R describes the
# further fields, of which `arrows` and `arrow_values` follow `arrow_counts` in the same way.

draw_count <- function(draws) length(draws$edge_counts)

# The draw that each element of `pairs` and `values` belongs to.
draw_of_edges <- function(draws) rep.int(seq_along(draws$edge_counts), draws$edge_counts)

# For each field that lists things, the field that counts them.
list_counts <- c(
  pairs = "edge_counts", values = "edge_counts", arrows = "arrow_counts",
  arrow_values = "arrow_counts"
)

subset_draws <- function(draws, index) {
  kept <- lapply(draws[intersect(list_counts, names(draws))], function(counts) {
    sequence(counts[index], from = (cumsum(counts) - counts + 1L)[index])
  })
  Map(function(x, counts) {
    if (is.matrix(x)) x[, index, drop = FALSE] else x[if (is.na(counts)) index else kept[[counts]]]
  }, draws, list_counts[names(draws)])
}

# Draws from an earlier version may lack a field, and then all go without it.
bind_draws <- function(pieces) {
  lapply(stats::setNames(nm = Reduce(intersect, lapply(pieces, names))), function(field) {
    do.call(if (is.matrix(pieces[[1L]][[field]])) cbind else c, lapply(pieces, `[[`, field))
  })
}

# The last draw of each chain.
chain_states <- function(draws, chains) {
  subset_draws(draws, draw_count(draws) %/% chains * seq_len(chains))
}

# At most `most` draws, evenly spread.
spread_draws <- function(draws, most) {
  count <- draw_count(draws)
  if (count <= most) draws else subset_draws(draws, round(seq(1, count, length.out = most)))
}

# Binds the matrices that f() makes of chunks of the draws, which are small enough to be dense:
# the square matrices of a chunk hold about so many `numbers`.
by_chunks <- function(draws, f, numbers = 2e7) {
  index <- seq_len(draw_count(draws))
  chunks <- split(index, ceiling(index * nrow(draws$diagonals)^2 / numbers))
  do.call(cbind, lapply(chunks, function(chunk) f(subset_draws(draws, chunk))))
}

draw_graph <- function(draws, index, model, pairs = all_pairs(length(model$variables))) {
  model_graph(model, pairs[subset_draws(draws, index)$pairs, , drop = FALSE])
}

# Calls f(x) for the dense matrix of each draw.
map_matrices <- function(draws, f) {
  pairs <- all_pairs(nrow(draws$diagonals))
  starts <- cumsum(draws$edge_counts) - draws$edge_counts
  lapply(seq_len(draw_count(draws)), function(d) {
    kept <- starts[d] + seq_len(draws$edge_counts[d])
    f(symmetric_matrix(
      draws$diagonals[, d], pairs[draws$pairs[kept], , drop = FALSE], draws$values[kept]
    ))
  })
}

# Partial correlations, or correlations, in the order of `values`.
edge_effects <- function(draws, type) {
  size <- nrow(draws$diagonals)
  pairs <- all_pairs(size)
  offsets <- size * (draw_of_edges(draws) - 1)
  roots <- sqrt(draws$diagonals)
  model_terms(type)$effect_sign * draws$values / roots[offsets + pairs[draws$pairs, 1L]] /
    roots[offsets + pairs[draws$pairs, 2L]]
}

# The sum of `values` in each of `count` groups.
sum_by <- function(values, groups, count) {
  sums <- numeric(count)
  if (length(groups) > 0L) sums[unique(groups)] <- rowsum(values, groups, reorder = FALSE)
  sums
}

check_draws_fit <- function(iter, chains, size, edges) {
  # A value and its pair take 12 bytes, and the core holds a second copy for a moment.
  check_result_size(
    3 * iter * chains * (size + edges + 8), paste("Keeping", count_of(iter * chains, "draw")),
    "Lower `iter`, and raise `thin` to run as many sweeps."
  )
}

# With a mean of 1.
draw_weights <- function(fit) {
  if (is.null(fit$log_weights)) {
    return(rep(1, draw_count(fit$draws)))
  }
  weights <- exp(fit$log_weights - max(fit$log_weights))
  weights / mean(weights)
}

resampled_indices <- function(log_weights, count) {
  totals <- cumsum(exp(log_weights - max(log_weights)))
  1L + findInterval((seq_len(count) - 0.5) / count * totals[length(totals)], totals)
}

# Equally weighted draws from the posterior, on the data's scale. Weighted draws are resampled
# systematically within each chain, which keeps their order and so their autocorrelation.
posterior_draws <- function(fit) {
  draws <- fit$draws
  if (!is.null(fit$log_weights)) {
    log_weights <- matrix(fit$log_weights, ncol = fit$chains)
    iter <- nrow(log_weights)
    draws <- subset_draws(draws, unlist(lapply(seq_len(fit$chains), function(chain) {
      (chain - 1L) * iter + resampled_indices(log_weights[, chain], iter)
    })))
  }
  on_data_scale(draws, fit$model)
}

on_data_scale <- function(draws, model) {
  terms <- model_terms(model$type)
  draws <- terms$shown_draws(draws)
  variances <- terms$matrix_units(model$D)
  pairs <- all_pairs(length(variances))
  units <- sqrt(variances[pairs[, 1L]]) * sqrt(variances[pairs[, 2L]])
  draws$values <- draws$values * units[draws$pairs]
  draws$diagonals <- draws$diagonals * variances
  draws$log_det <- draws$log_det + sum(log(variances))
  if (!is.null(draws$slopes)) draws$slopes <- draws$slopes * sqrt(variances)
  rows_on_data_scale(draws, model)
}

# The mean, sd and central interval of each row, whose columns are draws.
summarise_rows <- function(x, level = 0.95) {
  core(core_summarise_rows(x, check_probability(level, "level"), default_threads()))
}

# The same for each pair, from `values` on the edges of the draws and zero elsewhere.
summarise_pairs <- function(draws, values, level = 0.95) {
  core(core_summarise_sparse(
    draws$pairs, values, choose(nrow(draws$diagonals), 2L), draw_count(draws),
    check_probability(level, "level")
  ))
}
