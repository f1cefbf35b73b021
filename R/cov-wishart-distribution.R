#' The covariance Wishart distribution
#'
#' The conjugate prior of Khare and Rajaratnam for a *covariance* graph, in which a missing edge is
#' a zero in the covariance matrix: two variables that are independent outright. The graph must be
#' decomposable. `update()` gives the posterior, also with fewer rows than columns.
#'
#' @section Parameterisation:
#' With the variables in `order`, write \eqn{\Sigma = L D L^\top}{Sigma = L D L'}, where \eqn{L} is
#' lower triangular with a unit diagonal and \eqn{D} is diagonal. The free entries of \eqn{(L, D)}
#' have the density
#' \deqn{\exp\{-(\mathrm{tr}(\Sigma^{-1} U) + \sum_i \alpha_i \log D_{ii})/2\} / z_G(U, \alpha).}{
#'   exp(-(tr(Sigma^-1 U) + sum(alpha * log(diag(D))))/2) / z_G(U, alpha).}
#' Data with scatter matrix \eqn{W} on \eqn{m} degrees of freedom change the parameters to
#' \eqn{U + W} and \eqn{\alpha + m}. Let \eqn{k_i} count the neighbours of \eqn{i} that precede it.
#' The default is \eqn{\alpha_i = 2 k_i + 5}. On a complete graph, \eqn{\alpha_i = 2 k_i + \delta +
#' 2} gives `hiw(graph, delta, D = U)`, whose precision is `stats::rWishart(df = delta + p - 1,
#' Sigma = solve(U))`.
#'
#' @section Proper and improper priors:
#' The distribution is known to be proper when every \eqn{\alpha_i > k_i + 2} and `U` is positive
#' definite on each connected component; in a Hasse order, this is also necessary. Any other prior,
#' such as `U = 0`, may still be updated, but has no constant, evidence, density or draws.
#'
#' @section The G-inverse Wishart distribution:
#' `delta` gives the single-shape distribution of Silva and Ghahramani (2009), whose density is
#' proportional to \eqn{|\Sigma|^{-(\delta + 2p)/2} \exp\{-\mathrm{tr}(\Sigma^{-1} U)/2\}}{
#' |Sigma|^(-(delta + 2p)/2) exp(-tr(Sigma^-1 U)/2)} in any order. It is the case
#' \eqn{\alpha_i = \delta + 2p - 2 n_i}, where \eqn{n_i} counts the neighbours that follow \eqn{i}.
#'
#' @section Letac and Massam's family:
#' With \eqn{K = \Sigma^{-1}}, their \eqn{IW_{Q_G}}{IW_QG} density is proportional to
#' \deqn{\exp\{-\mathrm{tr}(K U)/2\} \prod_C |K_C|^{a_C + (|C| + 1)/2} \Big/
#'   \prod_S |K_S|^{b_S + (|S| + 1)/2},}{exp(-tr(K U)/2) prod |K_C|^(a_C + (|C| + 1)/2) /
#'   prod |K_S|^(b_S + (|S| + 1)/2),}
#' over the cliques and the non-empty separators, as [prime_components()] lists them. In a Hasse
#' order it is covariance Wishart, and `alpha = list(cliques = a, separators = b)` gives it; one
#' number serves for all. On other graphs the two families differ. Theirs also needs `U` to be zero
#' off the graph, so `update()` leaves it as a rule.
#'
#' @param graph A decomposable graph, in any form that [ugraph()] takes, with up to 2,000 vertices.
#' @param U A positive semi-definite numeric matrix, all of whose entries count; one number, for
#'   that multiple of the identity; or `NULL`, for the identity until it meets data.
#'   `cov_wishart()` also takes `"variances"`. The last two work as they do for the `D` of [hiw()].
#' @param alpha A numeric vector of non-negative shapes, in the order of the graph's variables or
#'   named; one number for all; a list of Letac and Massam's shapes; or `NULL`, for the default.
#' @param order A character or numeric vector: a perfect elimination order of all the variables (see
#'   [perfect_order()]). The prior depends on it. `NULL` means a Hasse order if the graph is
#'   homogeneous (see [hasse_diagram()]), and otherwise `perfect_order(graph)`.
#' @param delta `NULL`, or a positive number: the shape of the G-inverse Wishart distribution.
#' @param object A `cov_wishart`.
#' @param vars A character or numeric vector of variables to keep. The order must be a Hasse order,
#'   and every neighbour that precedes a kept variable must be kept too.
#' @inheritParams hiw
#' @return An object of class `cov_wishart`, with the fields `graph`, `U`, `alpha`, `order` and
#'   `proper`.
#' @references Khare, K. and Rajaratnam, B. (2011). Wishart distributions for decomposable
#'   covariance graph models. *Annals of Statistics* 39, 514-555.
#'
#'   Silva, R. and Ghahramani, Z. (2009). The hidden life of latent variables: Bayesian learning
#'   with mixed graph models. *Journal of Machine Learning Research* 10, 1187-1238.
#' @seealso [rcovwishart()], [dcovwishart()], [log_evidence()], [fit_covariance()]
#' @examples
#' prior <- cov_wishart(~ Fertility * (Education + Infant.Mortality), U = "variances")
#' update(prior, swiss[prior$graph$names])
#' @export
cov_wishart <- function(graph, U = NULL, alpha = NULL, order = NULL, delta = NULL) {
  graph <- as_graph(graph)
  if (graph$size > 2000L) abort("limit", "`graph` has more than 2,000 vertices, the limit.")
  if (is.character(U)) check_scale_rule(U, "U")
  scale <- read_semidefinite(if (!is.character(U)) U, graph)
  if (is.null(graph$names)) graph["names"] <- list(rownames(scale))
  check_decomposable(
    graph, "the covariance Wishart distribution is not defined on it",
    ", and `fit_covariance()` takes any graph"
  )
  order <- read_order(order, graph)
  with_scale_rule(new_cov_wishart(graph, scale, read_shapes(alpha, delta, graph, order), order), U)
}

