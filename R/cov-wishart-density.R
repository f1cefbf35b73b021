#' Density of the covariance Wishart distribution
#'
#' The density of the entries of \eqn{\Sigma} on the diagonal and the edges, or of the free entries
#' of its factors \eqn{(L, D)}. It is zero unless \eqn{\Sigma} is positive definite and zero off the
#' graph (up to correlations of 1e-8).
#'
#' With `of = "precision"` it is the density of those entries of \eqn{\Sigma^{-1}}, and the others
#' may be `NA`. It is zero unless the block of each clique is positive definite.
#'
#' @inheritSection cov_wishart Parameterisation
#' @inheritParams cov_wishart
#' @inheritParams dgwishart
#' @param x A symmetric numeric matrix, or an array of them along its third dimension. Or a list of
#'   the numeric matrix `L` and the numeric vector `D`, both indexed like the graph's variables, so
#'   that `L` is triangular once it is put in `order`.
#' @param graph A graph, in any form that [ugraph()] takes; or a [cov_wishart()], which then
#'   supplies the parameters.
#' @param of A string: whether the matrices in `x` are of `"covariance"` or `"precision"`.
#' @inherit dgwishart return
#' @inherit cov_wishart references
#' @examples
#' Sigma <- fit_covariance(scale(cars), ~ speed * dist)$Sigma
#' dcovwishart(Sigma, ~ speed * dist, log = TRUE)
#' @export
dcovwishart <- function(x, graph, U = NULL, alpha = NULL, order = NULL, log = FALSE,
                        target_se = 0.01, threads = getOption("wishgraph.threads", 2),
                        of = "covariance") {
  distribution <- given_cov_wishart(graph, U, alpha, order)
  are_factors <- is.list(x) && !is.data.frame(x)
  if (check_of(of) == "precision") {
    if (are_factors && !inherits(x, "partial_matrix")) {
      refuse(x, "x", "a matrix or an array with `of = \"precision\"`")
    }
    return(density_of(x, distribution, log_kernel_of_inverse, log, target_se, threads))
  }
  if (are_factors) {
    values <- log_kernel_of_factors(x, distribution)
    return(normalised(values, distribution, log, target_se, threads))
  }
  density_of(x, distribution, covariance_log_kernel, log, target_se, threads)
}

given_cov_wishart <- function(graph, U, alpha, order) {
  if (missing(graph) || !inherits(graph, "cov_wishart")) {
    return(check_proper(cov_wishart(graph, U, alpha, order), "cov_wishart(graph, U, alpha)"))
  }
  if (!is.null(c(U, alpha, order))) {
    abort("argument", "`graph` is a cov_wishart, which has its own parameters. Leave those out.")
  }
  check_proper(graph, "graph")
}

in_elimination_order <- function(x, distribution, arg) {
  order <- order_positions(distribution)
  unname(in_graph_order(x, distribution$graph, arg)[order, order, drop = FALSE])
}

# The Jacobian is the product of D_i to minus its number of later neighbours: the paper's lemma 2.
covariance_log_kernel <- function(Sigma, distribution, with_jacobian = TRUE) {
  Sigma <- in_elimination_order(as_symmetric(Sigma, "x"), distribution, "x")
  ordered <- core_cov_wishart(distribution)
  factor <- factor_on_graph(Sigma, ordered$graph, "x")
  if (is.null(factor)) {
    return(-Inf)
  }
  powers <- ordered$alpha + with_jacobian * 2 * tabulate(ordered$graph$edges[, 1L], nrow(Sigma))
  -sum(chol2inv(factor) * ordered$U) / 2 - sum(powers * log(diag(factor)))
}

# Sigma is the inverse of the completion of x. The Jacobian, in the paper's lemma 2, is
# 2^p / |Iss(completion)|, as it is for the hyper inverse Wishart with the two matrices exchanged.
log_kernel_of_inverse <- function(x, distribution) {
  free <- as_partial(x, distribution$graph, "x")
  completed <- summarise_completion(free, free)
  if (is.null(completed)) {
    return(-Inf)
  }
  is_free <- !is.na(as.matrix(free))
  Sigma <- is_free * chol2inv(chol(core(core_pd_complete(free), free$graph, "x")))
  covariance_log_kernel(Sigma, distribution) + nrow(x) * log(2) - completed$log_isserlis_determinant
}

# The diagonal factor as a vector, in the order of the rows of L.
read_diagonal_factor <- function(D, L) {
  if (is.matrix(D)) D <- diag(D)
  if (!is.numeric(D) || length(D) != nrow(L) || !all(is.finite(c(L, D)))) {
    abort("argument", "`x` must hold a finite matrix `L`, and a `D` with a number for each row.")
  }
  if (!is.null(names(D)) && !is.null(rownames(L))) {
    D <- D[match_variables(names(D), length(D), "x$D", rownames(L), nrow(L), "`x$L`")]
  }
  D
}

log_kernel_of_factors <- function(x, distribution) {
  L <- as_dense_square(x$L, "x$L")
  D <- read_diagonal_factor(x$D, L)
  ordered <- in_elimination_order(L, distribution, "x$L")
  if (any(ordered[upper.tri(ordered)] != 0) || any(abs(diag(ordered) - 1) > 1e-8)) {
    abort("argument", "`x$L` must have a unit diagonal, and be lower triangular in `order`.")
  }
  if (any(D <= 0)) {
    return(-Inf)
  }
  covariance_log_kernel(L %*% (D * t(L)), distribution, with_jacobian = FALSE)
}
