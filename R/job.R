# A long run as a sequence of steps, with its random seeds, checkpoints and progress.
#
# Each step takes its seed from the job's own and from its place in the sequence. So a run is
# resumed by going through the same R code again, and taking what the checkpoint already holds in
# place of the steps that made it.

# `request` is everything that determines the result, but for the seed. A resumed job keeps the
# request that it was begun with.
new_job <- function(request, checkpoint, threads, stored = read_checkpoint(checkpoint)) {
  job <- list2env(list(
    request = request, path = checkpoint, threads = threads, seed = draw_seed(),
    results = list(), position = 0L, next_write = 0
  ))
  if (is.null(stored)) {
    save_job(job)
    return(job)
  }
  differing <- differing_settings(request, stored$request)
  if (length(differing) > 0L) {
    refuse_checkpoint(checkpoint, paste("is from a run with other", list_of(differing)))
  }
  list2env(stored[c("request", "seed", "results")], job)
}

# Applies step(value, i, seed) for i from 1 to length(work), from where the checkpoint left off.
run_steps <- function(job, value, work, step) {
  position <- job$position <- job$position + 1L
  done <- 0L
  if (position <= length(job$results)) {
    value <- job$results[[position]]$value
    done <- job$results[[position]]$done
  }
  show_progress(job, sum(work[seq_len(done)]))
  for (i in setdiff(seq_along(work), seq_len(done))) {
    value <- step(value, i, c(job$seed, position, i))
    if (!is.null(job$path)) {
      job$results[[position]] <- list(value = value, done = i)
      if (as.numeric(Sys.time()) >= job$next_write) save_job(job)
    }
    show_progress(job, work[i])
  }
  value
}

# At most once a second, and never so often that writing takes over a tenth of the time.
save_job <- function(job) {
  if (is.null(job$path)) {
    return(invisible())
  }
  start <- as.numeric(Sys.time())
  write_checkpoint(mget(c("request", "seed", "results"), job), job$path)
  job$next_write <- start + max(1, 10 * (as.numeric(Sys.time()) - start))
}

start_progress <- function(job, name, total) {
  end_progress(job)
  if (isTRUE(getOption("wishgraph.progress", interactive()))) {
    job$bar <- cli::cli_progress_bar(
      name,
      total = total,
      format = "{cli::pb_name}{cli::pb_bar} {cli::pb_percent} | time left: {cli::pb_eta}",
      current = FALSE, auto_terminate = FALSE, .auto_close = FALSE, .envir = job
    )
    job$work_left <- total
  }
}

show_progress <- function(job, work) {
  if (!is.null(job$bar) && work > 0) {
    cli::cli_progress_update(inc = min(work, job$work_left), id = job$bar, .envir = job)
    job$work_left <- max(job$work_left - work, 0)
  }
}

end_progress <- function(job) {
  if (!is.null(job$bar)) cli::cli_progress_done(job$bar, .envir = job)
  job$bar <- NULL
}

# Runs the chains on the user's future plan if there is one, and otherwise on threads.
run_chains <- function(standardised, states, control) {
  if (!isNamespaceLoaded("future") || inherits(future::plan(), "sequential")) {
    return(core_run_chains(standardised, states, control))
  }
  control$threads <- 1L
  # Named in a future's expression, these go to the worker with it.
  run <- core_run_chains
  futures <- lapply(states, function(state) {
    globals <- list(run = run, standardised = standardised, state = state, control = control)
    future::future(
      run(standardised, list(state), control), globals = globals, packages = "wishgraph"
    )
  })
  results <- lapply(futures, future::value)
  failure <- Find(function(result) inherits(result, "core_failure"), results)
  if (is.null(failure)) unlist(results, recursive = FALSE) else failure
}
