#' Density, distribution function and draws of the extended skew-normal distribution
#'
#' All three stay accurate for `tau` far below zero, where almost no normal vector passes the
#' threshold: draws take the hidden variable from its truncated distribution directly.
#'
#' For one variable, `pesn()` has a small relative error throughout the lower tail. For two or three
#' it is deterministic, with an absolute error below about 1e-8. For more, up to 100, it uses the
#' randomised integration of the mvtnorm package, and reports the error. So with several variables a
#' very small probability has no relative accuracy, and its logarithm can be `-Inf`.
#'
#' @inheritSection esn Parameterisation
#' @inheritParams esn
#' @param x,q A numeric matrix or data frame with a row for each point, or a numeric vector: one
#'   point, or for a single variable several.
#' @param n A whole number of draws.
#' @param xi A numeric vector: the location. Or an [esn()], which then supplies all the parameters.
#' @param log `TRUE` or `FALSE`: whether to return the logarithm.
#' @return `desn()` and `pesn()` return a number for each point, `NA` where it has an `NA`. Beyond
#'   three variables, the result of `pesn()` has the attribute `"error"`. `resn()` returns a matrix
#'   with a row for each draw.
#' @inherit esn references
#' @examples
#' Omega <- toeplitz(c(1, 0.5))
#' x <- resn(3, c(0, 0), Omega, alpha = c(2, -1), tau = -40)
#' desn(x, c(0, 0), Omega, alpha = c(2, -1), tau = -40)
#'
#' # The chance of a calm, cool day, and the share of such days
#' d <- fit_skew_normal(airquality[c("Wind", "Temp")])$distribution
#' pesn(c(Wind = 10, Temp = 75), d)
#' mean(airquality$Wind <= 10 & airquality$Temp <= 75)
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

#' @rdname desn
#' @export
pesn <- function(q, xi, Omega, alpha, tau = 0, log = FALSE) {
  d <- given_esn(xi, Omega, alpha, tau, missing(Omega) && missing(alpha) && missing(tau))
  log <- check_flag(log, "log")
  z <- centred_points(q, d, "q")
  z <- z / rep(sqrt(diag(d$Omega)), each = nrow(z))
  if (ncol(z) == 1L) {
    values <- log_skew_cdf(z, d$alpha, d$tau)
    return(if (log) values else exp(values))
  }
  if (ncol(z) > 100L) abort("limit", "pesn() is limited to 100 variables, and has ", ncol(z), ".")
  results <- vapply(seq_len(nrow(z)), function(i) joint_probability(z[i, ], d), c(0, 0))
  values <- pmin(pmax(results[1L, ], 0), 1)
  structure(if (log) base::log(values) else values, error = if (ncol(z) > 3L) results[2L, ])
}

log_skew_cdf <- function(z, alpha, tau) {
  core(core_log_skew_normal_cdf(c(z), alpha, rep_len(tau, length(z)), default_threads()))
}

# P(Z <= z) for standardised z, and its error.
joint_probability <- function(z, d) {
  if (anyNA(z) || any(z == -Inf)) {
    return(c(if (anyNA(z)) NA else 0, 0))
  }
  bounded <- which(z < Inf)
  if (length(bounded) <= 1L) {
    alpha <- marginal(d, c(bounded, 1L)[1L])$alpha
    return(c(exp(log_skew_cdf(min(z), alpha, d$tau)), 0))
  }
  z <- z[bounded]
  delta <- unname(esn_terms(d)$loading / sqrt(diag(d$Omega)))[bounded]
  correlations <- unname(stats::cov2cor(d$Omega))[bounded, bounded]
  if (length(z) > 3L && d$tau > -3) {
    passing <- stats::pnorm(d$tau)
    return(
      normal_probability(
        c(d$tau, z), rbind(c(1, -delta), cbind(-delta, correlations)), passing
      ) / passing
    )
  }
  mixed_probability(z, delta, correlations - tcrossprod(delta), d$tau)
}

normal_probability <- function(upper, Sigma, scale = 1) {
  algorithm <- if (length(upper) <= 3L) {
    mvtnorm::TVPACK(1e-12)
  } else {
    mvtnorm::GenzBretz(maxpts = 5e5, abseps = 2e-5 * scale)
  }
  result <- mvtnorm::pmvnorm(
    upper = pmin(pmax(upper / sqrt(diag(Sigma)), -38), 38), corr = stats::cov2cor(Sigma),
    algorithm = algorithm
  )
  c(result, max(attr(result, "error"), 0, na.rm = TRUE))
}

# The mean, over the hidden variable, of the normal probability given it. The range is cut where the
# hidden variable's tail thins, and where a variable's own probability turns sharply.
mixed_probability <- function(z, delta, residual, tau) {
  diag(residual) <- pmax(diag(residual), 1e-16)
  is_noisy <- length(z) > 3L
  worst <- 0
  integrand <- function(hidden) {
    given <- vapply(hidden, function(w) normal_probability(z - delta * w, residual), c(0, 0))
    worst <<- max(worst, given[2L, ])
    given[1L, ] * exp(stats::dnorm(hidden, log = TRUE) - stats::pnorm(tau, log.p = TRUE))
  }
  cuts <- c(max(-tau, -12), truncated_quantile(if (is_noisy) 1e-7 else c(0.5, 1e-3, 1e-30), tau))
  widths <- sqrt(diag(residual)) / abs(delta)
  turns <- (z / delta + outer(widths, c(-8, 0, 8)))[widths < diff(range(cuts)) / 100, ]
  cuts <- sort(c(cuts, turns[turns > min(cuts) & turns < max(cuts)]))
  pieces <- vapply(seq_along(cuts)[-1L], function(i) {
    piece <- stats::integrate(
      integrand, cuts[i - 1L], cuts[i],
      rel.tol = if (is_noisy) 1e-3 else 1e-9, abs.tol = if (is_noisy) 1e-4 else 1e-15,
      stop.on.error = FALSE
    )
    c(piece$value, piece$abs.error)
  }, c(0, 0))
  rowSums(pieces) + c(0, worst)
}
