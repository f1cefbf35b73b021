# What hiw() and cov_wishart() share in their draws and summaries.

check_of <- function(of) check_choice(of, "of", c("covariance", "precision"))

check_matrices_fit <- function(n, graph) {
  check_result_size(
    n * as.double(graph$size)^2, paste(count_of(n, "draw"), "of", graph$size, "variables"),
    "Draw fewer at a time."
  )
}

# `cells` is the size of one draw.
moment_draws <- function(nsim, cells) {
  if (is.null(nsim)) nsim <- max(min(10000, floor(5e7 / cells)), 20)
  check_count(nsim, "nsim", least = 2L)
}

# The summary of a matrix on the diagonal and the edges. `values` has a column for each draw, and
# `exact` is the mean if that is known.
entry_table <- function(graph, of, values, method, level, exact, errors, has_variance) {
  sampled <- summarise_rows(values, level)
  if (!has_variance) sampled$sd <- NA_real_
  table <- pair_table(
    graph, free_entries(graph),
    mean = exact %||% sampled$estimate,
    mcse = if (is.null(exact)) errors else 0, sampled[c("sd", "lower", "upper")]
  )
  new_entry_table(
    table, paste0("Entries of the ", of, " matrix, ", intervals_text(level, ncol(values), method))
  )
}

intervals_text <- function(level, count, method) {
  paste0("with ", 100 * level, "% intervals from ", count_of(count, paste(method, "draw")))
}

new_entry_table <- function(table, heading) {
  structure(table, heading = heading, class = c("entry_table", "data.frame"))
}

#' @rdname wishgraph-printing
#' @export
print.entry_table <- function(x, digits = 3L, ...) {
  if (!is.null(attr(x, "heading"))) say(attr(x, "heading"))
  print(as.data.frame(x), digits = digits, row.names = FALSE, ...)
  invisible(x)
}
