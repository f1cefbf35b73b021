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

compare <- function(name, degrade, is_ordinal, shortcut, shortcut_name, sets = 4L) {
  runs <- list(
    ours = function(data) ours(data, margins = if (is_ordinal) "rank" else "auto"),
    peer = function(data) peer(data, is_ordinal), shortcut = shortcut
  )
  results <- replicate(sets, {
    truth <- igraph::sample_gnm(size, 35)
    data <- degrade(scale(simulate_data(truth, 200)))
    # Two runs on a data set give its Monte Carlo variance.
    vapply(runs, function(run) {
      elapsed <- seconds(values <- replicate(2L, run(data))) / 2
      c(
        auc = mean(apply(values, 2L, auc, as.matrix(ugraph(truth))[upper] == 1)),
        variance = mean(apply(values, 1L, stats::var)), seconds = elapsed
      )
    }, numeric(3L))
  })
  means <- as.data.frame(t(apply(results, 1:2, mean)))
  gains <- 1 / (means$variance * means$seconds)
  text <- sprintf("%s; %s a run", vapply(gains, figure, ""), vapply(means$seconds, figure, "", "s"))
  report(
    paste0(name, ", p = 25 (efficiency)"), text[1L], paste("`bdgraph`, gcgm:", text[2L]),
    gains[1L] / gains[2L], 100
  )
  for (i in 2:3) {
    report(
      paste0(name, ", edge recovery (AUC)"), sprintf("%.3f", means$auc[1L]),
      sprintf("%s: %.3f", c("`bdgraph`, gcgm", shortcut_name)[i - 1L], means$auc[i]),
      means$auc[1L] / means$auc[i], 1
    )
  }
}

compare("20% missing", with_gaps, FALSE, complete_rows, "complete rows")
compare("Items of 2 to 5 levels", as_items, TRUE, ours, "codes as numbers")
