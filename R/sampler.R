# A run of the chains, as plain data that a checkpoint can hold at any moment.
#
# A run has its `chains`, the `fit` so far, and a `stage`. Each round keeps some more draws:
#
#   tuning     the warm-up, where the correction is then fixed for the exact weights
#   sampling   up to the end of the round's last batch
#   weighing   the exact weights of the round's draws, which are in `added`
#   joining    the round joins the fit, and another may follow

new_sampler <- function(model, job) list(model = model, standardised = core_model(model), job = job)

from_core <- function(result, sampler) {
  core(result, model_graph(with_hidden_named(sampler$model)), "data")
}

# `goal` is that of run_goal(). The chains first discard `warmup` sweeps.
new_run <- function(sampler, fit, chains, warmup, iter, goal = NULL) {
  fit$model <- NULL
  run <- list(
    fit = fit, chains = chains, goal = goal, last_discarded = warmup,
    graph_sweeps = graph_sweeps(sampler$model)
  )
  run <- with_round(run, iter, sampler)
  if (kept_sweeps(fit) == 0) {
    if (fit$correction == "exact") run$stage <- "tuning"
    if (could_be_refused(run, sampler$model)) run$check_at <- min(least_warmup, round_end(run))
  }
  run
}

# The cost of a run follows its graphs, which are typical once the chains have met. They pause there
# for check_round_fits(), unless even complete graphs would hold under this share of the limit.
harmless_share <- 0.01

could_be_refused <- function(run, model) {
  size <- length(model$variables)
  numbers <- sum(run$batch_sizes) * length(run$chains) * choose(size, 2L)
  numbers > harmless_share * max_result_size ||
    (run$fit$correction == "exact" && size > always_exact_size)
}

batch_ends <- function(run) run$last_discarded + cumsum(as.double(run$batch_sizes)) * run$fit$thin

round_end <- function(run) max(batch_ends(run))

with_round <- function(run, iter, sampler) {
  size <- length(sampler$model$variables)
  run$batch_sizes <- split_evenly(iter, batch_count(size, length(run$chains)))
  run$stage <- "sampling"
  run
}

# Takes the job's run of this name, or else `begun`, to its end. Returns its fit.
finish_run <- function(sampler, name, begun) {
  fit <- finished_run(sampler, name, begun, advance_run)$fit
  fit$model <- sampler$model
  fit
}

finished_run <- function(sampler, name, begun, advance) {
  run <- sampler$job$runs[[name]]
  if (is.null(run)) run <- begun
  # Each run of a job has random streams of its own. So has each continuation of a fit, or under the
  # same seed its chains would reuse the random numbers of their own past.
  sampler$seed <- c(sampler$job$seed, utf8ToInt(name), sampler$earlier_sweeps)
  while (run$stage != "done") {
    run <- advance(run, sampler)
    keep_run(sampler$job, name, run)
  }
  run
}

advance_run <- function(run, sampler) {
  if (run$stage == "weighing") {
    return(weigh_round(run, sampler))
  }
  if (run$stage == "joining") {
    return(next_round(joined(run, sampler), sampler))
  }
  run$chains <- stepped_chains(run, sampler)
  after_sweeps(run, sampler)
}

stage_end <- function(run) if (run$stage == "tuning") run$last_discarded else round_end(run)

# The chains after one step towards the end of the stage.
stepped_chains <- function(run, sampler) {
  fit <- run$fit
  chains <- run$chains
  name <- "Sampling"
  if (!is.null(fit$mcse)) name <- sprintf("Sampling (error %.2g)", worst_error(fit))
  report <- function() {
    show_progress(sampler$job, name, mean(vapply(chains, `[[`, 0, "sweeps")), round_end(run))
  }
  report()
  until <- min(stage_end(run), run$check_at)
  if (any(is_behind(chains, until))) {
    learns <- run$stage == "tuning" || fit$correction == "edge by edge"
    probes <- learns && can_probe(sampler$model)
    chains <- step_chains(sampler, chains, list(
      seed = sampler$seed, until = until, last_discarded = run$last_discarded,
      batch_ends = batch_ends(run), thin = fit$thin, graph_sweeps = run$graph_sweeps,
      probe_interval = if (probes) probe_interval(fit$warmup) else 0L
    ))
    report()
  }
  chains
}

# Goes on to the next stage if the chains have reached the end of this one.
after_sweeps <- function(run, sampler) {
  if (!is.null(run$check_at) && !any(is_behind(run$chains, run$check_at))) {
    check_round_fits(run, sampler$model)
    run$check_at <- NULL
  }
  if (any(is_behind(run$chains, stage_end(run)))) {
    return(run)
  }
  if (run$stage == "sampling") {
    return(with_round_ended(with_link_records(run), sampler, round_end(run)))
  }
  run <- with_shared_correction(run)
  run$stage <- "sampling"
  run
}

# Moves the chains' records into `added`, for one chain after another.
with_round_ended <- function(run, sampler, until) {
  gathered <- function(field) unlist(lapply(run$chains, `[[`, field), recursive = FALSE)
  run$added <- list(
    draws = bind_draws(gathered("draws")), batch_sizes = run$batch_sizes,
    edge_means = do.call(cbind, gathered("edge_means")),
    imputed = imputed_on_data_scale(do.call(cbind, gathered("imputed")), sampler$model)
  )
  run$chains <- lapply(run$chains, without_records)
  run$last_discarded <- until
  run$stage <- if (run$fit$correction == "exact") "weighing" else "joining"
  run
}

joined <- function(run, sampler) {
  fit <- with_draws_added(run$fit, run$added, sampler$model)
  fit$latent <- lapply(run$chains, function(chain) {
    matrix(as.double(chain$memory$latent), ncol = ncol(sampler$standardised$values))
  })
  states <- lapply(run$chains, function(chain) row_state(chain$memory))
  if (length(states[[1L]]) > 0L) fit$row_states <- states
  fit$powers <- run$chains[[1L]]$memory$powers
  fit$bias <- if (fit$correction == "edge by edge") bias_bound(fit, run$chains, run$fit)
  run$fit <- fit
  run$added <- NULL
  run
}

last_draws <- function(chains) bind_draws(lapply(chains, `[[`, "draw"))

# Refuses a round that memory or time would not allow, going by the chains' present graphs.
check_round_fits <- function(run, model) {
  current <- last_draws(run$chains)
  iter <- sum(run$batch_sizes)
  chains <- length(run$chains)
  check_draws_fit(
    kept_sweeps(run$fit) + iter, chains, length(model$variables), mean(current$edge_counts)
  )
  if (run$fit$correction == "exact") check_weights_possible(model, current, iter * chains)
}

# `total` split into at most `parts` nearly equal whole numbers.
split_evenly <- function(total, parts) {
  diff(round(seq(0, total, length.out = min(ceiling(parts), total) + 1L)))
}
