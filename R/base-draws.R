# Draws, as a list of named *blocks* that each have an element or a column for every draw.
#
# The graph and the matrix that is zero off it take memory that follows the edges: `diagonals` and
# `log_det`, and `edge_counts` with `pairs` (row numbers of all_pairs()) and `values`, which list
# the edges of one draw after another. The parts add `parameters`, `nu`, the arrows and the edges
# between subjects, and the exact correction adds `log_weights`. A fit holds the draws of one chain
# after another, in the units of its spec.

draw_count <- function(draws) length(draws$edge_counts)

# The draw that each element of `pairs` and `values` belongs to.
draw_of_edges <- function(draws) rep.int(seq_along(draws$edge_counts), draws$edge_counts)

# For each block that lists things, the block that counts them.
list_counts <- c(
  pairs = "edge_counts", values = "edge_counts", arrows = "arrow_counts",
  arrow_values = "arrow_counts", between_pairs = "between_counts",
  between_values = "between_counts"
)

subset_draws <- function(draws, index) {
  kept <- lapply(draws[intersect(list_counts, names(draws))], function(counts) {
    sequence(counts[index], from = (cumsum(counts) - counts + 1L)[index])
  })
  Map(function(x, counts) {
    if (is.matrix(x)) x[, index, drop = FALSE] else x[if (is.na(counts)) index else kept[[counts]]]
  }, draws, list_counts[names(draws)])
}

# A block that some pieces lack is left out.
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
  if (count <= most) draws else subset_draws(draws, spaced(count, most))
}

# Binds the matrices that f() makes of chunks of the draws, which are small enough to be dense:
# the square matrices of a chunk hold about so many `numbers`.
by_chunks <- function(draws, f, numbers = 2e7) {
  index <- seq_len(draw_count(draws))
  chunks <- split(index, ceiling(index * nrow(draws$diagonals)^2 / numbers))
  do.call(cbind, lapply(chunks, function(chunk) f(subset_draws(draws, chunk))))
}

# Calls f(x) for the dense matrix of each draw.
map_matrices <- function(draws, f) {
  starts <- cumsum(draws$edge_counts) - draws$edge_counts
  lapply(seq_len(draw_count(draws)), function(d) {
    kept <- starts[d] + seq_len(draws$edge_counts[d])
    f(symmetric_matrix(draws$diagonals[, d], pair_ends(draws$pairs[kept]), draws$values[kept]))
  })
}

# The sum of `values` in each of `count` groups. Those whose group is NA are left out.
sum_by <- function(values, groups, count) core(core_sum_by(values, groups, count), arg = "fit")

# With a mean of 1.
draw_weights <- function(draws) {
  if (is.null(draws$log_weights)) {
    return(rep(1, draw_count(draws)))
  }
  weights <- exp(draws$log_weights - max(draws$log_weights))
  weights / mean(weights)
}

resampled_indices <- function(log_weights, count) {
  totals <- cumsum(exp(log_weights - max(log_weights)))
  1L + findInterval((seq_len(count) - 0.5) / count * totals[length(totals)], totals)
}

# `total` split into at most `parts` nearly equal whole numbers.
split_evenly <- function(total, parts) {
  diff(round(seq(0, total, length.out = min(ceiling(parts), total) + 1L)))
}

# The numbers of the `kept` draws of each chain, where every chain has `iter`.
in_each_chain <- function(kept, iter, chains) c(outer(kept, iter * (seq_len(chains) - 1L), `+`))

# The numbers of at `most` so many evenly spaced things among the `total`.
spaced <- function(total, most) {
  if (total <= most) seq_len(total) else round(seq(1, total, length.out = most))
}
