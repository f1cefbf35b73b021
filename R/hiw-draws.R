#' Draws from the G-Wishart and hyper inverse Wishart distributions
#'
#' `rgwishart()` draws precision matrices, which are exactly zero off the graph. `rhiw()` draws
#' their inverses, the covariance matrices. `simulate()` does either for an [hiw()].
#'
#' Draws are exact and independent, unless that would take much longer than a Gibbs chain, as on a
#' 10 x 10 lattice. `method = "auto"` then runs the chain, and thins it until the autocorrelation of
#' the diagonal is about 0.05 or less.
#'
#' @inheritSection hiw Parameterisation
#' @inheritParams dgwishart
#' @inheritParams hiw
#' @param n,nsim A whole number of draws.
#' @param method A string. `"exact"` never runs a chain: if rejection would take more than about
#'   five minutes, it is an error. `"gibbs"` runs the chain on every incomplete component.
#' @param object An [hiw()].
#' @param seed `NULL`, or a whole number for [set.seed()], which is undone afterwards.
#' @param of A string: `"covariance"` or `"precision"`.
#' @param given `NULL`, or a character or numeric vector: some of the variables, for the parameters
#'   of the regression of the others on them. If the graph [is collapsible][is_collapsible] onto
#'   `given`, those parameters are independent of the covariance matrix of `given`.
#' @return A numeric array of dimension p x p x `n`. Its attribute `"method"` is `"exact"` for
#'   independent draws, or `"gibbs"` for a Markov chain, whose thinning is the attribute `"thin"`.
#'
#'   With `given`, a list with those attributes, the flag `collapsible`, and three such arrays: the
#'   `slopes`, with a column for each given variable; the `residual` covariance matrix of the other
#'   variables; and the `marginal` one of those given. `of = "precision"` inverts the last two.
#' @inherit learn_graph references
#' @examples
#' rgwishart(1, cbind(1:4, c(2:4, 1)))
#' rhiw(1, cbind(1:4, c(2:4, 1)))
#' simulate(update(hiw(~ speed * dist), cars), nsim = 5, given = "speed")$slopes[, , ]
#' @export
rgwishart <- function(n, graph, delta = 3, D = NULL, method = "auto",
                      threads = getOption("wishgraph.threads", 2)) {
  distribution <- given_distribution(graph, delta, D, missing(delta) && missing(D))
  draw_matrices(distribution, check_count(n, "n"), "precision", method, threads)
}

#' @rdname rgwishart
#' @export
rhiw <- function(n, graph, delta = 3, D = NULL, method = "auto",
                 threads = getOption("wishgraph.threads", 2)) {
  distribution <- given_distribution(graph, delta, D, missing(delta) && missing(D))
  draw_matrices(distribution, check_count(n, "n"), "covariance", method, threads)
}

#' @rdname rgwishart
#' @export
simulate.hiw <- function(object, nsim = 1, seed = NULL, of = "covariance", method = "auto", ...,
                         threads = getOption("wishgraph.threads", 2), given = NULL) {
  check_dots_empty(...)
  check_has_scale(object, "object")
  nsim <- check_count(nsim, "nsim")
  as_simulated(seed, if (is.null(given)) {
    draw_matrices(object, nsim, check_of(of), method, threads)
  } else {
    conditional_draws(object, given, nsim, check_of(of), method, threads)
  })
}

draw_methods <- c("auto", "exact", "gibbs")

draw_matrices <- function(distribution, n, of, method, threads) {
  graph <- distribution$graph
  check_matrices_fit(n, graph)
  draws <- core_draw_gwishart(
    distribution$delta, distribution$D, n,
    match(check_choice(method, "method", draw_methods), draw_methods), of == "covariance",
    draw_seed(), check_threads(threads)
  )
  if (is.list(draws)) core(draws, graph, "D")
  report <- attr(draws, "method")
  attr(draws, "method") <- if (report[1L] == 0L) "exact" else "gibbs"
  if (report[1L] > 0L) attr(draws, "thin") <- report[1L]
  if (!is.null(graph$names)) dimnames(draws) <- list(graph$names, graph$names, NULL)
  if (report[2L] == 0L) {
    warn(
      "convergence", "The Gibbs chain mixes slowly here, so its draws may be correlated even when ",
      "thinned by ", report[1L], ". Check their effective size, or use `method = \"exact\"`."
    )
  }
  draws
}
