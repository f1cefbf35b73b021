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
  data <- read_data(data, na)
  graph <- check_format(prior, arg)$graph
  positions <- match_variables(data$names, data$size, "data", graph$names, graph$size, "the graph")
  prior <- prior_for_data(prior, data, positions, is_for_evidence)
  if (inherits(prior, "hiw")) {
    scatter <- scatter_on(data, graph)
    D <- new_partial(
      scatter$graph, prior$D$diagonal + scatter$diagonal, prior$D$edges + scatter$edges
    )
    posterior <- new_hiw(prior$delta + data$df, D)
  } else {
    if (is_for_evidence) check_proper(prior, arg)
    if (is.null(graph$names)) graph["names"] <- list(data$names)
    data <- with_scatter(data)
    U <- prior$U + data$scatter[positions, positions]
    posterior <- new_cov_wishart(graph, U, prior$alpha + data$df, order_positions(prior))
  }
  warn_about_data(data)
  list(posterior = posterior, prior = prior)
}
