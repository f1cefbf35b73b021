# Advancing the chains, in steps of about a second.
#
# `states` has an element for each chain: its `number`, its last `draw`, and its `latent` values.

new_sampler <- function(model, job) list(model = model, standardised = core_model(model), job = job)

from_core <- function(result, sampler) core(result, model_graph(sampler$model), "data")

state_draws <- function(states) bind_draws(lapply(states, `[[`, "draw"))

max_dense_start <- 30L

# From the empty graph to the complete one, or to as dense a graph as a large problem affords.
dispersed_states <- function(sampler, chains) {
  size <- length(sampler$model$variables)
  degrees <- seq(0, if (size <= max_dense_start) size - 1 else 8, length.out = chains)
  draws <- run_steps(sampler$job, NULL, 0, function(value, i, seed) {
    control <- list(seed = seed, threads = sampler$job$threads)
    from_core(core_starting_states(sampler$standardised, degrees, control), sampler)
  })
  values <- sampler$standardised$values
  states_from(draws, rep(list(replace(values, is.na(values), 0)), chains))
}

# `draws` are those of one chain after another.
states_from <- function(draws, latent) {
  last <- chain_states(draws, length(latent))
  lapply(seq_along(latent), function(chain) {
    list(number = chain, draw = subset_draws(last, chain), latent = latent[[chain]])
  })
}

# Work is in nanoseconds on a typical core.
graph_sweep_work <- function(type, size, degree) {
  work <- size * (600 + size * (12 + 0.1 * size + 0.6 * degree^2))
  if (type == "covariance") work + size * min(size, 12) * (200 + 20 * size) else work
}

latent_work <- function(latent) {
  size <- ncol(latent$values)
  rows <- NROW(latent$values)
  if (rows == 0L) 0 else rows * (20 * sum(latent$ranked) + 0.2 * size^2) + 0.6 * size^3
}

# With many rows the latent cells cost far more than the graph, so a sweep updates the graph several
# times. The count must not follow the chain's state.
graph_sweeps <- function(standardised) {
  size <- ncol(standardised$values)
  work <- graph_sweep_work(standardised$type, size, min(size - 1, 6))
  as.integer(min(max(round(latent_work(standardised) / (3 * work)), 1), 4))
}

# The sweeps that take half a second on a typical core. They are counted, not timed, since where a
# step ends affects the random numbers.
sweeps_per_step <- function(sampler, states) {
  model <- sampler$standardised
  size <- ncol(model$values)
  degree <- 2 * mean(state_draws(states)$edge_counts) / size
  cost <- graph_sweeps(model) * graph_sweep_work(model$type, size, degree) + latent_work(model)
  # Each variable also has its moves with partners, and latent data restart the chain every sweep.
  cost <- cost + size * (200 * degree + if (nrow(model$values) > 0L) 2000 else 0)
  # Starting a step costs a few sweeps.
  max(5e8 / cost, 40)
}

# `total` split into at most `parts` nearly equal whole numbers.
split_evenly <- function(total, parts) {
  diff(round(seq(0, total, length.out = min(ceiling(parts), total) + 1L)))
}

step_chains <- function(sampler, states, draws, thin, tilt, seed) {
  control <- list(
    draws = as.integer(draws), thin = as.integer(thin), tilt = as.double(tilt), seed = seed,
    graph_sweeps = graph_sweeps(sampler$standardised), threads = sampler$job$threads
  )
  from_core(run_chains(sampler$standardised, states, control), sampler)
}

next_states <- function(results) {
  states_from(bind_draws(lapply(results, `[[`, "draws")), lapply(results, `[[`, "latent"))
}

skip_sweeps <- function(sampler, states, sweeps) {
  work <- split_evenly(sweeps, sweeps / sweeps_per_step(sampler, states))
  run_steps(sampler$job, states, work, function(states, i, seed) {
    next_states(step_chains(sampler, states, 1L, work[i], NULL, seed))
  })
}

# Returns the new `states`, and for one chain after another: the `draws`, a column of `edge_means`
# for each batch, and a column of `imputed` cells from the end of each batch.
advance <- function(sampler, states, batch_sizes, thin, tilt) {
  limit <- sweeps_per_step(sampler, states)
  counts <- lapply(batch_sizes, function(size) split_evenly(size, size * thin / limit))
  batch_of <- rep.int(seq_along(counts), lengths(counts))
  counts <- unlist(counts)
  run <- list(states = states, draws = list(), means = list(), imputed = list())
  run <- run_steps(sampler$job, run, counts * thin, function(run, i, seed) {
    results <- step_chains(sampler, run$states, counts[i], thin, tilt, seed)
    batch <- batch_of[i]
    means <- do.call(cbind, lapply(results, `[[`, "edge_means")) * counts[i]
    run$means[[batch]] <- if (batch > length(run$means)) means else run$means[[batch]] + means
    run$draws[[i]] <- lapply(results, `[[`, "draws")
    run$states <- next_states(results)
    run$imputed[[batch]] <- do.call(cbind, lapply(run$states, imputed_cells, model = sampler$model))
    run
  })
  chain_major <- function(count) c(t(matrix(seq_len(count * length(states)), length(states))))
  by_chain <- function(batches) {
    do.call(cbind, batches)[, chain_major(length(batches)), drop = FALSE]
  }
  list(
    states = run$states, edge_means = by_chain(Map(`/`, run$means, batch_sizes)),
    draws = bind_draws(unlist(run$draws, recursive = FALSE)[chain_major(length(counts))]),
    imputed = by_chain(run$imputed)
  )
}

# log J_G - log I_G for each draw. Draws in one step share the work on common components.
weigh_draws <- function(sampler, draws, counts_as_progress = FALSE) {
  count <- draw_count(draws)
  per_step <- min(max(2e9 / weight_work(sampler$model, draws), 64), 8192)
  sizes <- split_evenly(count, count / per_step)
  if (counts_as_progress) start_progress(sampler$job, "Exact correction", count)
  run_steps(sampler$job, numeric(), sizes * counts_as_progress, function(weights, i, seed) {
    chunk <- subset_draws(draws, length(weights) + seq_len(sizes[i]))
    control <- list(seed = seed, threads = sampler$job$threads)
    c(weights, from_core(core_prior_weights(sampler$model$delta, chunk, control), sampler))
  })
}
