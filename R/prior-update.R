# How an hiw() or a cov_wishart() meets data.

#' @rdname hiw
#' @order 2
#' @export
update.hiw <- function(object, data, ..., na = "fail") {
  check_dots_empty(...)
  conjugate_pair(object, data, na, "object")$posterior
}

#' @rdname cov_wishart
#' @export
update.cov_wishart <- update.hiw

# The `posterior`, and the `prior` with the scale that it has for these data.
conjugate_pair <- function(prior, data, na, arg, is_for_evidence = FALSE) {
  graph <- upgraded(prior, arg)$graph
  data <- read_sample(data, na)
  positions <- match_variables(data$names, data$size, "data", graph$names, graph$size, "the graph")
  prior <- prior_for_data(prior, data, positions, is_for_evidence)
  if (is.null(graph$names)) graph["names"] <- list(data$names)
  if (inherits(prior, "hiw")) {
    edges <- scatter_entries(data, matrix(positions[graph$edges], ncol = 2L))
    D <- new_partial(graph, prior$D$diagonal + data$squares[positions], prior$D$edges + edges)
    posterior <- new_hiw(prior$delta + data$df, D)
  } else {
    if (is_for_evidence) check_proper(prior, arg)
    data <- with_scatter(data)
    U <- prior$U + data$scatter[positions, positions]
    posterior <- new_cov_wishart(graph, U, prior$alpha + data$df, order_positions(prior))
  }
  report_findings(data)
  list(posterior = posterior, prior = prior)
}

# A few entries do not need the whole scatter matrix.
scatter_entries <- function(data, pairs) {
  if (!is.null(data$scatter) || nrow(pairs) >= data$size^2 / 20) {
    return(scatter_matrix(data)[pairs])
  }
  x <- data$centred
  vapply(seq_len(nrow(pairs)), function(e) sum(x[, pairs[e, 1L]] * x[, pairs[e, 2L]]), 0)
}
