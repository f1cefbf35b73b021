# How an hiw() or a cov_wishart() meets data.

#' @rdname hiw
#' @order 2
#' @export
update.hiw <- function(object, data, ..., na = "fail", design_effect = NULL) {
  check_dots_empty(...)
  conjugate_pair(object, data, na, design_effect, "object")$posterior
}

#' @rdname cov_wishart
#' @export
update.cov_wishart <- update.hiw

# The `posterior`, and the `prior` with the scale that it has for these data.
conjugate_pair <- function(prior, data, na, design_effect, arg, is_for_evidence = FALSE) {
  graph <- upgraded(prior, arg)$graph
  data <- read_sample(data, na)
  positions <- match_variables(data$names, data$size, "data", graph$names, graph$size, "the graph")
  report_findings(data)
  data <- with_design_effect(data, conjugate_design(data, design_effect, inherits(prior, "hiw")))
  prior <- prior_for_data(prior, data, positions)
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
  list(posterior = posterior, prior = prior)
}

# The result has no printout to say that the rows count as fewer, and is often checked by hand. So
# that takes plainer dependence than it does in a fit: enough to make false edges about five times
# as common.
conjugate_margins <- c(second = 5, mean = 7, searched = 0)
harmful_design_effect <- 1.4

conjugate_design <- function(data, given, is_partial) {
  given <- read_design_effect(given)
  if (!is.null(given) || is.null(data$values) || data$table$as_is$table) {
    return(list(effect = given %||% 1))
  }
  serial <- find_dependent_rows(data, is_partial, conjugate_margins)
  if (!identical(serial$kind, "dependent_rows") || serial$size < harmful_design_effect) {
    return(list(effect = 1))
  }
  effect <- min(serial$size, data$df / 2)
  inform(
    "dependent_rows", "`data`: neighbouring rows are alike, so the ", with_commas(data$n),
    " count as ", with_commas(round(data$n / effect)), ". `design_effect = 1` counts them all."
  )
  list(effect = effect)
}

# A few entries do not need the whole scatter matrix.
scatter_entries <- function(data, pairs) {
  if (!is.null(data$scatter) || nrow(pairs) >= data$size^2 / 20) {
    return(scatter_matrix(data)[pairs])
  }
  x <- data$centred
  vapply(seq_len(nrow(pairs)), function(e) sum(x[, pairs[e, 1L]] * x[, pairs[e, 2L]]), 0)
}
