# The posterior over all covariance graphs: recovery, time beside the concentration model's, growth,
# and the covariance graphical lasso.
rows_on <- function(adjacency, n) {
  # The least eigenvalue is at least 0.1.
  Sigma <- diag(nrow(adjacency)) + 0.9 * adjacency / max(abs(eigen(adjacency, TRUE, TRUE)$values))
  matrix(stats::rnorm(n * nrow(Sigma)), n) %*% chol(Sigma)
}
adjacency_of <- function(graph) unname(as.matrix(ugraph(graph)))
random_adjacency <- function(p) adjacency_of(igraph::sample_gnm(p, 1.5 * p))
default_run <- function(data, ...) {
  elapsed <- seconds(fit <- suppressWarnings(learn_textbook(data, ..., threads = 1)))
  list(seconds = elapsed, scores = upper_pairs(edge_probs(fit)), mcse = worst_mcse(fit))
}
all_graphs <- function(data) default_run(data, "covariance", graphs = "all")
wrong_edges <- function(scores, adjacency) sum((scores > 0.5) != upper_pairs(adjacency))

shapes <- list(
  "path of 8" = adjacency_of(cbind(1:7, 2:8)), "cycle of 12" = adjacency_of(igraph::make_ring(12)),
  "4 x 6 lattice" = lattice_adjacency(4, 6)
)
for (name in names(shapes)) {
  wrong <- replicate(10L, {
    order <- sample(nrow(shapes[[name]]))
    truth <- shapes[[name]][order, order]
    data <- t(t(rows_on(truth, 1500)) * 10^stats::runif(length(order), -4, 4))
    wrong_edges(all_graphs(data)$scores, truth)
  })
  report(
    paste0("All covariance graphs, ", name, ": most wrong edges in 10 sets"), max(wrong),
    ratio = max(wrong), at_most = 2, accuracy = paste("mean", figure(mean(wrong)))
  )
}

beside_concentration <- function(label, data, at_most = NA) {
  ours <- apart(all_graphs(data))
  other <- apart(default_run(data))
  report(
    paste("All covariance graphs, default run,", label), duration(ours$seconds),
    paste("concentration graphs:", duration(other$seconds)), ours$seconds / other$seconds,
    at_most = at_most, accuracy = c(paste("s.e. at most", figure(ours$mcse)), figure(other$mcse)),
    sides = list(ours, other)
  )
  ours
}
truth <- random_adjacency(100)
data <- rows_on(truth, 500)
ours <- beside_concentration("p = 100", data, 5)
if (has_packages("huge", "All covariance graphs of 100 stocks")) {
  utils::data("stockdata", package = "huge", envir = environment())
  returns <- unname(diff(log(stockdata$data[, 101:200])))
  beside_concentration("100 stocks", stats::qnorm(apply(returns, 2L, rank) / 1258), 5)
}

accuracy_text <- function(side, truth) {
  sprintf(
    "%d wrong edges, AUC-PR %.3f", wrong_edges(side$scores, truth),
    auc_pr(if (is.null(side$ranking)) side$scores else side$ranking, upper_pairs(truth) == 1)
  )
}
for (p in c(50, 200, 500)) {
  larger <- random_adjacency(p)
  run <- apart(all_graphs(rows_on(larger, 500)))
  report(
    paste("All covariance graphs, default run, p =", p), duration(run$seconds),
    paste("p = 100:", duration(ours$seconds)), run$seconds / ours$seconds,
    accuracy = paste0(accuracy_text(run, larger), ", s.e. at most ", figure(run$mcse)),
    sides = list(run)
  )
}

# The lasso penalises the pairs whose correlation is below a threshold, which served it better than
# one penalty for all. Its BIC chooses among thresholds near the best, and edges are ranked by how
# many they survive. Its fewest wrong edges at any threshold need the truth.
if (has_packages("covglasso", "All covariance graphs against the lasso")) {
  peer <- apart({
    elapsed <- seconds(fit <- covglasso::covglasso(
      S = stats::cor(data), n = nrow(data), rho = seq(0.08, 0.2, by = 0.02), path = TRUE
    ))
    kept <- sapply(fit$path, function(step) upper_pairs(step$sigma) != 0)
    list(
      seconds = elapsed, scores = upper_pairs(fit$sigma) != 0,
      ranking = rowSums(kept) + abs(upper_pairs(fit$path[[1L]]$sigma)),
      fewest = min(apply(kept, 2L, wrong_edges, truth))
    )
  })
  report(
    "All covariance graphs, default run, p = 100", duration(ours$seconds),
    paste("`covglasso`:", duration(peer$seconds)), peer$seconds / ours$seconds,
    accuracy = c(
      accuracy_text(ours, truth),
      paste0(accuracy_text(peer, truth), " (", peer$fewest, " at its best threshold)")
    ),
    sides = list(ours, peer)
  )
}
