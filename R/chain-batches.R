# A fit's draws and batches, as a run grows. Both are kept for one chain after another.

kept_sweeps <- function(fit) sum(fit$batch_sizes)

# Each half of a chain has `max_half_batches` batches, which is enough for a standard error. It has
# fewer if the batch means of all edges and chains would exceed `max_half_batch_numbers`.
max_half_batches <- 8L
max_half_batch_numbers <- 4e6

batch_count <- function(size, chains) {
  affordable <- floor(max_half_batch_numbers / (choose(size, 2L) * chains))
  2L * min(max(affordable, 1L), max_half_batches)
}

with_draws_added <- function(fit, added, model) {
  if (kept_sweeps(fit) > 0) added <- append_run(fit, added)
  fit[names(added)] <- added
  estimates <- chain_estimates(fit, model)
  fit[names(estimates)] <- estimates
  fit
}

# Keeps every other unweighted draw, and the last. Edge probabilities still use all the sweeps.
with_half_the_draws <- function(fit) {
  count <- kept_sweeps(fit)
  kept <- rev(seq(count, 1L, by = -2L))
  index <- c(outer(kept, count * (seq_len(fit$chains) - 1L), `+`))
  fit$draws <- subset_draws(fit$draws, index)
  fit$batch_sizes <- as.double(tabulate(rep.int(seq_along(fit$batch_sizes), fit$batch_sizes)[kept]))
  fit$thin <- 2 * fit$thin
  fit
}

# The old run followed by the new, chain by chain.
append_run <- function(old, new) {
  interleaved <- function(before, after) {
    index <- function(count) matrix(seq_len(count * old$chains), count)
    c(rbind(index(before), before * old$chains + index(after)))
  }
  order <- interleaved(kept_sweeps(old), kept_sweeps(new))
  joined <- list(
    draws = subset_draws(bind_draws(list(old$draws, new$draws)), order),
    imputed = cbind(old$imputed, new$imputed),
    batch_sizes = c(old$batch_sizes, new$batch_sizes),
    edge_means = cbind(old$edge_means, new$edge_means)[
      , interleaved(length(old$batch_sizes), length(new$batch_sizes)),
      drop = FALSE
    ]
  )
  joined$imputed_log_weights <- c(old$imputed_log_weights, new$imputed_log_weights)
  joined$log_weights <- c(old$log_weights, new$log_weights)[order]
  merge_batches(joined, old$chains, batch_count(nrow(old$draws$diagonals), old$chains))
}

# Joins the shortest neighbouring batches, so that batches lengthen as a run does.
merge_batches <- function(run, chains, most) {
  while (length(run$batch_sizes) > most) {
    sizes <- run$batch_sizes
    first <- which.min(sizes[-1L] + sizes[-length(sizes)])
    columns <- first + length(sizes) * (seq_len(chains) - 1L)
    share <- sizes[first + 1L] / (sizes[first] + sizes[first + 1L])
    means <- run$edge_means
    means[, columns] <- means[, columns] + share * (means[, columns + 1L] - means[, columns])
    run$edge_means <- means[, -(columns + 1L), drop = FALSE]
    sizes[first] <- sizes[first] + sizes[first + 1L]
    run$batch_sizes <- sizes[-(first + 1L)]
  }
  run
}
