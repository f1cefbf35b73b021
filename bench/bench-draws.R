# G-Wishart draws against BDgraph::rgwish, whose draws are counted as if they were exact.
rate <- function(count, draw) count / median_seconds(function() draw(count), 3L)

adjacency <- lattice_adjacency(5L)
ours <- rate(50000, function(n) rgwishart(n, adjacency, method = "exact", threads = 1))
peer <- rate(1000, function(n) BDgraph::rgwish(n, adjacency))
report(
  "Exact draws per second, 5 x 5 lattice", figure(ours), paste("`rgwish`:", figure(peer)),
  ours / peer, 20
)

ours <- rate(2000, function(n) for (i in seq_len(n)) rgwishart(1, adjacency, threads = 1))
peer <- rate(500, function(n) for (i in seq_len(n)) BDgraph::rgwish(1, adjacency))
report("The same, one draw per call", figure(ours), paste("`rgwish`:", figure(peer)), ours / peer)

adjacency <- lattice_adjacency(10L)
elapsed <- seconds(draws <- rgwishart(4000, adjacency, threads = 1))
free <- which(adjacency + diag(100) == 1 & upper.tri(adjacency, diag = TRUE))
ours <- min(apply(matrix(draws, ncol = 4000)[free, ], 1L, posterior::ess_bulk), 4000) / elapsed
peer <- rate(40, function(n) BDgraph::rgwish(n, adjacency))
report(
  "Effective draws per second (worst entry), 10 x 10 lattice", figure(ours),
  paste("`rgwish`:", figure(peer)), ours / peer, 20
)

adjacency <- as.matrix(ugraph(cbind(1:8, c(2:8, 1))))
trace_variance <- function(draws) figure(stats::var(colSums(matrix(draws, 64)[diag(8) == 1, ])))
report(
  "Variance of tr(K) on the 8-cycle, which is 80", trace_variance(rgwishart(1e5, adjacency)),
  paste("`rgwish`:", trace_variance(BDgraph::rgwish(2e4, adjacency)))
)
