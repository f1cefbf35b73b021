# The chain over graphs against BDgraph, at p = 100, n = 300 and 150 true edges. All three use
# standardised data and an edge probability of 0.2.
truth <- igraph::sample_gnm(100, 150)
data <- scale(simulate_data(truth, 300))
is_edge <- as.matrix(ugraph(truth))[upper.tri(diag(100))] == 1
edge_prior <- 0.2

assess <- function(run, times) {
  aucs <- numeric()
  elapsed <- seconds(value <- efficiency(function() {
    probabilities <- run()[upper.tri(diag(100))]
    aucs <<- c(aucs, auc(probabilities, is_edge))
    probabilities
  }, times))
  text <- sprintf("%s; AUC %.3f; %s a run", figure(value), mean(aucs), figure(elapsed / times, "s"))
  list(efficiency = value, text = text)
}

ours <- function(correction) {
  learn_graph(data, edge_prior = edge_prior, correction = correction, threads = 1)
}
peer <- function(sampler) {
  function() {
    fit <- sampler(data, g.prior = edge_prior, iter = 5000, cores = 1, verbose = FALSE)
    BDgraph::plinks(fit, round = 15)
  }
}

plain <- assess(function() edge_probs(ours("none")), 5L)
for (name in c("bdgraph", "bdgraph.mpl")) {
  other <- assess(peer(getExportedValue("BDgraph", name)), 3L)
  report(
    "Chain, p = 100, no correction (efficiency)", plain$text, paste0("`", name, "`: ", other$text),
    plain$efficiency / other$efficiency, if (name == "bdgraph") 10000 else 500
  )
}

shares <- numeric()
exact <- assess(function() {
  fit <- ours("exact")
  shares <<- c(shares, fit$weight_ess / length(fit$log_weights))
  edge_probs(fit)
}, 2L)
report(
  "The same with the exact correction",
  paste0(exact$text, "; weights ", round(100 * mean(shares)), "% effective"),
  "no correction: above", exact$efficiency / plain$efficiency
)
