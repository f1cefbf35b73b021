# All graphs for swiss, against the time that a loop over BDgraph::gnorm would need for equal error.
ours <- median_seconds(function() learn_graph(swiss, threads = 1))
graphs <- top_graphs(learn_graph(swiss), Inf)
posterior_scale <- diag(6) + 46 * stats::cor(swiss)

# The least time for one graph, with the draws split at best between its two constants. Where our
# error is below 0.01, or zero, the peer need only reach 0.01. It is also given the PD-completion of
# D for free, without which it is slower still by orders of magnitude.
peer_seconds <- function(row) {
  adjacency <- as.matrix(graphs$graph[[row]])
  unit_cost <- function(delta, D) {
    1 / efficiency(function() BDgraph::gnorm(adjacency, delta, D, iter = 2000), 12L)
  }
  roots <- sqrt(c(unit_cost(3, diag(6)), unit_cost(49, pd_complete(posterior_scale, adjacency))))
  sum(roots)^2 / max(graphs$log_evidence_se[row], 0.01)^2
}
peer <- nrow(graphs) * mean(vapply(sample(nrow(graphs), 100L), peer_seconds, 0))
report(
  "All 32,768 graphs for `swiss`", figure(ours, "s"), paste("`gnorm` loop:", figure(peer, "s")),
  peer / ours, 100
)
