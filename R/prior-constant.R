#' Normalising constants and evidence
#'
#' `log_constant()` gives the logarithm of the normalising constant: \eqn{I_G(\delta, D)} for an
#' [hiw()], and \eqn{z_G(U, \alpha)} for a [cov_wishart()]. The first has a closed form on a
#' decomposable graph, and the second in a Hasse order. Where a constant must be sampled, halving
#' `target_se` takes four times as long.
#'
#' `log_evidence()` gives the log marginal likelihood of the data; the difference between two graphs
#' is their log Bayes factor. It depends strongly on the prior's scale. By default that is taken
#' from the data, so that their units change no Bayes factor.
#'
#' @inheritSection hiw Parameterisation
#' @inheritParams hiw
#' @inheritParams learn_graph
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
#' @param cover `NULL`, or a decomposable graph that holds every edge of the `hiw`'s, in any form
#'   that [ugraph()] takes. Every incomplete component is then sampled, in the order
#'   `perfect_order(cover)`. That changes the work and not the constant.
#' @return An object of class `log_estimate`, with the `estimate` and these fields:
#' * `se`, its standard error: 0 when it is exact, and `NA` for the approximation;
#' * `method`: `"closed form"`, `"quadrature"`, `"Monte Carlo"` or `"Laplace approximation"`,
#'   whichever is the least exact that was needed;
#' * `draws`, the number of Monte Carlo draws, and `history`, which [plot.log_estimate()] shows.
#' @inherit learn_graph references
#' @examples
#' log_constant(hiw(cbind(1:4, c(2:4, 1))))
#'
#' # The log Bayes factor for adding an edge between girth and height
#' x <- log(trees)
#' with_edge <- log_evidence(hiw(~ Girth * Height * Volume), x)
#' without <- log_evidence(hiw(~ Girth * Volume + Height * Volume), x)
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
