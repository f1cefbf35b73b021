# All 25 items of `bfi` as ranks, against the last release on the same posterior, with one thread.
# The variance is that between short runs, which each have a default run's share of warm-up.
source("bench/release.R")

ranked_runs <- function(x, settings) {
  run <- function() {
    fit <- suppressWarnings(do.call(wishgraph::learn_graph, c(
      list(x, margins = "rank", delta = 3, edge_prior = wishgraph::beta_bernoulli(1, 1)),
      list(iter = 1000, thin = 3, warmup = 300, chains = 1, threads = 1), settings
    )))
    wishgraph::edge_probs(fit)[upper.tri(diag(ncol(x)))]
  }
  time <- system.time(values <- replicate(8L, run()))[["user.self"]] / 8
  list(values = values, seconds = time, variance = mean(apply(values, 1L, stats::var)))
}

items <- packaged("bfi", "psych")[1:25]
if (has_release()) {
  ours <- scored(ranked_runs(items, list(tails = "normal", design_effect = 1)))
  release <- scored(in_release(ranked_runs, items, list()))
  report(
    "25 ranked items, 2,800 rows (efficiency)",
    paste0(figure(ours$efficiency), "; ", duration(ours$seconds), " a run"),
    paste0("release: ", figure(release$efficiency), "; ", duration(release$seconds), " a run"),
    ours$efficiency / release$efficiency, 3,
    accuracy = sprintf(
      "%s; the means differ by %.2g", error_text(ours, release),
      sqrt(mean((rowMeans(ours$values) - rowMeans(release$values))^2))
    )
  )
}
