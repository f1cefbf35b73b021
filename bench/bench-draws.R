# G-Wishart draws against BDgraph::rgwish, whose draws are counted as if they were exact.
rate <- function(count, draw) count / median_seconds(function() draw(count), 3L)

# With delta = 3 and D = I, tr(K) is chi-squared on 3p + 2|E| degrees of freedom.
trace_variance <- function(draws, adjacency) {
  p <- nrow(adjacency)
  stats::var(colSums(matrix(draws, p^2)[diag(p) == 1, ])) / (2 * (3 * p + sum(adjacency)))
}

compare <- function(label, ours, peer, ...) {
  variances <- sprintf("%.2f", c(ours$variance, peer$variance))
  report(
    label, figure(ours$rate), paste("`rgwish`:", figure(peer$rate)), ours$rate / peer$rate, ...,
    accuracy = if (length(variances) > 0L) paste0(c("trace variance ", ""), variances),
    sides = list(ours, peer)
  )
}

# The rate of effective draws of the worst entry.
effective <- function(adjacency, count) {
  elapsed <- seconds(draws <- rgwishart(count, adjacency, threads = 1))
  free <- which(adjacency + diag(nrow(adjacency)) == 1 & upper.tri(adjacency, diag = TRUE))
  dim(draws) <- c(length(adjacency), count)
  sizes <- apply(draws[free, ], 1L, posterior::ess_bulk)
  list(rate = min(sizes, count) / elapsed, variance = trace_variance(draws, adjacency))
}

measure <- function(count, draw, adjacency) {
  draw(1L, adjacency)
  elapsed <- seconds(draws <- draw(count, adjacency))
  list(rate = count / elapsed, variance = trace_variance(draws, adjacency))
}
exact <- function(n, adjacency) rgwishart(n, adjacency, method = "exact", threads = 1)
# This threshold takes about half the time of the default. Off the graph it leaves entries of about
# 0.001, where ours are zero.
peer <- function(n, adjacency) BDgraph::rgwish(n, adjacency, threshold = 1e-4)

cycle <- as.matrix(ugraph(cbind(1:8, c(2:8, 1))))
compare(
  "Exact draws per second, 8-cycle", apart(measure(20000, exact, cycle)),
  apart(measure(20000, peer, cycle))
)

small <- lattice_adjacency(5L)
ours <- apart(measure(4000, exact, small))
longer <- apart(effective(lattice_adjacency(5L, 50L), 1000))
compare(
  "Exact draws per second, 5 x 5 lattice", ours, apart(measure(4000, peer, small)), 20,
  growth = growth_text(ours$rate / longer$rate, "p")
)

singly <- function(count, draw) {
  list(rate = rate(count, function(n) for (i in seq_len(n)) draw(1L, small)))
}
compare(
  "The same, one draw per call",
  apart(singly(2000, function(n, adjacency) rgwishart(n, adjacency, threads = 1))),
  apart(singly(500, peer))
)

large <- lattice_adjacency(10L)
compare(
  "Effective draws per second, 10 x 10 lattice", apart(effective(large, 1000)),
  apart(measure(200, peer, large)), 20
)
