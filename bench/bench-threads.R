# What runs on two threads: a constant, and the default chain as the variables grow.
prior <- hiw(lattice_adjacency(5L))
timed_run <- function(threads) {
  set.seed(1)
  elapsed <- elapsed_seconds(result <- log_constant(prior, target_se = 0.001, threads = threads))
  c(elapsed, result$estimate)
}
runs <- replicate(15L, c(timed_run(1), timed_run(2)))
stopifnot(identical(runs[2L, ], runs[4L, ]))
times <- apply(runs[c(1L, 3L), ], 1L, stats::median)
report(
  "Constant, 5 x 5 lattice, two threads", duration(times[2L]),
  paste("one thread:", duration(times[1L])), times[1L] / times[2L], 1.7,
  accuracy = "identical"
)

default_run <- function(p) {
  apart({
    truth <- igraph::sample_gnm(p, 1.5 * p)
    data <- simulate_data(truth, max(300, p))
    elapsed <- elapsed_seconds(fit <- learn_graph(data))
    list(seconds = elapsed, auc = compare_graph(fit, truth)$auc)
  })
}
sizes <- c(100, 300, 1000)
runs <- lapply(sizes, default_run)
for (i in seq_along(sizes)) {
  is_last <- i == length(sizes)
  report(
    paste0("Default `learn_graph`, two threads, p = ", figure(sizes[i])),
    duration(runs[[i]]$seconds), if (is_last) "memory against 1,000 MB" else "",
    if (is_last) runs[[i]]$peak / 1000 else NA,
    at_most = if (is_last) 1 else NA, accuracy = sprintf("AUC %.3f", runs[[i]]$auc),
    sides = runs[i],
    growth = if (i == 1L) growth_text(runs[[3L]]$seconds / runs[[1L]]$seconds, "p") else ""
  )
}
