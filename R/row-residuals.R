# A first fit of the design, by least squares. Where the rows give a fixed scatter matrix, it is
# that of these residuals. Elsewhere they set the prior's scale and the chains' start. The checks on
# the data see them in either case.

# Takes data from read_data(), whose values or normal scores are `x`, to the same for the residuals,
# in the order of the series. What the model needs of the rows themselves goes into `whole`.
with_design <- function(data, x, design) {
  check_lag_limit(data$size, lags_of(design))
  x <- unname(x)
  is_heavy <- has_heavy_tails(design)
  centres <- if (is_heavy) apply(x, 2L, stats::median, na.rm = TRUE) else data$means
  x <- x - rep(centres, each = nrow(x))
  fit <- reweighted(
    function(weights) fit_means(x, design, weights, data$names),
    if (is_heavy) first_weights(x)
  )
  check_residuals(fit, colSums(weighted(x, fit$weights)^2, na.rm = TRUE), data$names)
  design[c("means", "slopes")] <- fit[c("means", "slopes")]
  design$spreads <- residual_spreads(fit)
  rows <- design$series$rows
  if (lags_of(design) > 0L) {
    report_series(design)
    windows <- series_windows(design$series, lags_of(design))
    rows <- windows[, 1L]
    fit <- fit_lags(fit, design, windows, data$names)
    # A ranked variable's innovations have variance 1.
    design$spreads <- design$spreads / ifelse(is_ranked(data), residual_spreads(fit), 1)
  } else {
    fit$residuals <- fit$residuals[rows, , drop = FALSE]
    fit$weights <- fit$weights[rows]
  }
  if (is_heavy && is.character(data$row_names)) design$row_names <- data$row_names
  whole <- list(n = data$n, latent = data$latent)
  if (is.null(data$latent)) {
    whole$centred <- x
  } else {
    whole$latent[c("values", "centres")] <- list(x, centres)
  }
  data[c("whole", "design", "means")] <- list(whole, design, centres)
  as_residual_data(data, fit, rows)
}

weighted <- function(x, weights) if (is.null(weights)) x else sqrt(weights) * x

residual_spreads <- function(fit) {
  sqrt(colSums(weighted(fit$residuals, fit$weights)^2, na.rm = TRUE) / fit$df)
}

as_residual_data <- function(data, fit, rows) {
  residuals <- weighted(fit$residuals, fit$weights)
  data$n <- length(rows)
  # As without a design, these are the degrees of freedom of complete rows.
  data$df <- min(fit$df + colSums(is.na(residuals)))
  data$squares <- residual_spreads(fit)^2 * data$df
  data$centred <- replace(residuals, is.na(residuals), 0)
  data$residual_profile <- core_profile_columns(residuals)
  data$values <- data$values[rows, , drop = FALSE]
  data$places <- data$places[rows]
  data$series_subject <- data$design$subject[rows]
  if (!is.null(data$latent)) {
    data$latent$values <- residuals
    data$latent$frame <- data$latent$frame[rows, , drop = FALSE]
  }
  data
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
      matrix(0, 0L, ncol(x), dimnames = list(NULL, names)),
      seq_len(ncol(x)) %in% columns & anyNA(part$slopes), "data",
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
  columns <- matrix(0, 0L, length(squares), dimnames = list(NULL, names))
  refuse_columns(
    columns, fit$df < 1, "data", "has too few values for its subjects, covariates and lags in",
    "Use fewer covariates or lags, or remove those columns. With lags, subjects need three rows."
  )
  refuse_columns(
    columns, residual_spreads(fit)^2 * fit$df <= 1e-20 * squares, "data",
    "has columns that the subjects, the covariates or the past determine",
    "Remove them. Or if a covariate is text, which counts as a factor, convert it to numbers."
  )
}

# Each variable is regressed on the whole past if there are this many rows for each slope, and
# otherwise on its own. A missing value in the past stands at its mean.
rows_per_slope <- 3

