#' Draws and means of the covariance Wishart distribution
#'
#' In a Hasse order of a homogeneous graph, draws are exact and independent, and the mean has a
#' closed form. Otherwise they come from Khare and Rajaratnam's block Gibbs sampler. With 100 draws
#' or more in each chain, a warning says when R-hat is above 1.05 or the effective size below 100.
#'
#' An `alpha` that is barely large enough for a proper distribution gives tails so heavy that draws
#' can overflow. A warning of class `wishgraph_warning_overflow` then names the variables.
#'
#' @inheritSection cov_wishart Parameterisation
#' @inheritParams mean.hiw
#' @inheritParams dcovwishart
#' @inheritParams rgwishart
#' @param n,nsim A whole number of draws, over all chains. `NULL` means 10,000, or fewer for very
#'   large graphs.
#' @param method A string. `"auto"` is exact where it can be; `"exact"` is an error where it cannot.
#'   `"gibbs"` runs the chains even in a Hasse order, and for the mean too.
#' @param chains,warmup,thin Whole numbers: the chains, the sweeps that each discards first, and the
#'   sweeps for each draw that it keeps.
#' @param object,x A proper [cov_wishart()]. For the `as_draws` methods, also the result of
#'   `rcovwishart()` or `simulate()`.
#' @param ... `method`, `chains`, `warmup`, `thin` and `threads`, as for `rcovwishart()`. Any other
#'   argument is an error.
#' @return
#' * `rcovwishart()` and `simulate()`: a numeric array of dimension p x p x `n`, with one chain
#'   after another. Its attribute `"method"` is `"exact"` or `"gibbs"`. For chains, `"diagnostics"`
#'   holds the worst `rhat` and `ess`.
#' * `mean()`: a matrix, which is exact unless it has the attributes `"method"` and `"se"`. The mean
#'   of the covariance matrix needs each `alpha` above 4 plus the number of earlier neighbours.
#' * `summary()`: a data frame as for [summary.hiw()]; chains add `rhat` and `ess`.
#' * `as_draws_array()` and the posterior package's other formats: draws of the diagonal and the
#'   edges, named as by [as_draws_array.graph_posterior()]. `as_draws_rvars()` has the whole matrix.
#' @inherit cov_wishart references
#' @examples
#' prior <- cov_wishart(cbind(1:3, 2:4))
#' attr(rcovwishart(2000, prior), "diagnostics")
#' summary(update(prior, scale(swiss[1:4])), nsim = 2000)
#' @order 1
#' @export
rcovwishart <- function(n, graph, U = NULL, alpha = NULL, order = NULL, method = "auto", chains = 4,
                        warmup = 500, thin = 1, threads = getOption("wishgraph.threads", 2)) {
  distribution <- given_cov_wishart(graph, U, alpha, order)
  graph <- distribution$graph
  n <- check_count(n, "n")
  check_matrices_fit(n, graph)
  draws <- draw_entries(distribution, n, method, chains, warmup, thin, threads)
  ends <- free_entries(graph)
  result <- matrix(0, graph$size^2, n)
  values <- draws$values[, seq_len(n), drop = FALSE]
  result[cell_numbers(ends, graph$size), ] <- values
  result[cell_numbers(ends[, 2:1, drop = FALSE], graph$size), ] <- values
  dim(result) <- c(graph$size, graph$size, n)
  if (!is.null(graph$names)) dimnames(result) <- list(graph$names, graph$names, NULL)
  structure(
    result,
    method = draws$method, chains = draws$chains, diagnostics = draws$diagnostics,
    class = c("covariance_draws", "array")
  )
}