new_cov_wishart <- function(graph, U, alpha, order) {
  object <- new_object(
    "cov_wishart",
    graph = graph_for_model(graph, "covariance"), U = with_names(unname(U), graph$names),
    alpha = stats::setNames(alpha, graph$names), order = vertex_ids(graph, order)
  )
  object$proper <- is.null(impropriety(object))
  object
}

order_positions <- function(distribution) match(distribution$order, vertex_ids(distribution$graph))

# The variables whose alpha does not exceed their number of earlier neighbours plus `excess`.
small_shapes <- function(distribution, excess) {
  earlier <- earlier_counts(distribution$graph, order_positions(distribution))
  vertex_ids(distribution$graph, which(distribution$alpha <= earlier + excess))
}

# The same as a sentence; NULL if there are none.
shape_fault <- function(distribution, excess) {
  small <- small_shapes(distribution, excess)
  if (length(small) > 0L) {
    paste(
      "`alpha` must exceed", excess, "plus the number of earlier neighbours, and does not for",
      list_of(small)
    )
  }
}

read_semidefinite <- function(U, graph) {
  if (is.null(U)) U <- 1
  if (is_number(U) && U >= 0) {
    return(diag(as.double(U), graph$size))
  }
  if (is.numeric(U) && length(U) == 1L && !is.matrix(U)) {
    refuse(U, "U", "a non-negative number or a positive semi-definite matrix")
  }
  U <- in_graph_order(as_dense_square(U, "U"), graph, "U")
  used <- !(rowSums(U != 0) + colSums(U != 0)) %in% 0
  if (any(used)) {
    U[used, used] <- as_symmetric(U[used, used, drop = FALSE], "U")
    indefinite <- degenerate_variables(stats::cov2cor(U[used, used, drop = FALSE]), -1e-8)
    if (length(indefinite) > 0L) {
      abort(
        "not_positive_definite", "`U` must be positive definite or semi-definite, and is not on ",
        list_of(ids_of(rownames(U), which(used)[indefinite])), "."
      )
    }
  }
  U
}

