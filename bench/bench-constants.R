# The G-Wishart constant against BDgraph::gnorm, and on two threads.
adjacency <- lattice_adjacency(5L)
cases <- list(
  list(label = "delta = 3, D = I", delta = 3, D = diag(25), target = 25),
  list(
    label = "delta = 103, D = I + 100R", delta = 103,
    D = diag(25) + 100 * stats::toeplitz(0.5^(0:24)), target = 50000
  )
)
for (case in cases) {
  ours <- efficiency(function() {
    log_constant(hiw(adjacency, case$delta, case$D), target_se = 0.005, threads = 1)$estimate
  }, 300L)
  peer <- efficiency(function() BDgraph::gnorm(adjacency, case$delta, case$D, iter = 2000), 200L)
  report(
    paste("Constant, 5 x 5 lattice,", case$label, "(efficiency)"), figure(ours),
    paste("`gnorm`:", figure(peer)), ours / peer, case$target
  )
}

timed_run <- function(threads) {
  set.seed(1)
  elapsed <- seconds(result <- log_constant(hiw(adjacency), target_se = 0.001, threads = threads))
  c(elapsed, result$estimate)
}
runs <- replicate(15L, c(timed_run(1), timed_run(2)))
stopifnot(identical(runs[2L, ], runs[4L, ]))
times <- apply(runs[c(1L, 3L), ], 1L, stats::median)
report(
  "Constant on two threads, with identical results", figure(times[2L], "s"),
  paste("one thread:", figure(times[1L], "s")), times[1L] / times[2L], 1.7
)
