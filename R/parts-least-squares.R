# Least squares within subjects, for the first fit. A fit has its `residuals`, their `df` for each
# variable, and any `weights`.

weighted <- function(x, weights) if (is.null(weights)) x else sqrt(weights) * x

# With mean squares of 1, unless they are zero.
unit_columns <- function(x) x / rep(sqrt(pmax(colMeans(x^2), 1e-300)), each = nrow(x))

residual_spreads <- function(fit) {
  sqrt(colSums(weighted(fit$residuals, fit$weights)^2, na.rm = TRUE) / fit$df)
}

# The `means` and `slopes` of each column on its observed rows, its `residuals` and their `df`.
# `rows` has a `subject` and a `basis`.
fit_means <- function(x, rows, weights = NULL, names = NULL) {
  if (is.null(weights)) weights <- rep(1, nrow(x))
  fit <- list(
    means = matrix(0, max(rows$subject), ncol(x)), slopes = matrix(0, ncol(rows$basis), ncol(x)),
    df = numeric(ncol(x))
  )
  has_gaps <- colSums(is.na(x)) > 0
  for (columns in c(list(which(!has_gaps))[!all(has_gaps)], which(has_gaps))) {
    is_seen <- !is.na(x[, columns[1L]])
    y <- x[, columns, drop = FALSE]
    y[!is_seen, ] <- 0
    part <- least_squares(y, rows, weights * is_seen)
    refuse_columns(
      names, seq_len(ncol(x)) %in% columns & anyNA(part$slopes), "data",
      "has columns on whose observed rows the covariates are collinear",
      "Merge the levels of a factor in which such a column has no value, or remove a covariate."
    )
    fit$means[, columns] <- part$means
    fit$slopes[, columns] <- part$slopes
    fit$df[columns] <- sum(is_seen) - length(unique(rows$subject[is_seen])) - ncol(rows$basis)
  }
  fit$residuals <- x - fitted_rows(rows, fit$means, fit$slopes)
  fit
}

# A subject with no weight gets a mean of zero. Collinear covariates get slopes of NA.
least_squares <- function(y, rows, weights) {
  totals <- sum_by(weights, rows$subject, max(rows$subject))
  subject_means <- function(x) {
    means <- matrix(0, length(totals), ncol(x))
    means[unique(rows$subject), ] <- rowsum(weights * x, rows$subject, reorder = FALSE)
    means / replace(totals, totals == 0, 1)
  }
  means <- subject_means(y)
  if (ncol(rows$basis) == 0L) {
    return(list(means = means, slopes = matrix(0, 0L, ncol(y))))
  }
  basis_means <- subject_means(rows$basis)
  within <- function(x, means) sqrt(weights) * (x - means[rows$subject, , drop = FALSE])
  x <- within(rows$basis, basis_means)
  # qr() would take a column of rounding errors for a covariate.
  x[, colSums(x^2) < 1e-14 * sum(weights)] <- 0
  slopes <- qr.coef(qr(x), within(y, means))
  list(means = means - basis_means %*% slopes, slopes = slopes)
}

check_residuals <- function(fit, squares, names) {
  refuse_columns(
    names, fit$df < 1, "data", "has too few values for its subjects, covariates and lags in",
    paste(
      "Use fewer covariates or lags, or remove those columns. With lags, subjects need three rows",
      "without a gap; if `time` is uneven, number its steps 1, 2, 3 and so on."
    )
  )
  refuse_columns(
    names, residual_spreads(fit)^2 * fit$df <= 1e-20 * squares, "data",
    "has columns that the subjects, the covariates or the past determine",
    "Remove them. Or if a covariate is text, which counts as a factor, convert it to numbers."
  )
}

# Rounds of the EM algorithm for the rows' weights. They need only bring the scales within a few
# percent.
weighting_rounds <- 5L

# Alternates fit(weights) with weigh() of its standardised residuals. With NULL `weigh`, it fits
# once.
reweighted <- function(fit, weights, weigh) {
  result <- fit(weights)
  for (round in seq_len(if (is.null(weigh) || any(result$df < 1)) 0L else weighting_rounds)) {
    result$weights <- weights
    spreads <- pmax(residual_spreads(result), 1e-300)
    weights <- weigh(result$residuals / rep(spreads, each = length(weights)), weights)
    result <- fit(weights)
  }
  result$weights <- weights
  result
}

# A regression on all the others needs this many rows for each slope.
rows_per_slope <- 3

# The first fit, with some `rows` of these residuals, which are of the table's rows `at`.
with_residuals <- function(sample, fit, at, rows = TRUE) {
  own <- list(fit$residuals[rows, , drop = FALSE], fit$weights[rows], fit$df, at)
  replace(sample, c("residuals", "weights", "df", "at"), own)
}
