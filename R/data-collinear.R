# Columns that copy or sum others.

# The check is skipped where it would cost more than the fit.
warn_if_collinear <- function(data, scatter = NULL) {
  if (is.null(scatter) && data$size > 200L) {
    return(invisible())
  }
  df <- data$df
  if (anyNA(data$latent$values)) {
    complete <- stats::na.omit(data$latent$values)
    df <- nrow(complete) - 1
    scatter <- crossprod(scale(complete, scale = FALSE))
  }
  if (is.null(scatter)) scatter <- scatter_matrix(data)
  dependent <- if (df > 1 && all(diag(scatter) > 0)) collinear_columns(stats::cov2cor(scatter), df)
  if (length(dependent) > 0L) {
    warn(
      "collinear", "In `data`, some of ", list_of(ids_of(data$names, dependent)),
      " duplicate others or are sums of them. The result is still defined, but that identity can ",
      "dominate their edges. Consider removing the derived columns."
    )
  }
}

# With few rows every set of many columns is dependent, so only copies stand out.
collinear_columns <- function(correlations, df) {
  if (df >= nrow(correlations)) {
    degenerate_variables(correlations, 1e-10)
  } else {
    which(colSums(abs(correlations) > 1 - 1e-10) > 1L)
  }
}
