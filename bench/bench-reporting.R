# What the summaries cost beside the fit.

summaries <- list(
  "`node_centrality`, all six measures" = function(fit, sets) node_centrality(fit, sets),
  "`node_centrality`, comparing nodes" = function(fit, sets) {
    node_centrality(fit, compare = "nodes")
  },
  "`node_clusters`" = function(fit, sets) node_clusters(fit),
  "`map_draws`" = function(fit, sets) {
    map_draws(fit, function(draw) c(draw$covariance[1L, 2L], draw$partial_correlation[1L, 2L]))
  },
  "FDR graph, matrix, igraph and `tidy`" = function(fit, sets) {
    list(best_graph(fit, "fdr"), as.matrix(fit), igraph::as.igraph(fit), generics::tidy(fit))
  },
  "`prior_sensitivity`" = function(fit, sets) suppressWarnings(prior_sensitivity(fit))
)

# A summary may take half as much memory again as the fit that make() returns.
report_summaries <- function(summaries, size, make) {
  path <- tempfile()
  on.exit(unlink(path))
  fitted <- apart({
    seconds <- elapsed_seconds(fit <- suppressWarnings(make()))
    saveRDS(fit, path, compress = FALSE)
    list(seconds = seconds)
  })
  for (name in names(summaries)) {
    summarised <- apart({
      fit <- readRDS(path)
      for (package in c("igraph", "posterior")) loadNamespace(package)
      list(seconds = elapsed_seconds(summaries[[name]](fit, rep_len(1:5, size))))
    })
    memory <- summarised$peak / fitted$peak
    report(
      paste0(name, ", p = ", figure(size)), duration(summarised$seconds),
      paste("the fit:", duration(fitted$seconds)), summarised$seconds / fitted$seconds,
      at_most = if (name == "`prior_sensitivity`") 5 else 1,
      accuracy = paste0(figure(memory), " times the memory", if (memory > 1.5) ", MISSED"),
      sides = list(summarised, fitted)
    )
  }
}

group_summaries <- list("`node_centrality`, comparing two groups" = function(fit, sets) {
  node_centrality(fit, sets, compare = "groups")
})

for (size in as.integer(chosen_by("BENCH_SIZES", c("25", "1000")))) {
  graph <- igraph::sample_gnm(size, round(1.5 * size))
  data <- simulate_data(graph, max(300, size))
  report_summaries(summaries, size, function() learn_graph(data))
  data <- data.frame(simulate_data(graph, 2 * max(300, size)), group = 1:2)
  report_summaries(group_summaries, size, function() learn_graph(data, groups = "group"))
}
