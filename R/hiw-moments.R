#' Means and intervals of a hyper inverse Wishart distribution
#'
#' On the diagonal and the edges of any graph, the mean of the covariance matrix is
#' `D / (delta - 2)`. Everything else has a closed form too if the graph is decomposable or `D` is
#' diagonal, and otherwise comes from draws.
#'
#' @inheritSection hiw Parameterisation
#' @param x,object An [hiw()]. The mean of the covariance matrix needs `delta > 2`.
#' @param nsim A whole number of draws, where draws are needed. `NULL` means 10,000, or fewer beyond
#'   70 variables.
#' @param level A number from 0 to 1: the probability of the central intervals.
#' @inheritParams rgwishart
#' @return `mean()` returns a matrix. It is exact unless it has the attributes `"method"`, which
#'   says how the draws were made, and `"se"`, the matrix of Monte Carlo standard errors.
#'
#'   `summary()` returns a data frame with a row for each variable and each edge: `from`, `to`,
#'   `mean`, its Monte Carlo error `mcse`, and the `sd`, `lower` and `upper` limits of the draws. A
#'   mean that does not exist is `NA`, and so is an infinite `sd`.
#'
#'   With `given`, its rows are the slopes (`from` a given variable `to` a free one) and the entries
#'   of the residual matrix, but for those that the graph makes zero. The column `parameter` says
#'   which, and a moment is `NA` unless `delta` is large enough to ensure that it exists.
#' @examples
#' posterior <- update(hiw(cbind(1:4, c(2:4, 1))), iris[101:150, 1:4])
#' mean(posterior)
#' summary(posterior, of = "precision")
#' @export
mean.hiw <- function(x, of = "covariance", nsim = NULL, ...,
                     threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  check_has_scale(x, "x")
  of <- check_of(of)
  nsim <- moment_draws(nsim, x$graph$size^2)
  if (of == "covariance" && x$delta <= 2) {
    refuse(x$delta, "delta", "above 2 for the covariance matrix to have a mean")
  }
  exact <- exact_mean(x, of)
  if (!is.null(exact)) {
    return(exact)
  }
  draws <- draw_matrices(x, nsim, of, "auto", threads)
  if (of == "covariance") sampled_covariance_mean(x, draws) else sampled_mean(draws, x$graph$names)
}

# NULL where there is no closed form.
exact_mean <- function(distribution, of) {
  graph <- distribution$graph
  delta <- distribution$delta
  D <- distribution$D
  if (all(D$edges == 0)) {
    # Changing the sign of one variable leaves the distribution as it is.
    degrees <- degrees_of(graph)
    diagonal <- if (of == "precision") (delta + degrees) / D$diagonal else D$diagonal / (delta - 2)
    return(symmetric_matrix(diagonal, graph$edges, 0, graph$names))
  }
  if (!is_decomposable(graph)) {
    return(NULL)
  }
  if (of == "covariance") {
    pd_complete(D, graph) / (delta - 2)
  } else {
    clique_precision_mean(distribution)
  }
}

# K is the sum of the cliques' Wishart precisions less the sum of the separators'.
clique_precision_mean <- function(distribution) {
  D <- as.matrix(distribution$D)
  result <- replace(D, TRUE, 0)
  parts <- core(core_prime_components(distribution$graph))
  signs <- rep(c(1, -1), each = length(parts$components))
  sets <- c(parts$components, parts$separators)
  for (i in which(lengths(sets) > 0L)) {
    set <- sets[[i]]
    result[set, set] <- result[set, set] +
      signs[i] * (distribution$delta + length(set) - 1) * chol2inv(chol(D[set, set]))
  }
  result
}

sampled_mean <- function(draws, names, method = attr(draws, "method")) {
  size <- dim(draws)[1L]
  count <- dim(draws)[3L]
  summaries <- summarise_rows(matrix(draws, ncol = count))
  as_matrix <- function(values) with_names(matrix(values, size, size), names)
  structure(
    as_matrix(summaries$estimate),
    method = paste0("Monte Carlo, ", count_of(count, paste(method, "draw"))),
    se = as_matrix(summaries$sd / sqrt(count))
  )
}

# For small delta the entries of Sigma have no variance, so their average would have no standard
# error. But Sigma[i, i] is independent of the slope Sigma[i, j] / Sigma[i, i] (Roverato's
# corollary 1), which has one, so the variance can be replaced by its known mean.
sampled_covariance_mean <- function(distribution, draws) {
  known <- as.matrix(distribution$D) / (distribution$delta - 2)
  method <- attr(draws, "method")
  factors <- draws
  for (i in seq_len(nrow(known))) {
    factors[i, , ] <- rep(known[i, i] / (2 * draws[i, i, ]), each = nrow(known))
  }
  draws <- draws * (factors + aperm(factors, c(2L, 1L, 3L)))
  result <- sampled_mean(draws, distribution$graph$names, method)
  result[!is.na(known)] <- known[!is.na(known)]
  attr(result, "se")[!is.na(known)] <- 0
  result
}

#' @rdname mean.hiw
#' @export
summary.hiw <- function(object, of = "covariance", level = 0.95, nsim = NULL, ...,
                        threads = getOption("wishgraph.threads", 2), given = NULL) {
  check_dots_empty(...)
  check_has_scale(object, "object")
  of <- check_of(of)
  graph <- object$graph
  nsim <- moment_draws(nsim, graph$size^2)
  if (!is.null(given)) {
    return(conditional_table(object, given, nsim, of, level, threads))
  }
  draws <- hiw_entries(object, free_entries(graph), nsim, of, threads)
  if (of == "precision") {
    exact <- exact_mean(object, of)[free_entries(graph)]
  } else {
    exact <- c(object$D$diagonal, object$D$edges) / if (object$delta > 2) object$delta - 2 else NA
  }
  errors <- summarise_rows(draws$values)$sd / sqrt(nsim)
  has_variance <- of == "precision" || object$delta > 4
  entry_table(graph, of, draws$values, draws$method, level, exact, errors, has_variance)
}

# Draws of some `entries`, as columns, in the form of draw_entries().
hiw_entries <- function(distribution, entries, n, of, threads) {
  draws <- draw_matrices(distribution, n, of, "auto", threads)
  values <- matrix(draws, ncol = n)[cell_numbers(entries, nrow(draws)), , drop = FALSE]
  list(values = values, chains = 1L, method = attr(draws, "method"))
}
