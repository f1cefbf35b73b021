# The constant and the evidence of an hiw.

#' @rdname log_constant
#' @export
log_constant.hiw <- function(object, method = "auto", # nolint: object_name_linter.
                             target_se = 0.01, type = "gwishart", ..., max_draws = NULL,
                             threads = getOption("wishgraph.threads", 2), cover = NULL) {
  check_dots_empty(...)
  check_has_scale(object, "object")
  control <- constant_control(method, target_se, max_draws, threads)
  control$places <- places_in_cover(cover, object$graph, control$method)
  if (check_choice(type, "type", c("gwishart", "roverato")) == "gwishart") {
    sum_constants("log I_G", list(object), 1, 0, control)
  } else if (control$method == "laplace") {
    new_estimate("log h_G", log_laplace_roverato(object), NA_real_, "Laplace approximation")
  } else {
    sum_constants("log h_G", list(object), -1, log_roverato_offset(object), control)
  }
}

#' @rdname log_constant
#' @export
log_evidence.hiw <- function(prior, data, target_se = 0.01, # nolint: object_name_linter.
                             method = "auto", ..., na = "fail", max_draws = NULL,
                             threads = getOption("wishgraph.threads", 2), cover = NULL,
                             design_effect = NULL) {
  check_dots_empty(...)
  control <- constant_control(method, target_se, max_draws, threads)
  pair <- conjugate_pair(prior, data, na, design_effect, "prior", is_for_evidence = TRUE)
  control$places <- places_in_cover(cover, pair$posterior$graph, control$method)
  offset <- -(pair$posterior$delta - prior$delta) * prior$graph$size * log(2 * pi) / 2
  sum_constants("log evidence", pair, c(1, -1), offset, control)
}

# The place of each vertex in the perfect order of `cover`; none if the core is to choose.
places_in_cover <- function(cover, graph, method) {
  if (is.null(cover)) {
    return(integer())
  }
  if (method == "laplace" || is_decomposable(graph)) {
    abort(
      "argument", "`cover` is for the importance sampler, which ",
      if (method == "laplace") "Laplace's approximation" else "a decomposable graph",
      " does not use. Leave it out."
    )
  }
  cover <- as_graph(cover, "cover")
  at <- match_variables(cover$names, cover$size, "cover", graph$names, graph$size, "the graph")
  is_lacking <- is.na(match_pairs(matrix(at[graph$edges], ncol = 2L), cover$edges, graph$size))
  if (any(is_lacking)) {
    abort(
      "graph", "`cover` must hold every edge of the graph, but lacks ",
      list_of(pair_labels(graph$names, graph$edges[is_lacking, , drop = FALSE])), "."
    )
  }
  check_decomposable(cover, "it is no chordal cover", arg = "cover")
  match(at, core(core_elimination_order(cover)))
}

# offset + the sum of sign times log I_G, over distributions on one graph.
sum_constants <- function(quantity, distributions, signs, offset, control) {
  if (control$method == "laplace") {
    each <- vapply(distributions, function(d) log_roverato_offset(d) - log_laplace_roverato(d), 0)
    return(new_estimate(quantity, offset + sum(signs * each), NA_real_, "Laplace approximation"))
  }
  terms <- Map(function(d, sign) list(sign = sign, delta = d$delta, D = d$D), distributions, signs)
  control$seed <- draw_seed()
  result <- core(core_log_constants(terms, control), distributions[[1L]]$graph, "D")
  estimate_from_core(quantity, result, offset, control$target_se)
}

# log h_G + log I_G, from Roverato's (4).
log_roverato_offset <- function(distribution) {
  completed <- core(
    core_summarise_completion(distribution$D, distribution$D), distribution$graph, "D"
  )
  (distribution$graph$size * log(2) - completed$log_isserlis_determinant -
    (distribution$delta - 2) * completed$log_determinant) / 2
}

# Roverato's (6).
log_laplace_roverato <- function(distribution) {
  excess <- distribution$delta - 2
  if (excess <= 0) refuse(distribution$delta, "delta", "above 2 for the Laplace approximation")
  size <- distribution$graph$size
  dimension <- size + nrow(distribution$graph$edges)
  -(dimension * log(2 * pi * excess) + size * (excess * log(excess) + log(2) - excess)) / 2
}