read_order <- function(order, graph) {
  if (is.null(order)) {
    order <- hasse_order(graph)
    return(order %||% core(core_elimination_order(graph)))
  }
  order <- select_variables(order, "order", graph$names, graph$size)
  if (length(order) < graph$size) {
    abort(
      "order", "`order` must list every variable, but lacks ",
      list_of(vertex_ids(graph, seq_len(graph$size)[-c(order, graph$size + 1L)])), "."
    )
  }
  fault <- vertex_ids(graph, order[core(core_order_fault(subgraph(graph, order)))])
  if (length(fault) > 0L) {
    abort(
      "order", "`order` is not a perfect elimination order: ", fault[1L], " comes before its ",
      "neighbours ", list_of(fault[-1L]),
      ", which are not adjacent. Move it after one of them, or ",
      "use `perfect_order()`."
    )
  }
  order
}

# Why the distribution is not known to be proper, or NULL.
impropriety <- function(distribution) {
  fault <- shape_fault(distribution, 2)
  if (!is.null(fault)) {
    return(fault)
  }
  singular <- singular_component(distribution$U, distribution$graph)
  if (!is.null(singular)) paste("`U` is singular on the connected set of", list_of(singular))
}

# The first connected component on which a semi-definite matrix is singular, or NULL.
singular_component <- function(x, graph, tolerance = 1e-13) {
  for (set in core(core_connected_components(graph))) {
    block <- x[set, set, drop = FALSE]
    if (any(diag(block) <= 0) || !is_definite(stats::cov2cor(block), tolerance * length(set))) {
      return(vertex_ids(graph, set))
    }
  }
  NULL
}

check_proper <- function(distribution, arg) {
  check_has_scale(distribution, arg)
  if (!distribution$proper) {
    abort(
      "improper", "`", arg, "` is improper, or not known to be integrable: ",
      impropriety(distribution), ". Raise `alpha`, use a positive definite `U`, or update it with ",
      "more data."
    )
  }
  distribution
}

# The distribution in its elimination order, as the core takes it.
core_cov_wishart <- function(distribution) {
  order <- order_positions(distribution)
  list(
    graph = subgraph(distribution$graph, order), U = distribution$U[order, order, drop = FALSE],
    alpha = distribution$alpha[order]
  )
}

has_hasse_order <- function(distribution) {
  is_hasse_order(distribution$graph, order_positions(distribution))
}

#' @rdname cov_wishart
#' @export
marginal.cov_wishart <- function(object, vars, ...) { # nolint: object_name_linter.
  check_dots_empty(...)
  check_proper(object, "object")
  graph <- object$graph
  kept <- kept_variables(vars, graph$names, graph$size)
  if (!has_hasse_order(object)) {
    abort(
      "not_collapsible", "A marginal is covariance Wishart only in a Hasse order of a homogeneous ",
      "graph. Take the rows and columns that you need from `simulate()`."
    )
  }
  order <- order_positions(object)
  ends <- matrix(order[subgraph(graph, order)$edges], ncol = 2L)
  needed <- setdiff(ends[ends[, 2L] %in% kept, 1L], kept)
  if (length(needed) > 0L) {
    abort(
      "not_collapsible", "The marginal of `vars` is not covariance Wishart in this order: add the ",
      "earlier neighbours ", list_of(vertex_ids(graph, needed)), "."
    )
  }
  result <- new_cov_wishart(
    subgraph(graph, kept), object$U[kept, kept, drop = FALSE], object$alpha[kept],
    match(order[order %in% kept], kept)
  )
  with_scale_rule(result, object$scale_rule)
}

#' @rdname wishgraph-printing
#' @export
print.cov_wishart <- function(x, digits = 4L, ...) {
  say("Covariance Wishart distribution on ", graph_size_text(x$graph))
  say(
    if (has_hasse_order(x)) "Hasse order: " else "Order: ",
    list_of(x$order, 30L, last = "then")
  )
  say("alpha, in that order: ", list_of(signif(x$alpha[order_positions(x)], digits + 2L), 30L))
  if (awaits_data(x)) {
    say("U: the variances of the data")
  } else if (all(x$U == diag(x$U[1L], nrow(x$U)))) {
    until <- if (has_default_scale(x)) ", until it meets data"
    say("U: ", format(x$U[1L], digits = digits), " times the identity", until)
  } else if (nrow(x$U) <= 12L) {
    say("U:")
    print(x$U, digits = digits, ...)
  }
  if (!x$proper) say("Improper, or not known to be proper: ", impropriety(x), ".")
  invisible(x)
}
