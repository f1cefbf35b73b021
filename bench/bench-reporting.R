# What the summaries cost beside the fit, and the trade between our priors and the graphical lasso.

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

# Each truth is the network of all complete rows of a questionnaire. Those of bfi are mostly weak,
# and some of the symptoms' are strong.
if (has_packages(c("psych", "qgraph"), "Weak edges")) {
  symptoms <- utils::read.csv(system.file("extdata", "ptsd.csv", package = "wishgraph"))
  cases <- list(
    list("`bfi`", psych::bfi[1:25], 250), list("`bfi`", psych::bfi[1:25], 1000),
    list("the PTSD symptoms", symptoms, 350)
  )
  sizes <- c(0.5, 0.3, 0.2, 0.15, 0.1)
  methods <- c(
    lapply(sizes, function(size) {
      function(rows) edge_probs(quiet_fit(rows, iter = 1000, effect_size = size)) > 0.5
    }),
    lasso = function(rows) {
      suppressMessages(suppressWarnings(qgraph::EBICglasso(stats::cor(rows), nrow(rows)))) != 0
    }
  )
  for (case in cases) {
    items <- stats::na.omit(case[[2L]])
    truth <- select_graph(cov_data(stats::cor(items), nrow(items)), criterion = "bic")
    is_edge <- upper_pairs(as.matrix(ugraph(truth))) == 1
    n <- case[[3L]]
    counts <- rowMeans(dims = 2L, replicate(20L, {
      rows <- normal_rows(n, truth$Sigma)
      vapply(methods, function(method) {
        found <- upper_pairs(method(rows))
        c(true = sum(found & is_edge), false = sum(found & !is_edge))
      }, numeric(2L))
    }))
    text <- sprintf("%.1f true, %.1f false", counts[1L, ], counts[2L, ])
    names(text) <- names(methods)
    wrong <- sum(is_edge) - counts[1L, ] + counts[2L, ]
    for (k in seq_along(sizes)) {
      report(
        sprintf(
          "%d edges of %s, n = %s, `effect_size = %g`",
          sum(is_edge), case[[1L]], figure(n), sizes[k]
        ),
        text[k], paste("`EBICglasso`:", text[["lasso"]]), wrong[k] / wrong[["lasso"]],
        accuracy = sprintf("%.1f / %.1f false or missed", wrong[k], wrong[["lasso"]])
      )
    }
  }
}
