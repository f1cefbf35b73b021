# The one driver of the chains. One population is the case of one group.
#
# A *run* is plain data, which a checkpoint can hold at any moment. It has a `member` for each
# group, with its `chains`, its `fit` so far, and what the present round has `added`. The members
# take their steps together, share their exact weights, and go on for as long as any of them needs
# to. Each round keeps some more draws, and passes through these *stages*:
#
#   tuning     the warm-up, where the correction is then fixed for the exact weights
#   sampling   up to the end of the round's last batch
#   weighing   the exact weights of the round's draws
#   joining    the round joins the fits, and another may follow

# What does not change in a run: the `specs` of its groups, the same as the core takes them, and the
# `job`. Each run of a job has random streams of its own. So has each continuation of a fit, or
# under the same seed its chains would reuse the random numbers of their own past.
new_sampler <- function(specs, job, name = "posterior", earlier_sweeps = NULL) {
  models <- lapply(unname(specs), core_model, getOption("wishgraph.column_step", "auto"))
  list(
    specs = specs, models = models, job = job, name = name,
    seed = c(job$seed, utf8ToInt(name), earlier_sweeps)
  )
}

# The chains first discard `warmup` sweeps. The run keeps the draws that are `owed` before it looks
# at its `goal`, which is that of run_goal().
new_run <- function(sampler, members, warmup, owed, goal) {
  run <- list(
    members = members, last_discarded = warmup, owed = owed, goal = goal,
    graph_sweeps = graph_sweeps(sampler$specs[[1L]])
  )
  next_round(run, sampler)
}

# The settings that all members share.
run_settings <- function(run) run$members[[1L]]$fit$run

# The run after f(member, spec) for each of its members.
with_members <- function(run, sampler, f) {
  replace(run, "members", list(Map(f, run$members, unname(sampler$specs))))
}

# Takes the run that the job's checkpoint holds, or else `begun`, to its end. Returns the fits.
finish_run <- function(sampler, begun) {
  run <- upgraded_run(sampler$job$stored, sampler$name, begun, sampler$specs[[1L]])
  while (run$stage != "done") {
    run <- switch(run$stage,
      weighing = weigh_round(run, sampler),
      joining = next_round(joined(run, sampler), sampler),
      after_sweeps(stepped(run, sampler), sampler)
    )
    keep_run(sampler$job, sampler$name, run)
  }
  Map(function(spec, member) new_fit(spec, member$fit), sampler$specs, run$members)
}

batch_ends <- function(run) {
  run$last_discarded + cumsum(as.double(run$batch_sizes)) * run_settings(run)$thin
}

round_end <- function(run) max(batch_ends(run))

stage_end <- function(run) if (run$stage == "tuning") run$last_discarded else round_end(run)

# All the groups of one chain after another.
all_chains <- function(run) c(do.call(rbind, lapply(run$members, `[[`, "chains")))

# The run after one step towards the end of its stage.
stepped <- function(run, sampler) {
  settings <- run_settings(run)
  first <- run$members[[1L]]$fit
  name <- "Sampling"
  if (!is.null(first$edges)) name <- sprintf("Sampling (error %.2g)", worst_error(first))
  chains <- all_chains(run)
  report <- function() {
    show_progress(sampler$job, name, mean(vapply(chains, `[[`, 0, "sweeps")), round_end(run))
  }
  report()
  until <- min(stage_end(run), run$check_at)
  if (any(is_behind(chains, until))) {
    learns <- run$stage == "tuning" || settings$correction == "edge by edge"
    probes <- learns && can_probe(sampler$specs[[1L]])
    chains <- step_chains(sampler, chains, list(
      seed = sampler$seed, until = until, last_discarded = run$last_discarded,
      batch_ends = batch_ends(run), thin = settings$thin, graph_sweeps = run$graph_sweeps,
      probe_interval = if (probes) probe_interval(settings$warmup, run$graph_sweeps) else 0L
    ))
    report()
  }
  chains <- matrix(chains, length(run$members))
  for (g in seq_along(run$members)) run$members[[g]]$chains <- chains[g, ]
  run
}

