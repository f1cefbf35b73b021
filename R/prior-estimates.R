#' Estimates and plots on a known graph
#'
#' Means under an [hiw()] or a [cov_wishart()], and a plot of them. Both usually use random numbers.
#'
#' @param object,x An [hiw()] or a proper [cov_wishart()], usually from `update()`.
#' @param type A string. For `coef()`: `"partial_correlation"`, `"precision"`, `"covariance"` or
#'   `"correlation"`; `NULL` means partial correlations for an `hiw`, and correlations for a
#'   `cov_wishart`. `plot()` shows that default: as a `"network"`, in which an edge is faint if its
#'   interval holds zero, or as the `"intervals"` of up to 30 of the strongest edges.
#' @inheritParams mean.hiw
#' @inheritParams plot.ugraph
#' @return `coef()` returns a symmetric matrix of means. Its attribute `"mcse"` holds their Monte
#'   Carlo standard errors, which are zero where the mean is exact; `coef(object)[, ]` is the matrix
#'   alone.
#'
#'   `plot()` invisibly returns a data frame with `from`, `to`, `estimate`, `mcse`, `sd`, `lower`
#'   and `upper` for each edge. For a network, its attribute `"layout"` holds the positions.
#' @seealso [summary.hiw()] and [summary.cov_wishart()] for intervals on the scale of the data.
#' @examples
#' posterior <- update(hiw(~ Volume * (Girth + Height), D = "variances"), log(trees))
#' coef(posterior)
#' plot(posterior)
#' @export
coef.hiw <- function(object, type = NULL, nsim = NULL, ...,
                     threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  model <- prior_model(object, "object")
  type <- check_entry_type(type, model)
  if (has_diagonal(type)) {
    means <- mean(object, of = type, nsim = nsim, threads = threads)
    errors <- if (is.null(attr(means, "se"))) 0 * means else attr(means, "se")
    return(structure(means, method = NULL, se = NULL, mcse = errors))
  }
  graph <- object$graph
  pairs <- if (type == family_terms(model)$effect) graph$edges else all_pairs(graph$size)
  effects <- summarise_effects(object, type, pairs, 0.95, nsim, threads)
  as_matrix <- function(diagonal, values) {
    symmetric_matrix(rep(diagonal, graph$size), pairs, values, graph$names)
  }
  structure(as_matrix(1, effects$estimate), mcse = as_matrix(0, effects$mcse))
}

#' @rdname coef.hiw
#' @export
coef.cov_wishart <- coef.hiw

#' @rdname coef.hiw
#' @export
plot.hiw <- function(x, type = "network", level = 0.95, nsim = NULL, layout = NULL, main = NULL,
                     ..., labels = NULL, node_groups = NULL,
                     threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  terms <- family_terms(prior_model(x, "x"))
  graph <- x$graph
  type <- check_choice(type, "type", c("network", "intervals"))
  if (type == "intervals") {
    check_unused(type, layout = layout, node_groups = node_groups)
    if (nrow(graph$edges) == 0L) abort("graph", "The graph has no edges, so it has no intervals.")
  }
  look <- graph_look(graph, labels, node_groups)
  edges <- summarise_effects(x, terms$effect, graph$edges, level, nsim, threads)
  main <- main %||% paste("Mean", tolower(terms$effect_label), "of each edge")
  interval <- paste0(100 * level, "% interval")
  if (type == "network") {
    has_zero <- edges$lower < 0 & edges$upper > 0
    note <- paste(if (all(has_zero)) "Every" else "Faint: the", interval, "holds zero")
    edges <- paint_effects(
      graph, edges, edges$estimate, look, layout, main,
      note = if (any(has_zero)) note, is_faint = has_zero & !all(has_zero)
    )
  } else {
    shown <- utils::head(edges[order(-abs(edges$estimate)), ], 30L)
    shown <- shown[order(-shown$estimate), ]
    paint_edge_intervals(
      shown, end_labels(shown, vertex_ids(graph), look$labels),
      paste0(terms$effect_label, ", with ", interval, if (nrow(edges) > 30L) ": the 30 strongest"),
      main
    )
  }
  invisible(edges)
}

#' @rdname coef.hiw
#' @export
plot.cov_wishart <- plot.hiw

# The model that a distribution is conjugate to, if it is one that can be drawn from.
prior_model <- function(distribution, arg) {
  if (inherits(check_has_scale(distribution, arg), "hiw")) {
    return("concentration")
  }
  check_proper(distribution, arg)
  "covariance"
}

# A table of the correlations or partial correlations at `pairs`.
summarise_effects <- function(distribution, type, pairs, level, nsim, threads) {
  graph <- distribution$graph
  of <- if (type == "correlation") "covariance" else "precision"
  entries <- rbind(matrix(seq_len(graph$size), graph$size, 2L), pairs)
  if (inherits(distribution, "hiw")) {
    draws <- hiw_entries(distribution, entries, moment_draws(nsim, graph$size^2), of, threads)
    is_diagonal <- all(distribution$D$edges == 0)
  } else {
    draws <- draw_entries(distribution, moment_draws(nsim, 2 * nrow(entries)), threads = threads)
    if (of == "precision") draws$values <- inverse_entries(draws$values, distribution, entries)
    is_diagonal <- all(distribution$U[upper.tri(distribution$U)] == 0)
  }
  roots <- sqrt(draws$values[seq_len(graph$size), , drop = FALSE])
  values <- draws$values[-seq_len(graph$size), , drop = FALSE] /
    roots[pairs[, 1L], , drop = FALSE] / roots[pairs[, 2L], , drop = FALSE]
  if (of == "precision") values <- -values
  sampled <- summarise_rows(values, level)
  errors <- draws_error(values, draws, sampled$sd)
  # Under a diagonal scale, changing the sign of one variable leaves the distribution as it is.
  if (is_diagonal) sampled$estimate[] <- errors[] <- 0
  pair_table(
    graph, pairs,
    estimate = sampled$estimate, mcse = errors, sampled[c("sd", "lower", "upper")]
  )
}
