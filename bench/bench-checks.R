# The checks on the data and the default D, as a share of a default run. Heavy tails make the checks
# do more, since they then compare the correlations with and without the far values.
internal <- asNamespace("wishgraph")
for (shape in list(c(1e6, 5), c(1e6, 25), c(1000, 1000))) {
  for (df in c(Inf, 5)) {
    truth <- igraph::sample_gnm(shape[2L], 1.5 * shape[2L])
    data <- as.matrix(simulate_data(truth, shape[1L]))
    if (is.finite(df)) data <- data / sqrt(stats::rchisq(shape[1L], df) / df)
    read <- internal$with_scatter(internal$read_sample(data))
    checks <- median_seconds(function() {
      internal$core_profile_columns(data)
      internal$new_findings(read)
      internal$capped_shares(read)
    }, 3L)
    # Heavy tails would give a denser graph and a longer run, so the first run serves for both.
    if (!is.finite(df)) run <- elapsed_seconds(suppressWarnings(learn_graph(data)))
    report(
      sprintf(
        "Checks on %s rows, n = %s, p = %s", if (is.finite(df)) "t(5)" else "normal",
        figure(shape[1L]), figure(shape[2L])
      ),
      duration(checks), paste("default run:", duration(run)), checks / run,
      at_most = 0.1
    )
  }
}
