# Khare and Rajaratnam's simulation (their section 6.2), and the cost of a Gibbs sweep.
source("bench/plain-gibbs.R", local = TRUE)

# The posterior on a homogeneous graph in a Hasse order: two twins at the root, and below them
# branches of four twins that each have three leaves of four twins.
simulation <- function(branches, n) {
  branch <- c(rep(seq_len(branches), each = 16L), 0L, 0L)
  leaf <- c(rep(rep(c(1:3, 0L), each = 4L), branches), 0L, 0L)
  related <- function(x) outer(x, x, function(a, b) a == b | a == 0L | b == 0L)
  adjacency <- (related(branch) & related(leaf)) - diag(length(leaf))
  Sigma <- adjacency + diag(50, length(leaf))
  x <- matrix(stats::rnorm(n * length(leaf)), n) %*% chol(Sigma)
  update(cov_wishart(adjacency, U = 0), cov_data(crossprod(x) / n, n, divisor = n, df = n))
}

posterior <- simulation(3L, 100L)
exact <- mean(posterior)
relative_error <- function(draws) {
  sampled <- mean(posterior, nsim = draws, method = "gibbs", chains = 1, warmup = 1000)
  norm(sampled - exact, "2") / norm(exact, "2")
}
errors <- replicate(20L, 100 * relative_error(1000))
report(
  "Gibbs mean, 50 vertices, 1,000 + 1,000 sweeps (worst spectral error of 20)",
  paste0(figure(max(errors)), "%"), "against 2%", max(errors) / 2,
  at_most = 1
)
longer <- mean(replicate(10L, 100 * relative_error(16000)))
report(
  "The same with 16 times the draws (mean error)", paste0(figure(longer), "%"),
  paste0("1,000 draws: ", figure(mean(errors)), "%"), mean(errors) / longer
)

timed_mean <- function(posterior) {
  run <- function() {
    mean(posterior, nsim = 1000, method = "gibbs", chains = 1, warmup = 1000, threads = 1)
  }
  sampled <- run()
  elapsed <- median_seconds(run, 3L)
  list(seconds = elapsed, error = norm(sampled - mean(posterior), "2") / norm(mean(posterior), "2"))
}
percent <- function(side) paste0(figure(100 * side$error), "%")
plain <- apart({
  adjacency <- as.matrix(posterior$graph)
  state <- list(L = diag(50), D = rep(50, 50))
  total <- 0
  elapsed <- seconds(for (sweep in 1:1100) {
    state <- plain_gibbs_sweep(state, adjacency, posterior$U, posterior$alpha)
    if (sweep > 100) total <- total + state$L %*% (state$D * t(state$L)) / 1000
  })
  list(sweep = elapsed / 1100, error = norm(total - exact, "2") / norm(exact, "2"))
})
stopifnot(plain$error < 0.04)
ours <- apart(c(
  sweep = median_seconds(function() {
    rcovwishart(1, posterior, method = "gibbs", warmup = 20000, threads = 1)
  }) / 20000,
  timed_mean(posterior)
))
large <- apart(timed_mean(simulation(31L, 1000L)))
report(
  "One Gibbs sweep, 50 vertices", duration(ours$sweep), paste("plain R:", duration(plain$sweep)),
  plain$sweep / ours$sweep, 100,
  accuracy = c(paste("error", percent(ours)), percent(plain)), sides = list(ours, plain),
  growth = growth_text(large$seconds / ours$seconds, "p")
)
report(
  "Gibbs mean, 498 vertices, 1,000 + 1,000 sweeps", duration(large$seconds),
  accuracy = paste("error", percent(large)), sides = list(large)
)
