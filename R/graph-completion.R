#' Matrix completions and Isserlis matrices
#'
#' `pd_complete()` returns the positive definite matrix that agrees with `x` on the diagonal and the
#' edges, and whose inverse is zero elsewhere. It is an error if there is none. For a sample
#' covariance matrix this is the maximum-likelihood estimate under the graph.
#'
#' `triangular_complete()` returns the upper triangular \eqn{\Phi} that agrees with `x` on the
#' diagonal and the edges, and for which \eqn{\Phi^\top \Phi}{Phi' Phi} is zero elsewhere. It always
#' exists, and it depends on the order of the rows of `x`.
#'
#' `isserlis()` returns the matrix whose entry for the pairs \eqn{(i, j)} and \eqn{(r, s)} is
#' \eqn{x_{ir} x_{js} + x_{is} x_{jr}}{x[i, r] x[j, s] + x[i, s] x[j, r]}: the covariance of
#' \eqn{Y_i Y_j} and \eqn{Y_r Y_s} for a centred normal vector with covariance `x`.
#'
#' @param x A square numeric matrix with a positive diagonal: symmetric, or upper triangular for
#'   `triangular_complete()`. The completions ignore its entries off the graph, which may be `NA`.
#' @param graph A graph, in any form that [ugraph()] takes. For `isserlis()`, `NULL` means the
#'   complete graph.
#' @return A numeric matrix in the order of `x`. The rows and columns of an Isserlis matrix are the
#'   diagonal pairs and then the edges, row by row, with names such as `"a:b"`.
#' @inherit learn_graph references
#' @examples
#' cycle <- cbind(1:4, c(2:4, 1))
#' zapsmall(solve(pd_complete(cov(iris[1:4]), cycle)))
#' triangular_complete(chol(diag(4) + 1), cycle)
#' isserlis(cor(cars))
#' @export
pd_complete <- function(x, graph) {
  x <- as_square(x, "x")
  graph <- graph_like(x, graph, "x")
  check_result_size(as.double(graph$size)^2, "The completion", "Use fewer variables.")
  with_names(core(core_pd_complete(as_partial(x, graph, "x")), graph, "x"), graph$names)
}

#' @rdname pd_complete
#' @export
triangular_complete <- function(x, graph) {
  x <- as_dense_square(x, "x")
  graph <- graph_like(x, graph, "x")
  if (any(x[lower.tri(x)] != 0, na.rm = TRUE)) {
    abort("argument", "`x` must be upper triangular, as from chol(). Transpose a lower factor.")
  }
  diagonal <- positive_diagonal(x, "x", graph$names)
  x[lower.tri(x)] <- NA
  symmetric_entries(x, graph$edges, diagonal, "x", graph$names)
  x[lower.tri(x)] <- 0
  with_names(core(core_triangular_complete(x, graph)), graph$names)
}

#' @rdname pd_complete
#' @export
isserlis <- function(x, graph = NULL) {
  x <- as_symmetric(x, "x")
  size <- nrow(x)
  graph <- graph_like(x, graph %||% matrix(TRUE, size, size), "x")
  pairs <- free_entries(graph)
  check_result_size(as.double(nrow(pairs))^2, "The Isserlis matrix", "Give a sparser `graph`.")
  with_names(core(core_isserlis(x, graph)), pair_labels(graph$names, pairs, ":"))
}

# NULL if `free` has no completion.
summarise_completion <- function(free, D) {
  tryCatch(
    core(core_summarise_completion(free, D), free$graph, "x"),
    wishgraph_error_not_positive_definite = function(e) NULL
  )
}
