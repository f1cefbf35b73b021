# The growth of time and memory on chains of small prime components that share an edge.
chain_evidence <- function(size, cycle, target_se) {
  prepare <- bquote({
    rungs <- seq(1, .(size) - .(cycle) + 1, by = .(cycle) - 2)
    ring <- c(1, seq(3, .(cycle), by = 2), rev(seq(2, .(cycle), by = 2)))
    edges <- do.call(rbind, lapply(rungs - 1, function(k) k + cbind(ring, c(ring[-1], ring[1]))))
    data <- matrix(rnorm(50 * max(edges)), 50)
    invisible(log_evidence(hiw(cbind(1:6, c(2:6, 1))), data[, 1:6]))
  })
  code <- bquote(log_evidence(hiw(edges), data, target_se = .(target_se), threads = 1))
  apply(replicate(3L, in_fresh_process(prepare, code)), 1L, stats::median)
}

compare_sizes <- function(label, cycle, target_se) {
  small <- chain_evidence(200, cycle, target_se[1L])
  large <- chain_evidence(2000, cycle, target_se[2L])
  cost <- function(run) paste0(figure(run[["seconds"]], "s"), ", +", figure(run[["added"]], "MB"))
  report(
    paste("Evidence, 2,000 vertices,", label), cost(large), paste("200 vertices:", cost(small)),
    large[["seconds"]] / small[["seconds"]]
  )
}

compare_sizes("4-cycles (exact)", 4, c(0.01, 0.01))
compare_sizes("6-cycles, equal error per component", 6, c(0.01, 0.1))
compare_sizes("6-cycles, equal total error", 6, c(0.01, 0.01))
