#' The hyper inverse Wishart distribution, on any graph
#'
#' The conjugate prior for a Gaussian graphical model, decomposable or not. `update()` gives the
#' posterior, which is again an `hiw`, and `marginal()` the distribution of some of the variables.
#'
#' @section Parameterisation:
#' The precision matrix \eqn{K = \Sigma^{-1}} is zero off the graph and has the G-Wishart density
#' \deqn{|K|^{(\delta - 2)/2} \exp\{-\mathrm{tr}(K D)/2\} / I_G(\delta, D),}{|K|^((delta - 2)/2)
#'   exp(-tr(K D)/2) / I_G(delta, D),}
#' and \eqn{\Sigma} is then hyper inverse Wishart. On a complete graph with \eqn{p} vertices,
#' \eqn{K} is distributed as `stats::rWishart(df = delta + p - 1, Sigma = solve(D))`. Data with
#' scatter matrix \eqn{W} on \eqn{m} degrees of freedom change the parameters to \eqn{\delta + m}
#' and \eqn{D + W}. BDgraph's `b` and `D` are `delta` and `D`.
#'
#' @param graph A graph, in any form that [ugraph()] takes.
#' @param delta A positive number, not necessarily whole: the degrees of freedom. \eqn{\Sigma} has a
#'   mean only above 2.
#' @param D A symmetric numeric matrix, dense or sparse, or `NULL`. Only its
#'   diagonal and its entries on the edges count, and the rest may be `NA`; they must have a
#'   positive definite completion (see [pd_complete()]). `D` is on the scale of the data's
#'   variances. `NULL` is the identity until the distribution meets data. `update()` and
#'   [log_evidence()] then take the [capped variances][wishgraph-priors] that [learn_graph()] does,
#'   so that the units do not matter. `hiw()` also takes `"variances"`, for the plain ones.
#' @param object An `hiw`.
#' @param x The field `D` of an `hiw`.
#' @param data A data frame or numeric matrix with a column for each vertex, or [cov_data()]. Each
#'   call centres its data anew, which costs one degree of freedom. See [wishgraph-data-checks].
#' @param na A string. With `"fail"`, missing values are an error. `"omit"` uses the complete rows,
#'   and says how many there are. Wholly empty rows are always left out, with a message.
#' @param design_effect `NULL`, or a number of at least 1: how many rows are worth one independent
#'   row. `NULL` is 1, unless the rows plainly depend on their neighbours; a message then says so.
#' @param vars A character or numeric vector: the names or numbers of the variables to keep. The
#'   graph must be collapsible onto them (see [is_collapsible()]).
#' @param ... Unused; an unknown argument is an error.
#' @return An object of class `hiw`, with the fields `graph`, `delta` and `D`. Only the entries of
#'   `D` that count are stored: `as.matrix(object$D)` shows them, with `NA` off the graph.
#' @inherit learn_graph references
#' @seealso [log_evidence()], [dhiw()], [rhiw()], [mean.hiw()]
#' @examples
#' prior <- hiw(~ Volume * (Girth + Height))
#' marginal(update(prior, log(trees)), c("Girth", "Volume"))
#' @order 1
#' @export
hiw <- function(graph, delta = 3, D = NULL) {
  if (is.character(D)) check_scale_rule(D, "D")
  with_scale_rule(check_completable(unchecked_hiw(graph, delta, if (!is.character(D)) D)), D)
}

check_completable <- function(distribution) {
  D <- distribution$D
  if (any(D$edges != 0)) core(core_check_completion(D), D$graph, "D")
  distribution
}

# For callers whose next step finds out anyway whether D has a completion.
unchecked_hiw <- function(graph, delta, D) {
  graph <- graph_for_model(as_graph(graph), "concentration")
  if (is.null(D)) {
    D <- new_partial(graph, rep(1, graph$size), numeric(nrow(graph$edges)))
  } else {
    D <- as_partial(D, graph, "D")
  }
  new_hiw(check_delta(delta), D)
}

# The distribution behind the arguments `graph`, `delta` and `D`, where `graph` may be an hiw.
given_distribution <- function(graph, delta, D, parameters_are_defaults) {
  if (missing(graph) || !inherits(graph, "hiw")) {
    return(unchecked_hiw(graph, delta, D))
  }
  if (!parameters_are_defaults) {
    abort("argument", "`graph` is an hiw, which has its own `delta` and `D`. Leave those out.")
  }
  check_has_scale(graph, "graph")
}

new_hiw <- function(delta, D) new_object("hiw", graph = D$graph, delta = delta, D = D)

#' @rdname hiw
#' @export
marginal <- function(object, vars, ...) UseMethod("marginal")

#' @rdname hiw
#' @export
marginal.default <- function(object, vars, ...) {
  refuse(object, "object", "the result of hiw(), cov_wishart() or esn()")
}

#' @rdname hiw
#' @export
marginal.hiw <- function(object, vars, ...) {
  check_dots_empty(...)
  upgraded(object, "object")
  graph <- object$graph
  positions <- kept_variables(vars, graph$names, graph$size)
  gap <- core(core_collapsibility_gap(graph, positions))
  if (length(gap) > 0L) {
    abort(
      "not_collapsible", "The graph is not collapsible onto `vars`, so their marginal is not ",
      "hyper inverse Wishart: ", list_of(vertex_ids(graph, gap)), " are not adjacent, but a path ",
      "through other variables joins them. Add those variables, or drop one of the two."
    )
  }
  with_scale_rule(new_hiw(object$delta, partial_subset(object$D, positions)), object$scale_rule)
}

#' @rdname wishgraph-printing
#' @export
print.hiw <- function(x, digits = 4L, ...) {
  complete <- core(core_prime_components(x$graph))$complete
  say("Hyper inverse Wishart distribution with delta = ", format(x$delta))
  say(
    "Graph: ", graph_size_text(x$graph), "; ",
    if (all(complete)) "decomposable" else count_of(sum(!complete), "incomplete prime component")
  )
  if (awaits_data(x)) {
    say("D: the variances of the data")
  } else if (has_identity_scale(x)) {
    say("D: the identity", if (has_default_scale(x)) ", until it meets data")
  } else {
    say("D:")
    print(x$D, digits = digits, ...)
  }
  invisible(x)
}
