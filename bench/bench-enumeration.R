# All graphs for swiss, against the time that a loop over BDgraph::gnorm would need for equal error.
enumerate <- function() learn_textbook(scale(swiss), D = diag(6), threads = 1)
ours <- apart(list(seconds = median_seconds(enumerate)))
fit <- enumerate()
count <- 2^15
graphs <- top_graphs(fit, Inf)[sample(count, 100L), ]
posterior_scale <- diag(6) + 46 * stats::cor(swiss)

# The least time for one graph, with the draws split at best between its two constants. Where our
# error is below 0.01, or zero, the peer need only reach 0.01. It is also given the PD-completion of
# D for free, without which it is slower still by orders of magnitude.
peer_seconds <- function(graph, se) {
  adjacency <- as.matrix(graph)
  unit_cost <- function(delta, D) {
    runs <- repeated(function() BDgraph::gnorm(adjacency, delta, D, iter = 2000), 12L)
    runs$variance * runs$seconds
  }
  roots <- sqrt(c(unit_cost(3, diag(6)), unit_cost(49, pd_complete(posterior_scale, adjacency))))
  sum(roots)^2 / max(se, 0.01)^2
}
peer <- apart(list(
  seconds = count * mean(mapply(peer_seconds, graphs$graph, graphs$log_evidence_se))
))
report(
  "All 32,768 graphs for `swiss`", duration(ours$seconds),
  paste("`gnorm` loop:", duration(peer$seconds)), peer$seconds / ours$seconds, 100,
  accuracy = sprintf("edge s.e. at most %.4f", max(as.data.frame(fit)$mcse)),
  sides = list(ours, peer)
)
