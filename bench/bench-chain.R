# The chain over graphs against its peers, at p = 100, n = 300 and 150 true edges. All use
# standardised data and an edge probability of 0.2.
truth <- igraph::sample_gnm(100, 150)
data <- scale(simulate_data(truth, 300))
upper <- upper.tri(diag(100))
is_edge <- as.matrix(ugraph(truth))[upper] == 1

assess <- function(run, times) {
  side <- apart(repeated(function() run()[upper], times))
  side$text <- paste0(figure(side$efficiency), "; ", duration(side$seconds), " a run")
  side$auc <- sprintf("%.3f", auc(side$values, is_edge))
  side
}
compare <- function(label, ours, peer_name, peer, target = NA) {
  report(
    label, ours$text, paste0(peer_name, ": ", peer$text), ours$efficiency / peer$efficiency, target,
    accuracy = c(paste("AUC", ours$auc), peer$auc), sides = list(ours, peer)
  )
}

ours <- function(correction) {
  function() edge_probs(learn_graph(data, edge_prior = 0.2, correction = correction, threads = 1))
}
peer <- function(package, name, iter) {
  function() {
    sampler <- getExportedValue(package, name)
    fit <- sampler(data, g.prior = 0.2, iter = iter, cores = 1, verbose = FALSE)
    BDgraph::plinks(fit, round = 15)
  }
}

label <- "Chain, p = 100, no correction (efficiency)"
plain <- assess(ours("none"), 4L)
bdgraph <- assess(peer("BDgraph", "bdgraph", 5000), 2L)
compare(label, plain, "`bdgraph`", bdgraph, 10000)
compare(label, plain, "`bdgraph.mpl`", assess(peer("BDgraph", "bdgraph.mpl", 5000), 3L), 500)
compare(label, plain, "`ssgraph`", assess(peer("ssgraph", "ssgraph", 600), 2L))
compare("The same with the exact correction", assess(ours("exact"), 2L), "`bdgraph`", bdgraph)

# A sweep at p = 1,000 against a dense product, which is compiled with R's own flags as the package
# is, but without the warnings from Eigen.
sweep <- apart({
  Sys.setenv(PKG_CXXFLAGS = "-w")
  dense_product <- Rcpp::cppFunction(
    "Eigen::MatrixXd dense_product(Eigen::Map<Eigen::MatrixXd> a) { return a * a; }",
    depends = "RcppEigen", plugins = "cpp17", env = new.env()
  )
  square <- matrix(stats::rnorm(1e6), 1000)
  fit <- suppressWarnings(learn_graph(
    simulate_data(igraph::sample_gnm(1000, 1500), 1000),
    iter = 1, warmup = 30, chains = 1, correction = "none", threads = 1
  ))
  continue <- function(iter) {
    median_seconds(function() suppressWarnings(update(fit, iter = iter, threads = 1)), 3L)
  }
  list(
    seconds = (continue(60) - continue(20)) / 40,
    product = median_seconds(function() dense_product(square))
  )
})
report(
  "One sweep, p = 1,000", duration(sweep$seconds),
  paste("dense product:", duration(sweep$product)), sweep$seconds / sweep$product,
  at_most = 2, sides = list(sweep)
)
