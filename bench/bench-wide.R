# Thousands of variables, on two threads. The unit of time is a default run of the last release on
# 1,000 simulated variables. BENCH_PARTS chooses among the parts at the end.
source("bench/release.R")
source("tests/testthat/helper-wide.R")

timed_fit <- function(x, ...) {
  force(x)
  arguments <- list(...)
  apart({
    time <- elapsed_seconds(fit <- suppressWarnings(do.call(learn_graph, c(list(x), arguments))))
    list(seconds = time, probabilities = edge_probs(fit), rhat = as.data.frame(fit)$rhat)
  })
}

# The precision at each true edge, from the lowest up. The pairs that `scores` leave at zero are
# tied.
precisions <- function(scores, edges) {
  listed <- Matrix::summary(Matrix::Matrix(scores, sparse = TRUE))
  all <- sort(listed$x[listed$i < listed$j & listed$x > 0])
  true <- sort(scores[edges])
  above <- function(x) length(x) - findInterval(true, x, left.open = TRUE)
  above(true) / ifelse(true > 0, above(all), choose(nrow(scores), 2L))
}

simulated <- lapply(c(1000, 3000, 10000), sparse_case, n = 400)
unit <- if (has_release()) {
  in_release(function(x) system.time(wishgraph::learn_graph(x))[["elapsed"]], simulated[[1L]]$rows)
} else {
  NA
}
report("Wide: the unit of time", duration(unit))

report_time <- function(label, run, at_most = NA, accuracy = "") {
  report(
    paste("Wide:", label), duration(run$seconds), "in units", run$seconds / unit,
    at_most = at_most, accuracy = accuracy, sides = list(run)
  )
}

# Each gives a score for the pairs that it ranks highest.
rivals <- list(
  huge = function(x) {
    fit <- huge::huge(x, method = "mb", nlambda = 30, lambda.min.ratio = 0.15, verbose = FALSE)
    Reduce(`+`, fit$path)
  },
  GeneNet = function(x) {
    sizes <- abs(unclass(GeneNet::ggm.estimate.pcor(x, verbose = FALSE)))
    least <- stats::quantile(sizes[, seq_len(200L)], 1 - 50 / ncol(x))
    kept <- which(sizes > least, arr.ind = TRUE)
    Matrix::sparseMatrix(kept[, 1L], kept[, 2L], x = sizes[kept], dims = dim(sizes))
  }
)

simulated_run <- function(case, label, at_most = NA) {
  run <- timed_fit(case$rows)
  found <- sum(run$probabilities[case$edges] > 0.5)
  curve <- precisions(run$probabilities, case$edges)
  report_time(paste(figure(ncol(case$rows)), label), run, at_most, sprintf(
    "precision %.3f at recall %.3f; %.3f at 0.85; AUC-PR %.3f",
    2 * found / sum(run$probabilities > 0.5), found / nrow(case$edges),
    curve[floor(0.15 * length(curve))], mean(curve)
  ))
  c(run, area = mean(curve))
}

# Every variable has three edges, so that none is weakened by a hub.
on_regular <- function() {
  case <- sparse_case(10000, 400, graph = igraph::sample_k_regular(10000, 3))
  run <- simulated_run(case, "variables of degree 3", 15)
  report("Wide: their memory in GB", "", "", run$peak / 1000, at_most = 4)
}

# The recall of likelihood ratio tests that know every other edge. With long cycles only, a true
# edge's test is that of its plain correlation. The others have their null distribution.
oracle_recall <- function(case, precision = 0.95) {
  x <- scale(case$rows)
  r <- colSums(x[, case$edges[, 1L]] * x[, case$edges[, 2L]]) / (nrow(x) - 1)
  scores <- sort(abs(atanh(r)) * sqrt(nrow(x) - 3), decreasing = TRUE)
  false <- (choose(ncol(x), 2L) - length(r)) * 2 * stats::pnorm(-scores)
  mean(seq_along(r) / (seq_along(r) + false) >= precision)
}

