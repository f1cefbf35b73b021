# The chains of several groups.
#
# Their run has an ordinary run for each group as its `members`, and the sampler likewise. The
# members are always at one stage. They take their steps together, share their exact weights, and go
# on for as long as any of them needs to.

# `datasets` is from read_groups(). `length_for` and `model_for` take one of them.
learn_groups <- function(datasets, length_for, model_for, correction, target_se, checkpoint,
                         threads) {
  runs <- lapply(datasets, length_for)
  run <- runs[[which.min(vapply(runs, `[[`, 0L, "thin"))]]
  column <- datasets[[1L]]$design$request$groups
  models <- for_groups(names(datasets), column, function(label) model_for(datasets[[label]]))
  sample_groups(models, run, correction, target_se, checkpoint, threads)
}

sample_groups <- function(models, run, correction, target_se, checkpoint, threads) {
  for (model in models) check_chain_request(model, list(chains = run$chains * length(models)))
  stored <- read_checkpoint(checkpoint)
  run <- with_stored_lengths(run, stored$request)
  sampler <- groups_sampler(
    models, run_request(run, correction, target_se), checkpoint, threads, stored
  )
  on.exit(end_progress(sampler$job))
  goal <- first_goal(models[[1L]], run, target_se)
  members <- lapply(
    sampler$members, first_run, run, choose_correction(correction, models[[1L]]), goal
  )
  finish_groups(sampler, members, target_se)
}

update_groups <- function(fits, iter, has_length, target_se, checkpoint, threads) {
  starts <- lapply(fits, chain_starts)
  request <- list(iter = iter, "starting states" = unname(starts), target_se = target_se)
  sampler <- groups_sampler(lapply(fits, `[[`, "model"), request, checkpoint, threads)
  on.exit(end_progress(sampler$job))
  sampler$earlier_sweeps <- kept_sweeps(fits[[1L]]) * fits[[1L]]$thin
  members <- Map(continued_run, fits, starts, sampler$members, iter, list(target_se), has_length)
  if (!has_length) members <- next_rounds(members, sampler$members)
  finish_groups(sampler, members, target_se)
}

groups_sampler <- function(models, settings, checkpoint, threads,
                           stored = read_checkpoint(checkpoint)) {
  others <- list(groups = lapply(unname(models[-1L]), request_of))
  job <- new_job(c(request_of(models[[1L]]), others, settings), checkpoint, threads, stored)
  members <- lapply(models, new_sampler, job)
  standardised <- list(groups = lapply(unname(members), `[[`, "standardised"))
  list(model = models[[1L]], standardised = standardised, job = job, members = members)
}

finish_groups <- function(sampler, members, target_se) {
  run <- finished_run(sampler, "posterior", as_groups_run(members), advance_groups)
  fits <- for_groups(names(members), sampler$model$design$request$groups, function(label) {
    fit <- run$members[[label]]$fit
    fit$model <- sampler$members[[label]]$model
    fit$prior_log_odds <- free_prior_log_odds(fit$model)
    warn_if_target_missed(warn_about_posterior(completed(fit)), target_se)
  })
  structure(fits, class = "group_posterior")
}

as_groups_run <- function(members) {
  stages <- vapply(members, `[[`, "", "stage")
  list(stage = if (any(stages == "weighing")) "weighing" else stages[[1L]], members = members)
}

advance_groups <- function(run, sampler) {
  members <- run$members
  samplers <- Map(
    function(own, g) c(own, list(seed = c(sampler$seed, g))), sampler$members, seq_along(members)
  )
  if (run$stage == "joining") {
    return(as_groups_run(next_rounds(Map(joined, with_joint_weights(members), samplers), samplers)))
  }
  if (run$stage == "weighing") {
    g <- which(vapply(members, `[[`, "", "stage") == "weighing")[1L]
    members[[g]] <- weigh_round(members[[g]], samplers[[g]])
    return(as_groups_run(members))
  }
  leader <- members[[1L]]
  leader$chains <- c(do.call(rbind, lapply(members, `[[`, "chains")))
  stepped <- matrix(stepped_chains(leader, sampler), length(members))
  for (g in seq_along(members)) members[[g]]$chains <- stepped[g, ]
  as_groups_run(Map(after_sweeps, members, samplers))
}

# The worst group holds up all the others, so a run that is near its goal does not double. It grows
# to this many times the length that it seems to need, and by at least this share.
growth_margin <- 1.25
least_growth <- 0.25

groups_growth <- function(runs) {
  needed <- vapply(
    runs, function(run) length_needed(run$fit, min(run$goal$se, run$goal$cheap_se)), 0
  )
  min(max(growth_margin * needed - 1, least_growth), 1)
}

# A draw of all the groups has the product of their weights.
with_joint_weights <- function(members) {
  for (field in intersect(c("log_weights", "imputed_log_weights"), names(members[[1L]]$added))) {
    total <- Reduce(`+`, lapply(members, function(run) run$added[[field]]))
    for (g in seq_along(members)) members[[g]]$added[[field]] <- total
  }
  members
}

# A group's fit keeps this many of its latest scatter matrices, if they change.
kept_scatters <- 64L

# Moves what only a group's chains record into its fit.
with_link_records <- function(run) {
  sums <- Reduce(`+`, lapply(run$chains, function(chain) chain$memory$link.sums))
  if (length(sums) == 0L) {
    return(run)
  }
  if (!is.null(run$fit$factor_sums)) sums <- sums + run$fit$factor_sums
  run$fit$factor_sums <- matrix(sums, 2L)
  scatters <- do.call(
    cbind, c(list(run$fit$scatters), unlist(lapply(run$chains, `[[`, "scatters"), FALSE))
  )
  if (!is.null(scatters)) {
    latest <- utils::tail(seq_len(ncol(scatters)), kept_scatters)
    run$fit$scatters <- scatters[, latest, drop = FALSE]
  }
  for (i in seq_along(run$chains)) run$chains[[i]]$memory$link.sums <- NULL
  run
}

# The log Bayes factors of the group's own data. The exact weights move them as they do the odds.
group_log_factors <- function(fit) {
  edges <- seq_along(fit$log_odds)
  sizes <- rep(fit$batch_sizes, fit$chains)
  unweighted <- pooled_mean(fit$edge_means, sizes, seq_along(sizes))[edges]
  shifts <- fit$log_odds - stats::qlogis(unweighted)
  log(fit$factor_sums[1L, ] / fit$factor_sums[2L, ]) + replace(shifts, !is.finite(shifts), 0)
}
