#' Moments and dependence of the extended skew-normal distribution
#'
#' The mean and covariance matrix, the higher cumulants and their generating function, Mardia's
#' indices, and the local dependence function of Holland and Wang (1987), which is the mixed second
#' derivative of the log density.
#'
#' @inheritSection esn Parameterisation
#' @param x,object,d An [esn()].
#' @param order A whole number from 1 to 4. With `at` it may also be 0, or be left out for 0.
#' @param at A numeric matrix or data frame with a row for each point, or a numeric vector for one.
#'   For `cumulants()` these are values of \eqn{t} in the cumulant generating function
#'   \eqn{\log E \exp(t^\top Y)}{log E exp(t'Y)}, and `NULL` is the origin.
#' @param vars A character or numeric vector: two variables, whose dependence given the others is
#'   wanted.
#' @param ... Unused; an unknown argument is an error.
#' @return
#' * `mean()` and `vcov()`: a vector and a matrix.
#' * `cumulants()`: an array with `order` dimensions. With `at`, the generating function at each
#'   point, or for an `order` above 0 its derivatives at one point.
#' * `mardia()`: a vector of the `skewness` and the `kurtosis`. Both are zero for a normal
#'   distribution: the kurtosis is the excess over `p (p + 2)`.
#' * `local_dependence()`: a number for each point. It is zero everywhere exactly when the two
#'   variables are independent given the rest.
#' @inherit esn references
#' @examples
#' d <- esn(c(0, 0), toeplitz(c(1, 0.5)), alpha = c(2, -1))
#' mean(d)
#' cumulants(d, 3)
#' mardia(d)
#' local_dependence(d, at = c(0, 1))
#' @export
mardia <- function(d) {
  alpha_squared <- esn_terms(check_esn(d))$alpha_squared
  hidden <- core_truncated_cumulants(d$tau)
  size <- alpha_squared / (1 + alpha_squared * hidden[2L])
  c(skewness = hidden[3L]^2 * size^3, kurtosis = hidden[4L] * size^2)
}

#' @rdname mardia
#' @export
cumulants <- function(d, order, at = NULL) {
  loading <- esn_terms(check_esn(d))$loading
  if (missing(order) && !is.null(at)) order <- 0L
  order <- check_count(order, "order", least = as.integer(is.null(at)), most = 4L)
  if (!is.null(at)) {
    points <- centred_points(at, replace(d, "xi", list(0 * d$xi)), "at")
    if (!all(is.finite(points))) refuse(at, "at", "finite numbers")
    shifts <- points %*% d$Omega
    taus <- d$tau + drop(points %*% loading)
    if (order == 0L) {
      # The paper's (7).
      return(drop(points %*% d$xi) + rowSums(shifts * points) / 2 +
        stats::pnorm(taus, log.p = TRUE) - stats::pnorm(d$tau, log.p = TRUE))
    }
    if (nrow(points) != 1L) refuse(at, "at", "one point for an `order` above 0")
    # The derivatives at t are the cumulants of the density times exp(t'y), which is in the family.
    d$xi <- d$xi + c(shifts)
    d$tau <- taus
  }
  check_result_size(length(loading)^order, "The array", "Take a marginal() first.")
  hidden <- core_truncated_cumulants(d$tau)[order] - (order == 2L)
  normal <- switch(order, d$xi, d$Omega, 0, 0)
  normal + hidden * Reduce(outer, rep(list(loading), order))
}

#' @rdname mardia
#' @export
mean.esn <- function(x, ...) {
  check_dots_empty(...)
  cumulants(x, 1L)
}

#' @rdname mardia
#' @export
vcov.esn <- function(object, ...) {
  check_dots_empty(...)
  cumulants(object, 2L)
}

#' @rdname mardia
#' @export
local_dependence <- function(d, at, vars = 1:2) {
  terms <- esn_terms(check_esn(d))
  pair <- select_variables(vars, "vars", names(d$xi), length(d$xi))
  if (length(pair) != 2L) refuse(vars, "vars", "two variables")
  index <- d$tau * terms$root + drop(centred_points(at, d, "at") %*% terms$eta)
  prod(terms$eta[pair]) * (core_truncated_cumulants(index)[, 2L] - 1) -
    chol2inv(chol(d$Omega))[t(pair)]
}