fit_lags <- function(fit, design, windows, names) {
  size <- ncol(fit$residuals)
  present <- fit$residuals[windows[, 1L], , drop = FALSE]
  past <- past_rows(replace(fit$residuals, is.na(fit$residuals), 0), windows)
  subject <- design$subject[windows[, 1L]]
  room <- min(colSums(!is.na(present))) - length(design$counts) - covariate_count(design)
  regress <- function(columns, predictors, weights) {
    x <- past[, predictors, drop = FALSE]
    x <- x / rep(pmax(sqrt(colMeans(weighted(x, weights)^2)), 1e-300), each = nrow(x))
    y <- present[, columns, drop = FALSE]
    # Collinear predictors from the past are dropped, rather than refused.
    is_seen <- stats::complete.cases(y)
    x <- x[, independent_columns(x[is_seen, , drop = FALSE], subject[is_seen]), drop = FALSE]
    fit_means(y, list(subject = subject, basis = x), weights, names[columns])
  }
  regress_all <- function(weights) {
    is_whole <- room >= rows_per_slope * ncol(past)
    sets <- if (is_whole && !anyNA(present)) list(seq_len(size)) else seq_len(size)
    parts <- lapply(sets, function(columns) {
      regress(columns, if (is_whole) TRUE else seq(columns, ncol(past), by = size), weights)
    })
    list(
      residuals = do.call(cbind, lapply(parts, `[[`, "residuals")),
      df = unlist(lapply(parts, `[[`, "df")) - covariate_count(design)
    )
  }
  least_weights <- if (!is.null(fit$weights)) {
    do.call(pmin, as.data.frame(matrix(fit$weights[windows], nrow(windows))))
  }
  result <- reweighted(regress_all, least_weights)
  check_residuals(result, colSums(weighted(present, result$weights)^2, na.rm = TRUE), names)
  result
}

# The variables at lag 1, then at lag 2, and so on.
past_rows <- function(x, windows) {
  do.call(cbind, lapply(seq_len(ncol(windows) - 1L), function(lag) {
    x[windows[, lag + 1L], , drop = FALSE]
  }))
}

independent_columns <- function(x, subject) {
  subject <- match(subject, unique(subject))
  x <- x - (rowsum(x, subject) / tabulate(subject))[subject, , drop = FALSE]
  x[, colMeans(x^2) < 1e-10] <- 0
  decomposition <- qr(x, tol = 1e-5)
  decomposition$pivot[seq_len(decomposition$rank)]
}

# Rounds of the EM algorithm for Student's t. They need only bring the scales within a few percent.
weighting_rounds <- 5L
# The range of nu under the prior of src/rows/tails.cpp, and about how much log likelihood heavy
# tails must gain to outweigh that prior.
nu_range <- c(1, 1e4)
heavy_tails_cost <- 4

# Alternates fit(weights) with new t weights for its residuals. With NULL `weights`, it fits once.
reweighted <- function(fit, weights) {
  result <- fit(weights)
  for (round in seq_len(if (is.null(weights) || any(result$df < 1)) 0L else weighting_rounds)) {
    result$weights <- weights
    spreads <- pmax(residual_spreads(result), 1e-300)
    weights <- t_weights(result$residuals / rep(spreads, each = length(weights)), weights)
    result <- fit(weights)
  }
  result$weights <- weights
  result
}

# The t weights of rows less their medians, before anything is known of their correlations.
first_weights <- function(x) {
  spreads <- apply(abs(x), 2L, function(values) stats::median(values[values > 0], na.rm = TRUE))
  t_weights(x / rep(spreads, each = nrow(x)))
}

# The t weights of standardised rows. Their correlations are used if they come with `weights`, and
# are few enough to be known. The new weights have a mean of 1, which speeds the algorithm (Kent et
# al. 1994).
t_weights <- function(z, weights = NULL) {
  sizes <- pmax(rowSums(!is.na(z)), 1)
  z[is.na(z)] <- 0
  pulls <- z
  if (!is.null(weights) && ncol(z) <= min(nrow(z) / rows_per_slope, max_joint_size)) {
    pulls <- z %*% ridged_inverse(core_crossprod(weighted(z, weights)) / nrow(z))
  }
  distances <- rowSums(pulls * z) + 1e-12
  given <- function(nu) {
    distances * stats::qf(0.5, ncol(z), nu) / stats::median(distances / sizes)
  }
  log_likelihood <- function(log_nu) {
    scaled <- given(exp(log_nu))
    sum(stats::df(scaled / sizes, sizes, exp(log_nu), log = TRUE) + log(scaled))
  }
  best <- stats::optimize(log_likelihood, log(nu_range), maximum = TRUE, tol = 0.05)
  is_heavy <- best$objective > log_likelihood(log(nu_range[2L])) + heavy_tails_cost
  nu <- if (is_heavy) exp(best$maximum) else nu_range[2L]
  weights <- (nu + sizes) / (nu + given(nu))
  weights / mean(weights)
}
