# The evidence against graphicalEvidence, whose alpha is (delta - 2) / 2 and which does not centre.
adjacency <- lattice_adjacency(3L)
x <- unname(scale(simulate_data(adjacency, 100)))
evidence <- function(target_se) {
  data <- cov_data(crossprod(x) / 100, 100, divisor = 100, df = 100)
  log_evidence(hiw(adjacency, 6, diag(9, 9)), data, target_se = target_se, threads = 1)$estimate
}
ours <- apart(repeated(function() evidence(0.005), 300L))
peer_evidence <- function(order) {
  graphicalEvidence::evidence(
    x[, order], 500, 2000, "G_Wishart",
    alpha = 2, V = diag(9, 9), G = adjacency[order, order] + diag(9)
  )$mean
}
# The peer's value depends on the order of the columns. Its variance is taken within one order.
peer <- apart(c(
  repeated(function() peer_evidence(1:9), 30L),
  list(reordered = replicate(10L, peer_evidence(sample(9L))))
))
precise <- evidence(0.0005)
peer_errors <- vapply(range(abs(peer$reordered - precise), na.rm = TRUE), figure, "")
report(
  "Evidence, 3 x 3 lattice, n = 100 (efficiency)", figure(ours$efficiency),
  paste("`graphicalEvidence`:", figure(peer$efficiency)), ours$efficiency / peer$efficiency,
  accuracy = c(
    paste("error", figure(sqrt(mean((ours$values - precise)^2)))),
    paste(peer_errors[1L], "to", peer_errors[2L], "in ten column orders")
  ),
  sides = list(ours, peer)
)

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
