# The evidence against BDgraph::gnorm, and against graphicalEvidence, whose alpha is (delta - 2) / 2
# and which does not centre.
adjacency <- lattice_adjacency(3L)
x <- unname(scale(simulate_data(adjacency, 100)))
D <- diag(9, 9)
evidence <- function(target_se) {
  data <- cov_data(crossprod(x) / 100, 100, divisor = 100, df = 100)
  log_evidence(hiw(adjacency, 6, D), data, target_se = target_se, threads = 1)
}
reference <- reference_estimate(evidence(0.0005))
ours <- scored(apart(repeated(function() evidence(0.005)$estimate, 300L)), reference)
compare <- function(name, peer, note = "") {
  peer <- scored(peer, reference)
  report(
    "Evidence, 3 x 3 lattice, n = 100 (efficiency)", figure(ours$efficiency),
    paste0(name, ": ", figure(peer$efficiency)), ours$efficiency / peer$efficiency,
    accuracy = paste0(error_text(ours, peer), note), sides = list(ours, peer)
  )
}

completed <- pd_complete(D + crossprod(x), adjacency)
compare("`gnorm`", apart(repeated(function() {
  BDgraph::gnorm(adjacency, 106, completed, iter = 2000) -
    BDgraph::gnorm(adjacency, 6, D, iter = 2000) - length(x) / 2 * log(2 * pi)
}, 200L)))

# This peer's value depends on the order of the columns, so it is given the best of twenty orders.
peer_evidence <- function(order) {
  graphicalEvidence::evidence(
    x[, order], 500, 2000, "G_Wishart",
    alpha = 2, V = D, G = adjacency[order, order] + diag(9)
  )$mean
}
if (has_packages("graphicalEvidence", "Evidence, 3 x 3 lattice, n = 100 (efficiency)")) {
  orders <- replicate(20L, sample(9L), simplify = FALSE)
  errors <- abs(apart(list(values = vapply(orders, peer_evidence, 0)))$values - reference$value)
  typical <- figure(stats::median(errors))
  compare(
    "`graphicalEvidence`",
    apart(repeated(function() peer_evidence(orders[[which.min(errors)]]), 20L)),
    paste(" in the best of 20 column orders, and", typical, "in the median one")
  )
}

# Growth on chains of small prime components that share an edge.
chain_evidence <- function(size, cycle, target_se) {
  rungs <- seq(0, size - cycle, by = cycle - 2)
  ring <- c(1, seq(3, cycle, by = 2), rev(seq(2, cycle, by = 2)))
  edges <- do.call(rbind, lapply(rungs, `+`, cbind(ring, c(ring[-1L], ring[1L]))))
  apart({
    data <- matrix(stats::rnorm(50 * max(edges)), 50)
    run <- function() log_evidence(hiw(edges), data, target_se = target_se, threads = 1)
    list(se = run()$se, seconds = median_seconds(run, if (target_se * 1e5 > size) 5L else 1L))
  })
}

compare_sizes <- function(label, cycle, target_se) {
  small <- chain_evidence(200, cycle, 0.01)
  large <- chain_evidence(2000, cycle, target_se)
  report(
    paste("Evidence, 2,000 vertices,", label), duration(large$seconds),
    paste("200 vertices:", duration(small$seconds)),
    accuracy = c(paste("s.e.", figure(large$se)), figure(small$se)), sides = list(large, small),
    growth = growth_text(large$seconds / small$seconds, "p")
  )
}

compare_sizes("4-cycles", 4, 0.01)
compare_sizes("6-cycles, equal error per component", 6, 0.01 * sqrt(10))
compare_sizes("6-cycles, equal total error", 6, 0.01)
