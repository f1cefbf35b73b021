# Advancing the chains by one step, on threads or on the user's future plan.
# Where a step ends changes nothing, so the clock decides that.

# `step` is what the core, or a worker, made of the chain's state.
after_step <- function(chain, step) {
  step[record_fields] <- lapply(record_fields, function(field) c(chain[[field]], step[[field]]))
  chain[names(step)] <- step
  chain
}

# The chains of different groups that have one number run together.
chain_numbers <- function(chains) vapply(chains, `[[`, 0, "number")

# The length of a step. Beyond a few hundred variables, the state takes a while to copy.
step_seconds <- function(spec) {
  seconds <- getOption("wishgraph.step_seconds", 1)
  if (!is_number(seconds) || seconds < 0) {
    refuse(seconds, "wishgraph.step_seconds", "a number of seconds")
  }
  size <- length(spec$variables)
  seconds * max(1, if (is_wide(spec)) size / 1000 else (size / 400)^2)
}

# Returns the chains, or the core's failure.
step_on_threads <- function(chains, models, control) {
  moving <- is_behind(chains, control$until)
  count <- length(unique(chain_numbers(chains[moving])))
  control$seconds <- control$seconds / ceiling(count / control$threads)
  steps <- core_advance_chains(models, chains[moving], control)
  if (inherits(steps, "core_failure")) {
    return(steps)
  }
  replace(chains, moving, Map(after_step, chains[moving], steps))
}

step_chains <- function(sampler, chains, control) {
  is_watched <- !is.null(sampler$job$path) || shows_progress()
  control$seconds <- step_seconds(sampler$specs[[1L]])
  control$threads <- sampler$job$threads
  if (isNamespaceLoaded("future") && !inherits(future::plan(), "sequential")) {
    steps <- if (is_watched) watched_worker_steps else unwatched_worker_steps
    return(from_core(step_on_workers(chains, sampler$models, control, steps), sampler$specs[[1L]]))
  }
  if (!is_watched) control$seconds <- Inf
  from_core(step_on_threads(chains, sampler$models, control), sampler$specs[[1L]])
}

# A future costs about a tenth of a second, so it takes several steps: few enough for a progress bar
# or a checkpoint, and otherwise few enough that a worker whose session has died is soon free.
watched_worker_steps <- 5
unwatched_worker_steps <- 60

# One future for each worker. While they are wanted, a file says so: that stops workers which share
# our disk after an interrupt or an error, on any version of the future package.
step_on_workers <- function(chains, models, control, steps) {
  moving <- which(is_behind(chains, control$until))
  numbers <- chain_numbers(chains[moving])
  places <- match(numbers, unique(numbers))
  shares <- split(moving, places %% min(future::nbrOfWorkers(), max(places)))
  wanted <- tempfile("wishgraph-running-", tempdir(check = TRUE))
  file.create(wanted)
  futures <- list()
  # That limit guards against exporting an object by mistake, and a chain's state is needed whole.
  settings <- options(future.globals.maxSize = Inf)
  on.exit({
    options(settings)
    unlink(wanted)
    abandon_futures(futures)
  })
  for (share in shares) {
    arguments <- list(lapply(chains[share], without_records), models, control, steps, wanted)
    work <- work_on_chains
    futures[[length(futures) + 1L]] <- future::future(
      do.call(work, arguments),
      globals = list(work = work, arguments = arguments), packages = "wishgraph"
    )
  }
  for (i in seq_along(shares)) {
    result <- future::value(futures[[i]])
    if (inherits(result, "core_failure")) {
      return(result)
    }
    chains[shares[[i]]] <- Map(after_step, chains[shares[[i]]], result)
  }
  futures <- list()
  chains
}

# A worker that sees the file go stops at the end of its step, which is about a second long.
worker_grace_seconds <- 2
worker_poll_seconds <- 0.05

# future::cancel(), which came with version 1.49, may kill a worker, so it is the last resort.
abandon_futures <- function(futures) {
  is_running <- function(future) isFALSE(try(future::resolved(future), silent = TRUE))
  deadline <- Sys.time() + worker_grace_seconds
  while (length(futures <- Filter(is_running, futures)) > 0L && Sys.time() < deadline) {
    Sys.sleep(worker_poll_seconds)
  }
  cancel <- get0("cancel", asNamespace("future"), inherits = FALSE)
  if (is.null(cancel)) {
    return(invisible())
  }
  for (pending in futures) {
    try(cancel(pending), silent = TRUE)
    # Collecting it replaces the worker, and spares the user's next future a warning.
    if (!is_running(pending)) try(suppressWarnings(future::value(pending)), silent = TRUE)
  }
}

work_on_chains <- function(chains, models, control, steps, wanted) {
  control$threads <- min(control$threads, future::availableCores())
  can_see <- dir.exists(dirname(wanted))
  for (step in seq_len(steps)) {
    if (can_see && !file.exists(wanted)) break
    chains <- step_on_threads(chains, models, control)
    if (inherits(chains, "core_failure") || !any(is_behind(chains, control$until))) break
  }
  chains
}
