# Missing values and ordinal items against BDgraph's copula model, at p = 25 and n = 200, with 35
# true edges and an edge probability of 0.2. Each AUC is a mean over the same data sets.
size <- 25L
upper <- upper.tri(diag(size))

# A cell's chance to be missing rises with the first variable, which is complete.
with_gaps <- function(z) {
  chance <- stats::plogis(z[, 1L] - 1.6)
  replace(z, col(z) > 1L & stats::runif(length(z)) < 0.2 * chance / mean(chance), NA)
}

as_items <- function(z) {
  apply(z, 2L, function(values) {
    shares <- cumsum(stats::rgamma(sample(2:5, 1L), 3))
    findInterval(values, stats::quantile(values, utils::head(shares, -1L) / max(shares)))
  })
}

ours <- function(data, ...) {
  edge_probs(learn_graph(data, edge_prior = 0.2, threads = 1, ...))[upper]
}
peer <- function(data, is_ordinal) {
  fit <- BDgraph::bdgraph(
    data,
    method = "gcgm", not.cont = rep(as.integer(is_ordinal), size), g.prior = 0.2, iter = 5000,
    cores = 1, verbose = FALSE
  )
  BDgraph::plinks(fit, round = 15)[upper]
}

# Dropping rows can leave too few to fit, and then every edge keeps its prior probability.
complete_rows <- function(data) {
  if (sum(stats::complete.cases(data)) < 2L) rep(0.2, sum(upper)) else ours(stats::na.omit(data))
}

compare <- function(name, degrade, is_ordinal, shortcut, shortcut_name) {
  draw_set <- function(n) {
    truth <- igraph::sample_gnm(size, 35)
    data <- degrade(scale(simulate_data(truth, n)))
    list(data = data, is_edge = as.matrix(ugraph(truth))[upper] == 1)
  }
  sets <- replicate(4L, draw_set(200), simplify = FALSE)
  # Two runs on a data set give its Monte Carlo variance.
  assess <- function(run, sets, times = 2L) {
    apart({
      means <- rowMeans(vapply(sets, function(set) {
        runs <- repeated(function() run(set$data), times)
        c(auc(runs$values, set$is_edge), runs$seconds, 1 / (runs$efficiency * runs$seconds))
      }, numeric(3L)))
      list(auc = means[1L], seconds = means[2L], efficiency = 1 / (means[2L] * means[3L]))
    })
  }
  ours_here <- function(data) ours(data, margins = if (is_ordinal) "rank" else "auto")
  sides <- list(
    assess(ours_here, sets), assess(function(data) peer(data, is_ordinal), sets),
    assess(shortcut, sets, 1L)
  )
  larger <- assess(ours_here, list(draw_set(2000)), 1L)
  text <- function(side) paste0(figure(side$efficiency), "; ", duration(side$seconds), " a run")
  aucs <- vapply(sides, `[[`, 0, "auc")
  report(
    paste0(name, ", p = 25 (efficiency)"), text(sides[[1L]]),
    paste("`bdgraph`, gcgm:", text(sides[[2L]])), sides[[1L]]$efficiency / sides[[2L]]$efficiency,
    100,
    accuracy = sprintf(c("AUC %.3f", "%.3f"), aucs[1:2]), sides = sides[1:2],
    growth = growth_text(larger$seconds / sides[[1L]]$seconds, "n")
  )
  for (i in 2:3) {
    report(
      paste0(name, " (AUC)"), sprintf("%.3f", aucs[1L]),
      sprintf("%s: %.3f", c("`bdgraph`, gcgm", shortcut_name)[i - 1L], aucs[i]),
      aucs[1L] / aucs[i], 1
    )
  }
}

compare("20% missing", with_gaps, FALSE, complete_rows, "complete rows")
compare("Items of 2 to 5 levels", as_items, TRUE, ours, "codes as numbers")
