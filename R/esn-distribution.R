#' The extended skew-normal distribution
#'
#' A normal vector that is seen only when a hidden normal variable, correlated with it, exceeds
#' `-tau`. The family is closed under marginals, conditioning and affine maps; see [conditional()].
#'
#' @section Parameterisation:
#' With \eqn{\omega} the diagonal matrix of the roots of `diag(Omega)` and \eqn{\bar\Omega}{R} the
#' correlation matrix of `Omega`, the density is
#' \deqn{\phi(y - \xi; \Omega)\, \Phi\{\alpha_0 + \alpha^\top \omega^{-1} (y - \xi)\} / \Phi(\tau),
#'   \quad \alpha_0 = \tau (1 + \alpha^\top \bar\Omega \alpha)^{1/2}.}{dnorm(y - xi; Omega)
#'   pnorm(alpha0 + alpha' (y - xi) / omega) / pnorm(tau), with alpha0 = tau sqrt(1 + alpha' R
#'   alpha).}
#' These are the direct parameters of the sn package. `alpha = 0` is the normal distribution, and
#' `tau = 0` the ordinary skew-normal. `xi` and `Omega` are not the mean and covariance: for those,
#' use `mean()` and `vcov()`.
#'
#' @param xi A numeric vector: the location.
#' @param Omega A positive definite numeric matrix: the scale.
#' @param alpha A numeric vector: the shape. One number for `xi` or `alpha` serves every variable.
#' @param tau A number from -1,000 to 1,000: the threshold.
#' @param delta A numeric vector: the correlations of the hidden variable with the others.
#' @param d An `esn`.
#' @param Sigma A positive definite numeric matrix: the covariances of the generating normal vector,
#'   whose first variable is the hidden one.
#' @param mean A numeric vector: its means. The others are seen when the first is above zero.
#' @return `esn()` and `esn_from_gaussian()` return an object of class `esn`, with the fields `xi`,
#'   `Omega`, `alpha` and `tau`. `generating_gaussian()` returns a list of `mean` and `Sigma`, in
#'   which the hidden variable has mean `tau` and variance 1. `alpha_to_delta()` and
#'   `delta_to_alpha()` return vectors. `ugraph(d)` is the conditional independence graph: two
#'   variables are joined if `solve(Omega)` is non-zero there (beyond 1e-8 as a correlation), or if
#'   both have a non-zero `alpha`.
#' @references Capitanio, A., Azzalini, A. and Stanghellini, E. (2003). Graphical models for
#'   skew-normal variates. *Scandinavian Journal of Statistics* 30, 129-144.
#' @seealso [desn()] for the density and draws, [mardia()] for moments, [fit_skew_normal()].
#' @examples
#' d <- esn(c(a = 0, b = 0, c = 0), toeplitz(c(1, 0.5, 0.25)), alpha = c(0, 2, -3), tau = -1)
#' ugraph(d)
#' delta_to_alpha(alpha_to_delta(d$alpha, d$Omega), d$Omega)
#' do.call(esn_from_gaussian, generating_gaussian(d))
#' @export
esn <- function(xi, Omega, alpha, tau = 0) {
  absent <- c("`xi`", "`Omega`", "`alpha`")[c(missing(xi), missing(Omega), missing(alpha))]
  if (length(absent) > 0L) abort("argument", "The distribution needs ", list_of(absent), ".")
  Omega <- read_scale(Omega, list(xi = xi, alpha = alpha))
  new_esn(read_vector(xi, "xi", Omega), Omega, read_vector(alpha, "alpha", Omega), check_tau(tau))
}

# Omega, with the names and in the order of the first of `vectors` that names every variable.
read_scale <- function(Omega, vectors) {
  Omega <- read_definite(Omega, "Omega")
  size <- nrow(Omega)
  named <- Filter(function(x) length(x) == size && !is.null(names(x)), vectors)
  if (length(named) == 0L) {
    return(Omega)
  }
  names <- names(named[[1L]])
  target <- paste0("`", names(named)[1L], "`")
  positions <- match_variables(rownames(Omega), size, "Omega", names, size, target)
  with_names(Omega[positions, positions, drop = FALSE], names)
}

