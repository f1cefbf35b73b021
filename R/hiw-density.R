#' Densities of the G-Wishart and hyper inverse Wishart distributions
#'
#' `dgwishart()` is the density of the precision matrix \eqn{K}, and `dhiw()` that of the covariance
#' matrix \eqn{\Sigma}. Both are densities of the entries on the diagonal and the edges.
#'
#' `dgwishart()` is zero unless `x` is positive definite and zero off the graph (up to partial
#' correlations of 1e-8). `dhiw()` ignores the entries of `x` off the graph, which the others
#' determine, and is zero if those have no positive definite completion.
#'
#' @inheritSection hiw Parameterisation
#' @inheritParams hiw
#' @inheritParams log_constant
#' @param x A symmetric numeric matrix, or an array of them along its third dimension.
#' @param graph A graph, in any form that [ugraph()] takes; or an [hiw()], which then supplies
#'   `delta` and `D`.
#' @param log `TRUE` or `FALSE`: whether to return the logarithm.
#' @return A numeric vector with one value for each matrix. If the normalising constant needed Monte
#'   Carlo, the attribute `"se"` is the standard error of the log density, which all values share.
#' @inherit learn_graph references
#' @examples
#' cycle <- cbind(1:4, c(2:4, 1))
#' dgwishart(diag(4), cycle, log = TRUE)
#' dhiw(diag(4), hiw(cycle, delta = 5), log = TRUE)
#' @export
dgwishart <- function(x, graph, delta = 3, D = NULL, log = FALSE, target_se = 0.01,
                      threads = getOption("wishgraph.threads", 2)) {
  distribution <- given_distribution(graph, delta, D, missing(delta) && missing(D))
  density_of(x, check_completable(distribution), log_kernel_of_precision, log, target_se, threads)
}

#' @rdname dgwishart
#' @export
dhiw <- function(x, graph, delta = 3, D = NULL, log = FALSE, target_se = 0.01,
                 threads = getOption("wishgraph.threads", 2)) {
  distribution <- given_distribution(graph, delta, D, missing(delta) && missing(D))
  density_of(x, check_completable(distribution), log_kernel_of_covariance, log, target_se, threads)
}

log_kernel_of_precision <- function(K, distribution) {
  K <- as_symmetric(K, "x")
  free <- as_partial(K, distribution$graph, "x")
  factor <- factor_on_graph(K, distribution$graph, "x")
  if (is.null(factor)) {
    return(-Inf)
  }
  trace <- sum(free$diagonal * distribution$D$diagonal) + 2 * sum(free$edges * distribution$D$edges)
  (distribution$delta - 2) * sum(log(diag(factor))) - trace / 2
}

# The Jacobian from K to the free entries of Sigma is 2^p / |Iss(Sigma)|: Roverato's proposition 1.
log_kernel_of_covariance <- function(Sigma, distribution) {
  free <- as_partial(Sigma, distribution$graph, "x")
  completed <- summarise_completion(free, distribution$D)
  if (is.null(completed)) {
    return(-Inf)
  }
  nrow(Sigma) * log(2) - completed$log_isserlis_determinant -
    ((distribution$delta - 2) * completed$log_determinant + completed$trace) / 2
}
