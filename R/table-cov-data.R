#' Data given as a covariance matrix
#'
#' Every `data` argument takes a data frame or matrix of measurements, which it centres, leaving
#' `n - 1` degrees of freedom. When only the covariances are known, wrap them in `cov_data()`.
#'
#' @param S A numeric matrix or data frame of covariances or correlations, which must be positive
#'   semi-definite. One triangle may be all `NA` or all zero. Triangles that differ by rounding (up
#'   to 0.001 on the scale of correlations) are averaged.
#' @param n A whole number: the number of observations.
#' @param divisor A positive number: the scatter matrix is `divisor * S`. The default suits [cov()];
#'   use `n` for maximum-likelihood covariances.
#' @param df A positive number: the degrees of freedom of the scatter matrix. Use `n` if the mean
#'   was known rather than estimated.
#' @param means `NULL`, or a numeric vector of the variables' means, in the order of `S` or named;
#'   or one number for all. Only `predict()` and `simulate()` use them.
#' @return An object of class `cov_data`, with the fields `S`, `n`, `divisor`, `df` and any `means`.
#' @examples
#' cov_data(anxiety, n = 684, divisor = 684, df = 684)
#' @export
cov_data <- function(S, n, divisor = n - 1, df = n - 1, means = NULL) {
  S <- as_symmetric(with_blank_triangle(as_dense_square(S, "S")), "S", tolerance = 1e-3 + 1e-9)
  if (missing(n)) abort("argument", "`n`, the number of observations behind `S`, is missing.")
  n <- check_count(n, "n", least = if (missing(df) || missing(divisor)) 2L else 1L)
  indefinite <- degenerate_variables(stats::cov2cor(S), -1e-8)
  if (length(indefinite) > 0L) {
    abort(
      "not_positive_definite", "`S` is not positive semi-definite, so no data have these ",
      "covariances. The conflict involves ", list_of(ids_of(rownames(S), indefinite)),
      ". Look for a misprint; pairwise deletion and coarse rounding can also cause it."
    )
  }
  data <- new_object(
    "cov_data",
    S = S, n = n, divisor = check_positive(divisor, "divisor"), df = check_positive(df, "df")
  )
  if (!is.null(means)) data$means <- read_means(means, S)
  data
}

read_means <- function(means, S) {
  if (!is.numeric(means) || !all(is.finite(means))) refuse(means, "means", "finite numbers")
  if (length(means) == 1L && is.null(names(means))) means <- rep(means, nrow(S))
  at <- match_variables(names(means), length(means), "means", rownames(S), nrow(S), "`S`")
  as.double(means[at])
}

# A triangle of zeros opposite one that is not can only mean that it was left out.
with_blank_triangle <- function(S) {
  if (isTRUE(S[1L, nrow(S)] != 0 && S[nrow(S), 1L] != 0)) {
    return(S)
  }
  for (triangle in list(upper.tri(S), lower.tri(S))) {
    if (!anyNA(S) && all(S[triangle] == 0)) S[triangle] <- NA
  }
  S
}

#' @rdname wishgraph-printing
#' @export
print.cov_data <- function(x, digits = 4L, ...) {
  say(
    "Covariances of ", count_of(nrow(x$S), "variable"), " from ", count_of(x$n, "observation"),
    " (divisor ", x$divisor, ", ", x$df, " degrees of freedom)"
  )
  if (nrow(x$S) <= 12L) print(x$S, digits = digits, ...)
  invisible(x)
}
