# What a future plan adds to a small run, in elapsed time. It may take twice as long as on threads,
# and a second more.
times <- apart({
  # The first, short run starts the workers and loads the package there.
  time_runs <- function() {
    suppressWarnings(learn_graph(datasets::attitude, iter = 20, threads = 2))
    stats::median(replicate(3L, elapsed_seconds(learn_graph(datasets::attitude, threads = 2))))
  }
  threads <- time_runs()
  future::plan("multisession", workers = 2)
  futures <- time_runs()
  future::plan("sequential")
  list(threads = threads, futures = futures)
})
report(
  "`attitude` on two workers, against 2 x threads + 1 s", duration(times$futures),
  paste("two threads:", duration(times$threads)), times$futures / (2 * times$threads + 1),
  at_most = 1
)
