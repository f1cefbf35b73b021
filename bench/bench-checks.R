# The checks on the data and the choices, as a share of a default run on normal rows.
internal <- asNamespace("wishgraph")
request <- list(
  roles = internal$new_roles(), asked = list(margins = "auto", tails = "auto"),
  family = "concentration", prior_only = FALSE, checks_data = TRUE
)
shapes <- list(c(50, 4), c(500, 6), c(500, 10), c(5000, 10), c(300, 50), c(1e6, 5), c(1e6, 25))
for (shape in shapes) {
  data <- as.matrix(simulate_data(igraph::sample_gnm(shape[2L], shape[2L]), shape[1L]))
  prepare <- function(data, request) {
    tables <- internal$read_tables(data, request$roles, "integrate", identity, TRUE)
    median_seconds(function() {
      internal$with_scatter(internal$chosen_samples(tables, request)[[1L]])
    })
  }
  added <- prepare(data, request) -
    prepare(I(data), replace(request, "asked", list(internal$textbook_rows)))
  run <- stats::median(replicate(3L, elapsed_seconds(learn_graph(I(data)))))
  report(
    sprintf("Checks and choices, n = %s, p = %s", figure(shape[1L]), figure(shape[2L])),
    duration(max(added, 0)), paste("textbook run:", duration(run)), added / run,
    at_most = 0.1
  )
}
