# A fit's draws and batches, as a run grows. Both are kept for one chain after another.

# Each half of a chain has `max_half_batches` batches, which is enough for a standard error. It has
# fewer if the batch means of all edges and chains would exceed `max_half_batch_numbers`.
max_half_batches <- 8L
max_half_batch_numbers <- 4e6

batch_count <- function(spec, chains) {
  affordable <- floor(max_half_batch_numbers / (summed_pair_count(spec) * chains))
  2L * min(max(affordable, 1L), max_half_batches)
}

# The fit's draws followed by those that a round has `added` in batches of these sizes, chain by
# chain.
with_draws_added <- function(fit, added, sizes, spec) {
  chains <- fit$run$chains
  imputed <- list(cells = added$imputed)
  imputed$log_weights <- added$draws$log_weights[cumsum(rep(sizes, chains))]
  if (kept_sweeps(fit) == 0) {
    fit$run[c("batch_sizes", "edge_means")] <- list(sizes, added$edge_means)
    return(c(fit, list(draws = added$draws, imputed = imputed)))
  }
  interleaved <- function(before, after) {
    index <- function(count) matrix(seq_len(count * chains), count)
    c(rbind(index(before), before * chains + index(after)))
  }
  draws <- bind_draws(list(fit$draws, added$draws))
  fit$draws <- subset_draws(draws, interleaved(kept_sweeps(fit), sum(sizes)))
  fit$imputed <- bind_draws(list(fit$imputed, imputed))
  order <- interleaved(length(fit$run$batch_sizes), length(sizes))
  fit$run$edge_means <- cbind(fit$run$edge_means, added$edge_means)[, order, drop = FALSE]
  fit$run$batch_sizes <- c(fit$run$batch_sizes, sizes)
  fit$run <- merge_batches(fit$run, batch_count(spec, chains))
  fit
}

# Keeps every other unweighted draw, and the last. Edge probabilities still use all the sweeps.
with_half_the_draws <- function(fit) {
  sizes <- fit$run$batch_sizes
  kept <- rev(seq(sum(sizes), 1L, by = -2L))
  fit$draws <- subset_draws(fit$draws, in_each_chain(kept, sum(sizes), fit$run$chains))
  fit$run$batch_sizes <- as.double(tabulate(rep.int(seq_along(sizes), sizes)[kept]))
  fit$run$thin <- 2 * fit$run$thin
  fit
}

# Joins the shortest neighbouring batches, so that batches lengthen as a run does.
merge_batches <- function(run, most) {
  while (length(run$batch_sizes) > most) {
    sizes <- run$batch_sizes
    first <- which.min(sizes[-1L] + sizes[-length(sizes)])
    columns <- first + length(sizes) * (seq_len(run$chains) - 1L)
    share <- sizes[first + 1L] / (sizes[first] + sizes[first + 1L])
    means <- run$edge_means
    means[, columns] <- means[, columns] + share * (means[, columns + 1L] - means[, columns])
    run$edge_means <- means[, -(columns + 1L), drop = FALSE]
    sizes[first] <- sizes[first] + sizes[first + 1L]
    run$batch_sizes <- sizes[-(first + 1L)]
  }
  run
}

check_draws_fit <- function(iter, chains, size, edges) {
  # A value and its pair take 12 bytes, and the core holds a second copy for a moment.
  check_result_size(
    3 * iter * chains * (size + edges + 8), paste("Keeping", count_of(iter * chains, "draw")),
    "Lower `iter`, and raise `thin` to run as many sweeps."
  )
}