# At least `n` draws of the free entries, as columns: as many from each chain.
draw_entries <- function(distribution, n, method = "auto", chains = 4, warmup = 500, thin = 1,
                         threads = getOption("wishgraph.threads", 2), ...) {
  check_dots_empty(...)
  exact <- uses_exact_draws(distribution, method)
  chains <- min(check_count(chains, "chains", most = 64L), n, if (exact) 1L)
  graph <- distribution$graph
  check_result_size(
    2 * n * as.double(graph$size + nrow(graph$edges)), count_of(n, "draw"), "Draw fewer."
  )
  ordered <- core_cov_wishart(distribution)
  control <- list(
    exact = exact, chains = chains, iter = ceiling(n / chains), thin = check_count(thin, "thin"),
    warmup = check_count(warmup, "warmup", least = 0L), seed = draw_seed(),
    threads = check_threads(threads)
  )
  values <- core(core_draw_covariances(ordered, control), ordered$graph, "U")
  drawn <- matrix(order_positions(distribution)[free_entries(ordered$graph)], ncol = 2L)
  rows <- match_pairs(free_entries(graph), drawn, graph$size)
  draws <- list(
    values = values[rows, , drop = FALSE], chains = chains, method = if (exact) "exact" else "gibbs"
  )
  overflowed <- sum(colSums(!is.finite(values)) > 0L)
  if (overflowed > 0L) {
    warn(
      "overflow", "Entries overflowed to Inf or NaN in ", with_commas(overflowed), " of ",
      count_of(ncol(values), "draw"), ". ",
      extreme_draws_cause(distribution, "`U` is too large. Rescale it.")
    )
  }
  if (!exact && control$iter >= 100L) draws$diagnostics <- check_gibbs(draws)
  draws
}

# Each D_i is inverse gamma with shape (alpha_i - k_i - 2) / 2, so its tail grows without limit as
# alpha_i nears its bound.
extreme_draws_cause <- function(distribution, otherwise) {
  heavy <- small_shapes(distribution, 3)
  if (length(heavy) == 0L) {
    return(otherwise)
  }
  paste0(
    "The tails are extremely heavy, as `alpha` is barely above 2 plus the number of earlier ",
    "neighbours for ", list_of(heavy), ". Raise `alpha`."
  )
}

uses_exact_draws <- function(distribution, method) {
  method <- check_choice(method, "method", draw_methods)
  is_possible <- has_hasse_order(distribution)
  if (method == "exact" && !is_possible) {
    abort(
      "not_homogeneous", "Exact draws need a homogeneous graph in a Hasse order. Use `method = ",
      "\"auto\"` for the Gibbs sampler."
    )
  }
  is_possible && method != "gibbs"
}

# The standard error of the mean of each row.
draws_error <- function(values, draws, sd = summarise_rows(values)$sd) {
  iter <- ncol(values) / draws$chains
  if (draws$method == "exact" || iter < 2L) {
    return(sd / sqrt(ncol(values)))
  }
  sizes <- rep(split_evenly(iter, 16L), draws$chains)
  means <- t(rowsum(t(values), rep.int(seq_along(sizes), sizes)) / sizes)
  batch_means_error(means, sizes, draws$chains)
}

row_diagnostics <- function(values, chains) {
  by_row <- function(diagnostic) {
    apply(values, 1L, function(x) quietly(diagnostic)(matrix(x, ncol = chains)))
  }
  list(rhat = by_row(posterior::rhat), ess = by_row(posterior::ess_bulk))
}

# Rank-based diagnostics are slow, so they go to the entries whose batch means look worst.
check_gibbs <- function(draws) {
  sd <- summarise_rows(draws$values)$sd
  slowest <- utils::head(order(-draws_error(draws$values, draws, sd) / sd), 8L)
  each <- row_diagnostics(draws$values[slowest, , drop = FALSE], draws$chains)
  worst <- c(rhat = max(each$rhat), ess = min(each$ess))
  if (!isTRUE(worst[["rhat"]] <= 1.05 && worst[["ess"]] >= 100)) {
    warn(
      "convergence", sprintf("The Gibbs run is too short to trust: R-hat is %.2f", worst[["rhat"]]),
      " and the effective size ", round(worst[["ess"]]), ". Raise `thin`, `warmup` or the number ",
      "of draws."
    )
  }
  worst
}

#' @rdname rcovwishart
#' @export
simulate.cov_wishart <- function(object, nsim = 1, seed = NULL, ...) {
  check_known_dots(draw_entries, ...)
  as_simulated(seed, rcovwishart(check_count(nsim, "nsim"), check_proper(object, "object"), ...))
}

#' @rdname wishgraph-printing
#' @export
print.covariance_draws <- function(x, ...) {
  say(
    count_of(dim(x)[3L], paste(attr(x, "method"), "draw")), " of a ", nrow(x), " x ", nrow(x),
    " covariance matrix. The first:"
  )
  print(x[, , 1L], ...)
  invisible(x)
}
