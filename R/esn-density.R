#' Density, distribution function and draws of the extended skew-normal distribution
#'
#' All three stay accurate for `tau` far below zero. `pesn()` has a small relative error in both
#' tails: below about 1e-8 for up to three variables. For more, up to 100, it uses random numbers
#' (Botev 2017), and warns if the error exceeds 5% of the probability.
#'
#' @inheritSection esn Parameterisation
#' @inheritParams esn
#' @inheritParams dgwishart
#' @param x,q A numeric matrix or data frame with a row for each point, or a numeric vector: one
#'   point, or for a single variable several.
#' @param n A whole number of draws.
#' @param xi A numeric vector: the location. Or an [esn()], which then supplies all the parameters.
#' @param lower.tail `TRUE` or `FALSE`. `TRUE` gives the probability that every variable is at most
#'   its element of `q`, and `FALSE` that every variable exceeds it. With several variables the two
#'   do not add up to 1.
#' @return `desn()` and `pesn()` return a number for each point, `NA` where it has an `NA`. Beyond
#'   three variables, the result of `pesn()` has the attribute `"error"`: an estimated 99% bound on
#'   the error of each number returned, so of the logarithm if `log = TRUE`. `resn()` returns a
#'   matrix with a row for each draw.
#' @inherit esn references
#' @examples
#' d <- esn(c(0, 0), toeplitz(c(1, 0.5)), alpha = c(2, -1))
#' x <- resn(3, d)
#' desn(x, d)
#' pesn(x, d, lower.tail = FALSE)
#' @export
desn <- function(x, xi, Omega, alpha, tau = 0, log = FALSE) {
  d <- given_esn(xi, Omega, alpha, tau, missing(Omega) && missing(alpha) && missing(tau))
  values <- log_esn_density(centred_points(x, d, "x"), d)
  if (check_flag(log, "log")) values else exp(values)
}

given_esn <- function(xi, Omega, alpha, tau, is_alone) {
  if (missing(xi) || !inherits(xi, "esn")) {
    return(esn(xi, Omega, alpha, tau))
  }
  if (!is_alone) abort("argument", "`xi` is an esn, which has its own parameters. Leave those out.")
  check_esn(xi, "xi")
}

# A row for each point, less the location.
centred_points <- function(x, d, arg) {
  check_given(x, arg)
  size <- length(d$xi)
  x <- without_integer64(x)
  if (is.atomic(x) && is.null(dim(x)) && !is.null(x)) {
    x <- if (size == 1L) cbind(unname(x)) else t(x)
  }
  x <- as_measurements(x, arg)
  positions <- match_variables(colnames(x), ncol(x), arg, names(d$xi), size, "the distribution")
  unname(x[, positions, drop = FALSE]) - rep(d$xi, each = nrow(x))
}

log_esn_density <- function(centred, d) {
  terms <- esn_terms(d)
  factor <- chol(d$Omega)
  distances <- colSums(backsolve(factor, t(centred), transpose = TRUE)^2)
  values <- -(distances + ncol(centred) * log(2 * pi)) / 2 - sum(log(diag(factor))) +
    stats::pnorm(d$tau * terms$root + drop(centred %*% terms$eta), log.p = TRUE) -
    stats::pnorm(d$tau, log.p = TRUE)
  values[rowSums(is.infinite(centred)) > 0] <- -Inf
  replace(values, rowSums(is.na(centred)) > 0, NA)
}

#' @rdname desn
#' @export
resn <- function(n, xi, Omega, alpha, tau = 0) {
  d <- given_esn(xi, Omega, alpha, tau, missing(Omega) && missing(alpha) && missing(tau))
  n <- check_count(n, "n", least = 0L)
  size <- length(d$xi)
  check_result_size(as.double(n) * size, "The draws", "Lower `n`.")
  terms <- esn_terms(d)
  normals <- matrix(stats::rnorm(n * size), n, size) %*% chol(d$Omega)
  hidden <- truncated_quantile(stats::runif(n), d$tau)
  # Taking this much of the normals' own selection index leaves them the covariance that they have
  # given the hidden variable, without factorising a matrix that is nearly singular for large alpha.
  along <- hidden - drop(normals %*% terms$eta) / (1 + terms$root)
  normals + outer(along, terms$loading) + rep(d$xi, each = n)
}

# The value that a standard normal variable above -tau exceeds with probability `upper`.
truncated_quantile <- function(upper, tau) {
  target <- log(upper) + stats::pnorm(tau, log.p = TRUE)
  x <- stats::qnorm(target, log.p = TRUE)
  # Before R 4.3, qnorm() loses digits this far out.
  if (tau < -30) {
    for (step in 1:2) {
      x <- x - (stats::pnorm(x, log.p = TRUE) - target) / core_truncated_cumulants(x)[, 1L]
    }
  }
  -x
}
