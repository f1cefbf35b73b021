# The G-Wishart constant against BDgraph::gnorm.
cases <- list(
  list(label = "delta = 3, D = I", delta = 3, rows = 0, target = 25),
  list(label = "delta = 103, D = I + 100R", delta = 103, rows = 100, target = 2000)
)
for (case in cases) {
  scale_matrix <- function(p) diag(p) + case$rows * stats::toeplitz(0.5^(seq_len(p) - 1))
  constant <- function(adjacency, target_se) {
    prior <- hiw(adjacency, case$delta, scale_matrix(nrow(adjacency)))
    log_constant(prior, target_se = target_se, threads = 1)
  }
  adjacency <- lattice_adjacency(5L)
  reference <- reference_estimate(constant(adjacency, 0.0005))
  ours <- scored(apart(repeated(function() constant(adjacency, 0.005)$estimate, 300L)), reference)
  # Every completion of D gives the same constant, but gnorm's estimate is far better with the one
  # whose inverse is zero off the graph. It gets that for free.
  completed <- pd_complete(scale_matrix(25L), adjacency)
  peer <- scored(apart(repeated(function() {
    BDgraph::gnorm(adjacency, case$delta, completed, iter = 2000)
  }, 200L)), reference)
  longer <- median_seconds(function() constant(lattice_adjacency(5L, 50L), 0.005), 3L)
  report(
    paste("Constant, 5 x 5 lattice,", case$label, "(efficiency)"), figure(ours$efficiency),
    paste("`gnorm`:", figure(peer$efficiency)), ours$efficiency / peer$efficiency, case$target,
    accuracy = error_text(ours, peer), sides = list(ours, peer),
    growth = growth_text(longer / ours$seconds, "p")
  )
}
