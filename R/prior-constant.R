#' Normalising constants and evidence
#'
#' `log_constant()` gives the logarithm of the G-Wishart normalising constant
#' \eqn{I_G(\delta, D)} (see [hiw()]). `log_evidence()` gives the log marginal likelihood of the
#' data under a prior; the difference between two graphs is their log Bayes factor.
#'
#' The constant factors over the prime components of the graph. A complete component has a closed
#' form. One that a single chord would make decomposable is a one-dimensional integral, found to
#' rounding error by quadrature. Any other goes to Roverato's importance sampler, with resampling,
#' which runs until the standard error of the whole result is below `target_se`. Halving `target_se`
#' takes four times as long.
#'
#' For scatter matrix \eqn{W} on \eqn{m} degrees of freedom, the log evidence is
#' \eqn{-(mp/2) \log(2\pi) + \log I_G(\delta + m, D + W) - \log I_G(\delta, D)}.
#' It depends strongly on the prior's scale, so under the default identity it depends on the units
#' of the data. With `"variances"` as the scale, Bayes factors do not.
#'
#' For a [cov_wishart()], the constant is the \eqn{z_G(U, \alpha)} of its own page. It has a closed
#' form on each connected component that is in a Hasse order. Any other component is sampled row by
#' row, and annealed by Gibbs sweeps; this takes longer the worse the graph suits the data.
#'
#' @inheritSection hiw Parameterisation
#' @inheritParams hiw
#' @param object,prior An [hiw()] or a proper [cov_wishart()].
#' @param method A string. `"auto"` takes the most exact route for each component. `"importance"`
#'   uses the sampler on every incomplete component. `"laplace"` is Roverato's approximation (6)
#'   for an `hiw`, which needs `delta > 2` and is poor unless `delta` is large.
#' @param target_se A positive number: the standard error to reach, on the log scale.
#' @param type A string. `"gwishart"` is \eqn{\log I_G}. `"roverato"` is \eqn{\log h_G}, the
#'   constant in Roverato's density (4) of \eqn{\Sigma}. It depends on `D` unless the graph is
#'   decomposable, though the paper conjectures otherwise.
#' @param max_draws A positive number, `Inf`, or `NULL`: the sampler stops with a warning after this
#'   many draws, or after its first round if that is more. `NULL` allows about a minute of work on
#'   one core, or a few seconds for the evidence of a [cov_wishart()] whose posterior `U` is all
#'   but singular.
#' @param threads A whole number of threads. It never changes the result.
#' @param cover `NULL`, or a decomposable graph that holds every edge of the `hiw`'s, in any form
#'   that [ugraph()] takes: the chordal cover of Roverato's section 5.1. Every incomplete component
#'   is then sampled, in the order `perfect_order(cover)`; chords that this order does not need cost
#'   nothing. A cover changes the work and not the constant. `NULL` compares up to eight orders.
#' @return An object of class `log_estimate`, with the fields
#' * `estimate`;
#' * `se`, its standard error: 0 when it is exact, and `NA` for the approximation;
#' * `method`: `"closed form"`, `"quadrature"`, `"Monte Carlo"` or `"Laplace approximation"`,
#'   whichever is the least exact that was needed;
#' * `draws`, the number of Monte Carlo draws, and `history`, which [plot.log_estimate()] shows.
#' @inherit prime_components references
#' @examples
#' log_constant(hiw(cbind(1:4, c(2:4, 1))))
#' log_constant(hiw(cbind(1:8, c(2:8, 1))), type = "roverato", target_se = 0.002)
#'
#' # A cycle with all its chords from vertex 1
#' ring <- cbind(1:6, c(2:6, 1))
#' log_constant(hiw(ring), cover = rbind(ring, cbind(1, 3:5)))
#'
#' # The log Bayes factor for adding an edge between girth and height
#' x <- log(trees)
#' with_edge <- log_evidence(hiw(~ Girth * Height * Volume, D = "variances"), x)
#' without <- log_evidence(hiw(~ Girth * Volume + Height * Volume, D = "variances"), x)
#' with_edge$estimate - without$estimate
#' @order 1
#' @export
log_constant <- function(object, method = "auto", target_se = 0.01, ...) UseMethod("log_constant")

#' @rdname log_constant
#' @export
log_constant.default <- function(object, method = "auto", target_se = 0.01, ...) {
  refuse(object, "object", "the result of hiw() or cov_wishart()")
}

#' @rdname log_constant
#' @order 1
#' @export
log_evidence <- function(prior, data, target_se = 0.01, ...) UseMethod("log_evidence")

#' @rdname log_constant
#' @export
log_evidence.default <- function(prior, data, target_se = 0.01, ...) {
  refuse(prior, "prior", "the result of hiw() or cov_wishart()")
}

# The default limit on sampling, in nanoseconds of a typical core. It is counted, not timed, so that
# a seed fixes the result.
default_max_work <- 6e10

constant_control <- function(method, target_se, max_draws, threads,
                             methods = c("auto", "importance", "laplace")) {
  method <- check_choice(method, "method", methods)
  unlimited <- is.null(max_draws) || identical(max_draws, Inf)
  list(
    method = method, allow_exact = method == "auto", places = integer(),
    target_se = check_positive(target_se, "target_se"),
    max_draws = if (unlimited) Inf else check_positive(max_draws, "max_draws"),
    max_work = if (is.null(max_draws)) default_max_work else Inf,
    threads = check_threads(threads)
  )
}

density_of <- function(x, distribution, log_kernel, log, target_se, threads) {
  force(distribution)
  matrices <- if (length(dim(x)) == 3L) asplit(x, 3L) else list(x)
  values <- vapply(matrices, function(matrix) {
    matrix <- as_dense_square(matrix, "x")
    if (any(diag(matrix) <= 0, na.rm = TRUE)) -Inf else log_kernel(matrix, distribution)
  }, 0)
  normalised(values, distribution, log, target_se, threads)
}

normalised <- function(values, distribution, log, target_se, threads) {
  log <- check_flag(log, "log")
  constant <- log_constant(distribution, target_se = target_se, threads = threads)
  values <- values - constant$estimate
  structure(if (log) values else exp(values), se = if (constant$se > 0) constant$se)
}
