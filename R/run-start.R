# Starting and continuing the Markov chains over graphs. Each takes and gives a list with an element
# for every group.

# `lengths` is from run_length(), and `stored` is what the checkpoint holds.
sample_posterior <- function(specs, lengths, correction, target_se, checkpoint, stored, threads) {
  for (spec in specs) check_chain_request(spec, lengths$chains * length(specs))
  specs <- lapply(specs, under_stored_prior, stored$request)
  lengths <- with_stored_lengths(lengths, stored$request)
  is_default <- "thin" %in% lengths$defaults
  settings <- c(lengths, list(
    correction = correction, target_se = target_se,
    "stopping rule" = is_default && is.null(target_se)
  ))
  job <- new_job(specs, settings, checkpoint, threads, stored)
  on.exit(end_progress(job))
  goal <- run_goal(target_se, if (is_default) default_goal(specs[[1L]]))
  correction <- choose_correction(correction, specs[[1L]])
  lapply(first_fits(new_sampler(specs, job), lengths, correction, goal), function(fit) {
    fit$edges$prior_log_odds <- chain_prior_log_odds(fit$spec, lengths, job)
    with_modes_checked(fit)
  })
}

# A run on the way to another result, whose seed is fixed so that it is a function of the data.
fixed_fits <- function(specs, lengths, threads) {
  with_fixed_stream(sample_posterior(specs, lengths, "none", NULL, NULL, NULL, threads))
}

check_chain_request <- function(spec, chains) {
  needs_diagonal <- !family_terms(spec$family)$is_homogeneous || needs_rows(spec)
  if (needs_diagonal) check_diagonal_scale(spec$prior$D)
  # A chain's state is copied a few times on its way between R and the core.
  scatter <- if (is_wide(spec)) length(spec$root) / 3 else length(spec$scatter)
  check_result_size(
    chains * 6 * (scatter + needs_rows(spec) * length(spec$values)),
    paste("The state of", chains, "chains"), "Run fewer `chains`, or use less data."
  )
}

# The cost of a run follows its graphs, which are typical once the chains have met. They pause there
# for check_round_fits(), unless even complete graphs would hold under this share of the limit.
harmless_share <- 0.01

first_fits <- function(sampler, lengths, correction, goal = NULL) {
  size <- length(sampler$specs[[1L]]$variables)
  degrees <- starting_degrees(sampler$specs[[1L]], lengths$chains)
  settings <- c(method = "mcmc", lengths[c("chains", "warmup", "thin")], correction = correction)
  members <- lapply(unname(sampler$specs), function(spec) {
    memory <- list(powers = replica_powers(spec))
    chains <- lapply(seq_along(degrees), function(i) new_chain(i, NULL, memory, degrees[i]))
    list(fit = list(run = settings), chains = chains)
  })
  run <- new_run(sampler, members, lengths$warmup, lengths$iter, goal)
  if (correction == "exact") run$stage <- "tuning"
  is_large <- choose(size, 2L) * lengths$iter * lengths$chains > harmless_share * max_result_size
  if (is_large || (correction == "exact" && size > always_exact_size)) {
    run$check_at <- min(least_warmup, round_end(run))
  }
  finish_run(sampler, run)
}

chain_prior_log_odds <- function(spec, lengths, job) {
  if (!family_terms(spec$family)$is_homogeneous) {
    return(free_prior_log_odds(spec))
  }
  if (!is.matrix(spec$prior$edges)) {
    return(homogeneous_prior_log_odds(spec))
  }
  # A run without the data gives them. Only its means are wanted, so a tenth of the draws will do.
  sampler <- new_sampler(list(replace(spec, "prior_only", TRUE)), job, "prior")
  lengths[c("iter", "thin")] <- list(ceiling(lengths$iter / 10), 10L * lengths$thin)
  first_fits(sampler, lengths, "not needed")[[1L]]$edges$log_odds
}

# A fit does not keep what its chains learned of the correction, so they learn it again from this
# many probes before they keep more draws.
relearning_probes <- 3L

# With NULL `iter`, only the `target_se` says how far.
continue_posterior <- function(fits, iter, target_se, checkpoint, threads) {
  first <- fits[[1L]]
  specs <- lapply(fits, `[[`, "spec")
  starts <- lapply(unname(fits), chain_starts)
  request <- list(
    iter = iter %||% kept_sweeps(first), "starting states" = starts, target_se = target_se
  )
  job <- new_job(specs, request, checkpoint, threads, read_checkpoint(checkpoint))
  on.exit(end_progress(job))
  sampler <- new_sampler(specs, job, earlier_sweeps = kept_sweeps(first) * first$run$thin)
  members <- Map(function(fit, starts) {
    list(fit = fit_blocks(fit), chains = chains_from(starts, fit$state$fixed))
  }, unname(fits), starts)
  probes <- (first$run$correction == "edge by edge") * relearning_probes
  warmup <- probes * probe_interval(first$run$warmup, graph_sweeps(first$spec))
  run <- new_run(sampler, members, warmup, iter, run_goal(target_se))
  if (!is.null(iter)) check_round_fits(run, sampler)
  lapply(finish_run(sampler, run), with_modes_checked)
}