on_simulated <- function() {
  for (case in simulated) run <- simulated_run(case, "variables of mean degree 3")
  report("Wide: an oracle's recall at a precision of 0.95", figure(oracle_recall(case)))
  for (name in names(rivals)) {
    if (!has_packages(name, paste("Wide: beside", name))) next
    peer <- timed_rival(rivals[[name]], case$rows)
    area <- mean(precisions(peer$scores, case$edges))
    report(
      "Wide: 10,000 simulated variables (AUC-PR)",
      paste0(figure(run$area), "; ", duration(run$seconds)),
      paste0(name, ": ", figure(area), "; ", duration(peer$seconds)), run$area / area, 1,
      sides = list(run, peer)
    )
  }
}

timed_rival <- function(rival, x) {
  list(rival, x)
  apart({
    time <- elapsed_seconds(scores <- rival(x))
    list(seconds = time, scores = scores)
  })
}

genes <- function(size) {
  x <- t(Biobase::exprs(packaged("ALL", "ALL")))
  x[, order(-apply(x, 2L, stats::var))[seq_len(size)]]
}

disputes <- function(run) {
  sprintf(
    "%s edges; R-hat above 1.1 for %s pairs", figure(sum(run$probabilities > 0.5) / 2),
    figure(sum(run$rhat > 1.1, na.rm = TRUE))
  )
}

on_all_genes <- function() {
  run <- timed_fit(genes(10000), hidden = "auto")
  report_time("10,000 genes, with hidden factors", run, 15, disputes(run))
  time <- elapsed_seconds(result <- try(learn_graph(genes(10000)), silent = TRUE))
  outcome <- if (inherits(result, "try-error")) "stopped as too dense" else "fitted"
  report("Wide: 10,000 genes, without them", duration(time), accuracy = outcome)
}

on_some_genes <- function() {
  for (size in as.numeric(chosen_by("BENCH_SIZES", c("200", "400", "500", "1000", "2000")))) {
    run <- timed_fit(genes(size))
    report_time(paste(figure(size), "genes"), run, if (size == 1000) 3 else NA, disputes(run))
  }
}

# The differences between the two steps' probabilities over their errors, for the doubtful edges.
compare_steps <- function(label, x, ...) {
  sides <- lapply(c(local = "local", dense = "dense"), function(step) {
    time <- elapsed_seconds(fit <- by_steps(step, suppressWarnings(learn_graph(x, ...))))
    c(as.data.frame(fit), seconds = time)
  })
  mean <- (sides$local$probability + sides$dense$probability) / 2
  gaps <- (sides$local$probability - sides$dense$probability)[mean * (1 - mean) > 0.01]
  errors <- sqrt(sides$local$mcse^2 + sides$dense$mcse^2)[mean * (1 - mean) > 0.01]
  report(
    paste("Wide: local against dense steps,", label), duration(sides$local$seconds),
    paste("dense:", duration(sides$dense$seconds)), sqrt(sum(gaps^2) / sum(errors^2)),
    at_most = 1.25, accuracy = sprintf(
      "mean gap %.1g; %.1f%% of %s within 3 errors", mean(gaps), 100 * mean(abs(gaps) < 3 * errors),
      figure(length(gaps))
    )
  )
}

# Without their leading components, the genes have a graph that both steps can afford.
on_both_steps <- function() {
  compare_steps("1,000 simulated variables", simulated[[1L]]$rows, iter = 150, warmup = 40)
  x <- genes(1000)
  leading <- svd(scale(genes(10000)), 25L, 0L)$u
  compare_steps(
    "1,000 genes", data.frame(x, leading = I(leading)),
    covariates = ~leading, edge_prior = 5e-4, iter = 150, warmup = 40
  )
}

parts <- list(
  simulated = on_simulated, regular = on_regular, transcriptome = on_all_genes,
  genes = on_some_genes, steps = on_both_steps
)
for (name in chosen_by("BENCH_PARTS", names(parts))) parts[[name]]()
