# The posterior over skew-normal graphs: recovery, agreement, and time beside the Gaussian model's.

# A path whose first two variables are skewed. With a `shape` of 1.4 they are nearly uncorrelated.
path_rows <- function(n, p, shape) {
  Omega <- solve(stats::toeplitz(c(1, -0.3, numeric(p - 2))))
  resn(n, 0, Omega, c(shape, shape, numeric(p - 2)))
}
default_run <- function(data, model) {
  elapsed <- seconds(fit <- suppressWarnings(learn_graph(data, model, threads = 1)))
  list(seconds = elapsed, edges = upper_pairs(edge_probs(fit)), skewed = fit$skewed)
}
gap <- function(first, second) max(abs(unlist(first[-1L]) - unlist(second[-1L])))

for (shape in c(1.4, 3)) {
  sets <- replicate(10L, path_rows(1000, 10, shape), simplify = FALSE)
  runs <- function(model) apart(list(runs = lapply(sets, default_run, model)))
  ours <- runs("skew_normal")
  again <- runs("skew_normal")
  gaussian <- runs("concentration")
  each <- function(side, f) vapply(side$runs, f, 0)
  times <- lapply(list(ours, gaussian), each, function(run) run$seconds)
  with_edge <- function(side) sum(each(side, function(run) run$edges[1L] > 0.5))
  with_pair <- sum(each(ours, function(run) identical(unname(which(run$skewed > 0.5)), 1:2)))
  label <- paste0("Skew-normal posterior, p = 10, n = 1,000, alpha = ", shape)
  report(
    paste(label, "(slowest of 10 sets)"), duration(max(times[[1L]])),
    paste("Gaussian:", duration(stats::median(times[[2L]]))), max(times[[1L]] / times[[2L]]),
    at_most = 10, sides = list(ours, gaussian),
    accuracy = c(
      sprintf("the pair in %d sets; its edge in %d", with_pair, with_edge(ours)),
      with_edge(gaussian)
    )
  )
  worst <- max(mapply(gap, ours$runs, again$runs))
  report("The same: worst gap between two runs", figure(worst), ratio = worst, at_most = 0.05)
}

for (size in list(c(10, 10000), c(50, 1000), c(200, 1000))) {
  data <- path_rows(size[2L], size[1L], 3)
  ours <- apart(default_run(data, "skew_normal"))
  gaussian <- apart(default_run(data, "concentration"))
  report(
    paste0("Skew-normal posterior, p = ", size[1L], ", n = ", figure(size[2L])),
    duration(ours$seconds), paste("Gaussian:", duration(gaussian$seconds)),
    ours$seconds / gaussian$seconds,
    accuracy = paste("skewed:", toString(which(ours$skewed > 0.5))), sides = list(ours, gaussian)
  )
}