# Goes on to the next stage if the chains have reached the end of this one.
after_sweeps <- function(run, sampler) {
  if (!is.null(run$check_at) && !any(is_behind(all_chains(run), run$check_at))) {
    check_round_fits(run, sampler)
    run$check_at <- NULL
  }
  if (any(is_behind(all_chains(run), stage_end(run)))) {
    return(run)
  }
  if (run$stage == "tuning") {
    return(replace(with_members(run, sampler, with_shared_correction), "stage", "sampling"))
  }
  run <- with_members(run, sampler, with_round_ended)
  run$last_discarded <- round_end(run)
  replace(run, "stage", if (run_settings(run)$correction == "exact") "weighing" else "joining")
}

# Moves the chains' records into `added`, for one chain after another.
with_round_ended <- function(member, spec) {
  own <- function(field) gathered(member$chains, field)
  member$added <- list(
    draws = bind_draws(own("draws")), edge_means = do.call(cbind, own("edge_means")),
    imputed = imputed_on_data_scale(do.call(cbind, own("imputed")), spec)
  )
  member <- with_link_records(member, own("scatters"))
  replace(member, "chains", list(lapply(member$chains, without_records)))
}

# A group's fit keeps this many of its latest scatter matrices, if they change.
kept_scatters <- 64L

# Moves what only the chains of linked groups record into the fit.
with_link_records <- function(member, scatters) {
  sums <- Reduce(`+`, lapply(member$chains, function(chain) chain$memory$link.sums))
  if (length(sums) == 0L) {
    return(member)
  }
  link <- member$fit$link
  scatters <- do.call(cbind, c(list(link$scatters), scatters))
  latest <- utils::tail(seq_len(NCOL(scatters)), kept_scatters)
  member$fit$link <- list(
    factor_sums = matrix(sums + (link$factor_sums %||% 0), 2L),
    scatters = scatters[, latest, drop = FALSE]
  )
  for (i in seq_along(member$chains)) member$chains[[i]]$memory$link.sums <- NULL
  member
}

joined <- function(run, sampler) {
  # A draw of all the groups has the product of their weights.
  log_weights <- Reduce(`+`, lapply(run$members, function(member) member$added$draws$log_weights))
  with_members(run, sampler, function(member, spec) {
    member$added$draws$log_weights <- if (length(log_weights) > 0L) log_weights
    fit <- with_estimates(with_draws_added(member$fit, member$added, run$batch_sizes, spec), spec)
    memories <- lapply(member$chains, `[[`, "memory")
    fit$state$latent <- lapply(memories, function(memory) {
      matrix(as.double(memory$latent), ncol = length(core_variables(spec)))
    })
    rows <- lapply(memories, function(memory) memory[startsWith(names(memory), "rows.")])
    if (length(rows[[1L]]) > 0L) fit$state$rows <- rows
    if (have_local_steps(member$chains)) fit$run$solve_error <- solve_error(spec)
    fit$state$fixed$powers <- memories[[1L]]$powers
    if (fit$run$correction == "edge by edge") fit$run$bias <- bias_bound(fit, memories, member$fit)
    list(fit = fit, chains = member$chains)
  })
}

# Refuses a round that memory or time would not allow, going by the chains' present graphs.
check_round_fits <- function(run, sampler) {
  with_members(run, sampler, function(member, spec) {
    current <- last_draws(member$chains)
    iter <- sum(run$batch_sizes)
    chains <- length(member$chains)
    check_draws_fit(
      kept_sweeps(member$fit) + iter, chains, length(spec$variables), mean(current$edge_counts)
    )
    if (member$fit$run$correction == "exact") check_weights_possible(spec, current, iter * chains)
  })
}
