# Checkpoints of format 1, which hold the latest `value` of each sequence of steps, in this order:
#
#   the starting draws; the states after 40% of the warm-up;
#   the states after the rest, or else for up to three stages of it their records and log J / I;
#   the records of the kept draws; their log J / I.
#
# One from update() has only the last two. A sequence without steps leaves a NULL. Those of a run
# for the prior odds of covariance graphs may follow, and that run is made afresh.

# Format 1 does not say which lengths were defaults, so these are the ones that could have been.
format_1_defaults <- function(stored) {
  size <- length(stored$data[[1L]])
  iter <- if (size <= 20L) 2500 else if (size <= 400L) 1000 else 300
  warmup <- min(max(100, ceiling(stored$iter / 4 * stored$thin)), 1e6)
  c("iter", "thin", "warmup")[c(stored$iter == iter, stored$iter == iter, stored$warmup == warmup)]
}

format_1_batch_sizes <- function(iter, size, chains) {
  split_evenly(iter, 2L * min(max(floor(4e6 / (choose(size, 2L) * chains)), 1L), 8L))
}

# The run `begun`, with whatever its job's checkpoint of format 1 had reached.
with_format_1_results <- function(begun, sampler) {
  if (is.null(sampler$job$results)) {
    return(begun)
  }
  values <- lapply(sampler$job$results, `[[`, "value")
  run <- begun
  if (kept_sweeps(run$fit) == 0) {
    stages <- sum(diff(round(c(0.4, 0.6, 0.8, 1) * run$fit$warmup)) > 0)
    has_probes <- length(values) > 2L && !is.null(values[[3L]]$means)
    warming <- seq_len(if (has_probes) 2L + 2L * stages else 3L)
    if (length(values) <= length(warming)) {
      return(from_format_1_warmup(run, values))
    }
    probes <- if (has_probes) values[warming[-(1:2)]]
    values <- values[-warming]
    run$fit <- with_format_1_correction(run$fit, probes, values, sampler)
  }
  if (length(values) == 0L) run else from_format_1_draws(run, values, sampler)
}

# No draw was kept yet, so the chains warm up afresh from where they stood.
from_format_1_warmup <- function(run, values) {
  for (value in Filter(is.list, values[-1L])) {
    run$chains <- chains_from(if (is.null(value$states)) value else value$states, run$fit)
  }
  run
}

# The kept draws become a round of their own, and the run owes the rest.
from_format_1_draws <- function(run, values, sampler) {
  records <- values[[1L]]
  draws <- format_1_draws(records)
  chains <- length(records$states)
  done <- draw_count(draws) / chains
  iter <- sum(run$batch_sizes)
  planned <- format_1_batch_sizes(iter, length(sampler$model$variables), chains)
  sizes <- diff(c(0, pmin(cumsum(planned)[seq_along(records$means)], done)))
  is_exact <- run$fit$correction == "exact"
  by_chain <- function(batches) {
    do.call(cbind, batches)[, chain_major(length(batches), chains), drop = FALSE]
  }
  run$added <- list(
    draws = draws, batch_sizes = sizes, edge_means = by_chain(Map(`/`, records$means, sizes)),
    imputed = by_chain(records$imputed)
  )
  run$added$log_ratios <- if (is_exact && length(values) > 1L) values[[2L]]
  run$owed <- iter - done
  run$chains <- chains_from(records$states, run$fit)
  run$goal <- run$check_at <- NULL
  run$last_discarded <- 0
  run$stage <- if (is_exact) "weighing" else "joining"
  run
}

chain_major <- function(count, chains) c(t(matrix(seq_len(count * chains), chains)))

format_1_draws <- function(records) {
  order <- chain_major(length(records$draws), length(records$states))
  bind_draws(unlist(records$draws, recursive = FALSE)[order])
}

# The target of the kept draws was not stored, so it is found as release 0.1.0 found it, with that
# release's constants.
with_format_1_correction <- function(fit, probes, kept, sampler) {
  if (fit$correction == "not needed") {
    return(fit)
  }
  size <- length(sampler$model$variables)
  spread <- NA
  if (length(probes) > 0L) {
    draws <- bind_draws(lapply(probes[c(TRUE, FALSE)], format_1_draws))
    errors <- -unlist(probes[c(FALSE, TRUE)])
    fit$tilt <- format_1_tilt(draws$edge_counts, errors, choose(size, 2L))
    spread <- stats::sd(errors - fit$tilt[draws$edge_counts + 1L])
  }
  request <- sampler$job$request
  fit$correction <- request$correction
  if (request$correction == "auto") {
    work <- weight_work(sampler$model, last_draws(kept[[1L]]$states)) * request$iter * fit$chains
    is_affordable <- !is.null(probes) && !isTRUE(spread > 1.5) && work <= 6e10
    has_weights <- length(kept) > 1L
    fit$correction <- if (size <= 30L || has_weights || is_affordable) "exact" else "none"
  }
  fit
}

# A smooth curve through the errors log I_G - log J_G, for 0 to `most` edges.
format_1_tilt <- function(edges, errors, most) {
  knots <- unique(round(seq(min(edges), max(edges), length.out = 12L)))
  heights <- mean(errors)
  if (length(knots) > 2L) {
    basis <- apply(diag(length(knots)), 2L, function(hat) stats::approx(knots, hat, edges)$y)
    bends <- diff(diff(diag(length(knots))) / diff(knots))
    penalty <- (0.3 / (0.002 * mean(diff(knots))))^2
    heights <- solve(crossprod(basis) + penalty * crossprod(bends), crossprod(basis, errors))
  }
  ends <- setdiff(c(0, most), knots)
  stats::approx(c(knots, ends), c(rep_len(heights, length(knots)), 0 * ends), 0:most)$y
}
