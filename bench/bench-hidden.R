# Hidden factors and counts: what the factors cost, and the accuracy beside the peers'.

random_precision <- function(size, edges) {
  repeat {
    K <- matrix(0, size, size)
    K[sample(which(upper.tri(K)), edges)] <-
      stats::runif(edges, 0.2, 0.35) * sample(c(-1, 1), edges, TRUE)
    K <- K + t(K) + diag(size)
    if (min(eigen(K, only.values = TRUE)$values) > 0.1) {
      return(K)
    }
  }
}
brier <- function(fit, K) sum(upper_pairs(edge_probs(fit) - (K != 0))^2)

factor_scores <- function(n, factors) {
  K <- random_precision(50, 50)
  x <- normal_rows(n, solve(K))
  effects <- matrix(stats::rnorm(n * factors), n) %*%
    matrix(stats::rnorm(factors * 50, 0, 0.6), factors, 50)
  time <- seconds(fit <- quiet_fit(x + effects, hidden = "auto"))
  c(
    ours = brier(fit, K), clean = brier(quiet_fit(x), K), time = time,
    chance = c(fit$hidden, 0, 0, 0)[[factors + 1L]]
  )
}
for (factors in c(3, 0)) {
  for (n in c(150, 600)) {
    means <- rowMeans(replicate(8L, factor_scores(n, factors)))
    report(
      sprintf("Brier score, 50 variables, %d rows and %d factors", n, factors),
      paste0(figure(means[["ours"]]), "; ", duration(means[["time"]])),
      paste("the rows without factors:", figure(means[["clean"]])),
      means[["ours"]] / means[["clean"]],
      at_most = if (factors > 0) 1.5 + 1 / means[["clean"]] else 1.1,
      accuracy = paste("probability of the true number", figure(means[["chance"]]))
    )
  }
}

# Each gives a score for every pair of columns of a table of counts.
clr <- function(counts) log(counts + 0.5) - rowMeans(log(counts + 0.5))
# A path of graphs, from the sparsest on, scores an edge by how soon it enters.
entry_order <- function(graphs) {
  upper_pairs(Reduce(pmax, Map(`*`, graphs, rev(seq_along(graphs)))))
}
count_methods <- list(
  wishgraph = function(counts) upper_pairs(edge_probs(quiet_fit(counts, margins = "counts"))),
  "neighbourhood selection on centred log-ratios" = function(counts) {
    path <- huge::huge(clr(counts), nlambda = 100, lambda.min.ratio = 0.05, verbose = FALSE)$path
    entry_order(lapply(path, function(graph) as.matrix(graph) != 0))
  },
  PLNnetwork = function(counts) {
    data <- list(counts = counts, depth = rowSums(counts))
    fits <- PLNmodels::PLNnetwork(
      counts ~ 1 + offset(log(depth)), data,
      control = PLNmodels::PLNnetwork_param(n_penalties = 60, min_ratio = 0.02, trace = 0)
    )
    entry_order(lapply(fits$models, function(fit) as.matrix(fit$latent_network("support")) != 0))
  }
)
if (!has_packages("PLNmodels", "Counts beside PLNnetwork")) count_methods$PLNnetwork <- NULL
count_scores <- function(mean_log) {
  K <- random_precision(40, 40)
  logs <- normal_rows(200, solve(K)) + stats::rnorm(200, 0, 0.7) +
    rep(stats::rnorm(40, mean_log), each = 200)
  counts <- matrix(stats::rpois(8000, exp(logs)), 200, dimnames = list(1:200, paste0("g", 1:40)))
  vapply(count_methods, function(method) {
    time <- seconds(scores <- method(counts))
    c(auc_pr(scores, upper_pairs(K != 0)), time)
  }, numeric(2L))
}
for (depth in c("deep", "shallow")) {
  mean_log <- c(deep = 4, shallow = 0)[[depth]]
  means <- apply(replicate(6L, count_scores(mean_log)), 1:2, mean)
  text <- paste0(figure(means[1L, ]), "; ", vapply(means[2L, ], duration, ""))
  for (k in seq_along(count_methods)[-1L]) {
    report(
      paste("Area under the precision-recall curve,", depth, "counts"), text[1L],
      paste0(names(count_methods)[k], ": ", text[k]), means[1L, 1L] / means[1L, k],
      at_least = 1
    )
  }
}
