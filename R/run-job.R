# A long call: its seed, its runs, its checkpoint and its progress bar.

# The `specs` and the `settings` determine the result, but for the seed. A resumed job keeps the
# request that it was begun with.
new_job <- function(specs, settings, checkpoint, threads, stored) {
  job <- list2env(list(path = checkpoint, threads = threads, seed = draw_seed(), stored = stored))
  if (is.null(checkpoint)) {
    return(job)
  }
  request <- c(request_of(specs), settings)
  differing <- if (!is.null(stored)) differing_settings(request, stored$request)
  if (length(differing) > 0L) {
    refuse_checkpoint(checkpoint, paste("is from a run with other", list_of(differing)))
  }
  list2env(list(request = stored$request %||% request, runs = as.list(stored$runs)), job)
  job$seed <- stored$seed %||% job$seed
  job$next_write <- 0
  if (is.null(stored)) save_job(job)
  job
}

keep_run <- function(job, name, run) {
  if (!is.null(job$path)) {
    job$runs[[name]] <- run
    if (run$stage == "done" || as.numeric(Sys.time()) >= job$next_write) save_job(job)
  }
}

# Writing takes at most this share of the time.
writing_share <- 0.1

save_job <- function(job) {
  start <- as.numeric(Sys.time())
  write_checkpoint(mget(c("request", "seed", "runs"), job), job$path)
  job$next_write <- start + (as.numeric(Sys.time()) - start) / writing_share
}

shows_progress <- function() isTRUE(getOption("wishgraph.progress", interactive()))

# A new name or total starts a new bar.
show_progress <- function(job, name, done, total) {
  if (!shows_progress()) {
    return(invisible())
  }
  if (!identical(job$bar_title, list(name, total))) {
    end_progress(job)
    job$bar_title <- list(name, total)
    job$bar_start <- done
    job$bar <- cli::cli_progress_bar(
      name,
      total = max(total - done, 1),
      format = "{cli::pb_name}{cli::pb_bar} {cli::pb_percent} | time left: {cli::pb_eta}",
      current = FALSE, auto_terminate = FALSE, .auto_close = FALSE, .envir = job
    )
  }
  cli::cli_progress_update(set = done - job$bar_start, id = job$bar, .envir = job)
}

end_progress <- function(job) {
  if (!is.null(job$bar)) cli::cli_progress_done(job$bar, .envir = job)
  job$bar <- job$bar_title <- NULL
}