new_esn <- function(xi, Omega, alpha, tau, names = rownames(Omega)) {
  new_object(
    "esn",
    xi = stats::setNames(c(xi), names), Omega = with_names(unname(Omega), names),
    alpha = stats::setNames(c(alpha), names), tau = tau
  )
}

# A number for each variable of a square matrix, in its order.
read_vector <- function(x, arg, like, target = "the scale matrix") {
  if (!is.numeric(x) || !isTRUE(all(abs(x) < 1e100))) refuse(x, arg, "finite numbers")
  if (length(x) == 1L) x <- rep(unname(x), nrow(like))
  names <- check_names(names(x), arg)
  as.double(x[match_variables(names, length(x), arg, rownames(like), nrow(like), target)])
}

check_tau <- function(tau) {
  if (!is_number(tau) || abs(tau) > 1000) refuse(tau, "tau", "one number from -1,000 to 1,000")
  as.double(tau)
}

check_esn <- function(d, arg = "d") upgraded(check_class(d, arg, "esn", "esn()"), arg)

# The shape on the scale of the data, the size of alpha, and the covariances with the hidden
# variable.
esn_terms <- function(d) {
  eta <- d$alpha / sqrt(diag(d$Omega))
  pull <- drop(d$Omega %*% eta)
  alpha_squared <- sum(drop(chol(d$Omega) %*% eta)^2)
  root <- sqrt(1 + alpha_squared)
  list(eta = eta, alpha_squared = alpha_squared, root = root, loading = pull / root)
}

#' @rdname esn
#' @export
alpha_to_delta <- function(alpha, Omega) {
  d <- esn(0, Omega, alpha)
  esn_terms(d)$loading / sqrt(diag(d$Omega))
}

#' @rdname esn
#' @export
delta_to_alpha <- function(delta, Omega) {
  Omega <- read_scale(Omega, list(delta = delta))
  delta <- read_vector(delta, "delta", Omega)
  slopes <- solve(stats::cov2cor(Omega), delta)
  explained <- sum(slopes * delta)
  if (explained >= 1) {
    abort(
      "not_positive_definite", "No distribution has this `delta` with this `Omega`: the variables ",
      "would explain ", signif(100 * explained, 4L), "% of the hidden one. Shrink `delta`."
    )
  }
  slopes / sqrt(1 - explained)
}

#' @rdname esn
#' @export
generating_gaussian <- function(d) {
  loading <- esn_terms(check_esn(d))$loading
  names <- names(d$xi)
  if (!is.null(names)) names <- c(utils::tail(make.unique(c(names, "hidden")), 1L), names)
  list(
    mean = stats::setNames(c(d$tau, d$xi), names),
    Sigma = with_names(unname(rbind(c(1, loading), cbind(loading, d$Omega))), names)
  )
}

#' @rdname esn
#' @export
esn_from_gaussian <- function(mean, Sigma) {
  Sigma <- read_definite(Sigma, "Sigma")
  if (nrow(Sigma) < 2L) refuse(Sigma, "Sigma", "at least 2 x 2")
  mean <- read_vector(mean, "mean", Sigma)
  Omega <- Sigma[-1L, -1L, drop = FALSE]
  alpha <- delta_to_alpha(unname(stats::cov2cor(Sigma)[-1L, 1L]), Omega)
  new_esn(mean[-1L], Omega, alpha, check_tau(mean[1L] / sqrt(Sigma[1L])))
}

#' @rdname ugraph
#' @export
ugraph.esn <- function(x, vertices = NULL) { # nolint: object_name_linter.
  is_skewed <- abs(check_esn(x, "x")$alpha) > 1e-8
  joined <- abs(stats::cov2cor(chol2inv(chol(x$Omega)))) > 1e-8 | outer(is_skewed, is_skewed, "&")
  ugraph(with_names(unname(joined), names(x$xi)), vertices)
}

#' @rdname wishgraph-printing
#' @export
print.esn <- function(x, digits = 4L, ...) {
  say(
    "Extended skew-normal distribution of ", count_of(length(x$xi), "variable"), ", with tau = ",
    format(x$tau, digits = digits)
  )
  print(rbind(xi = x$xi, alpha = x$alpha), digits = digits, ...)
  if (length(x$xi) <= 12L) {
    say("Omega:")
    print(x$Omega, digits = digits, ...)
  }
  invisible(x)
}
