# Rows that depend on their neighbours.
#
# The variance of a correlation between two series grows by 1 + 2 sum(rho_1(lag) rho_2(lag)), by
# Bartlett's formula. So it takes two autocorrelated series to do harm. Sorting independent rows by
# a score makes every column autocorrelated, but only through that one score. The check therefore
# looks for the second most autocorrelated combination of the columns.

# With variances too small by this factor, false edges are about five times as common.
harmful_inflation <- 1.4
# A column is a suspect at this level, over the square root of the number of columns.
suspect_chance <- 0.01
# The second combination must pass the reach of luck by this many standard errors, or the mean of
# all but the first by this many. That is a lot, since many small tables list like rows together,
# such as neighbouring districts, to little harm.
serial_margins <- c(second = 5, mean = 7)
# Long tables are judged by this many evenly spaced stretches of this many rows.
serial_stretches <- c(count = 20L, rows = 200L)
# More columns would add more noise to the search for combinations than they could reveal.
max_serial_columns <- 8L

# Its size is the factor by which a correlation's variance grows.
find_dependent_rows <- function(data) {
  x <- serial_sample(unlinked_rows(data))
  if (nrow(x) < 20L || ncol(x) < 2L) {
    return(NULL)
  }
  for (lag in unique(c(1L, strongest_lag(x)))) {
    found <- serial_dependence(x, lag)
    if (isTRUE(found$inflation > harmful_inflation)) {
      return(finding(
        "dependent_rows", found$suspects,
        size = found$inflation, lag = lag, own = found$own, n = data$n
      ))
    }
  }
}

# Residuals depend on one another through the means that were fitted. Each is therefore set against
# the mean of its subject's earlier rows, which makes independent rows uncorrelated again (Helmert's
# contrasts). There is no such cure for lags within subjects, or for very many covariates.
unlinked_rows <- function(data) {
  x <- data$centred
  if (covariate_count(data) > data$n / 4 || (has_subjects(data) && lags_of(data) > 0L)) {
    return(x[0L, , drop = FALSE])
  }
  if (!has_subjects(data)) {
    return(x)
  }
  subject <- data$parts$means$subject[data$at]
  earlier <- seq_len(data$n) - match(subject, subject)
  # A subject's residuals sum to about zero, so the running sums keep their digits.
  sums <- apply(x, 2L, cumsum) - x
  means <- (sums - sums[seq_len(data$n) - earlier, , drop = FALSE]) / earlier
  ((x - means) * sqrt(earlier / (earlier + 1)))[earlier > 0L, , drop = FALSE]
}

# The lag at which a few of the columns are most autocorrelated: the length of a season, or of one
# wave of a study. Padding with zeros keeps the Fourier transform from wrapping round.
strongest_lag <- function(x) {
  x <- x[, unique(round(seq(1, ncol(x), length.out = max_serial_columns))), drop = FALSE]
  padding <- matrix(0, stats::nextn(2L * nrow(x)) - nrow(x), ncol(x))
  power <- Mod(stats::mvfft(rbind(x, padding)))^2 %*% (1 / pmax(colSums(x^2), 1e-300))
  which.max(Re(stats::fft(power, inverse = TRUE))[1L + seq_len(nrow(x) %/% 2L)])
}

# The `suspects` among the columns, their `own` autocorrelations, and the `inflation` of a variance.
serial_dependence <- function(x, lag) {
  n <- nrow(x)
  own <- colSums(x[-seq_len(lag), ] * x[seq_len(n - lag), ]) / colSums(x^2)
  suspects <- which(abs(own) * sqrt(n) > -stats::qnorm(suspect_chance / 2 / sqrt(ncol(x))))
  suspects <- suspects[order(-abs(own[suspects]))]
  keys <- suspects[sort_keys(x[, suspects, drop = FALSE])]
  suspects <- setdiff(suspects, keys)
  chosen <- utils::head(suspects, min(max_serial_columns, n %/% 10L))
  if (length(chosen) >= 2L) {
    inflation <- serial_inflation(qr.resid(qr(cbind(1, x[, keys])), x[, chosen]), lag)
    list(suspects = suspects, own = own[suspects], inflation = inflation)
  }
}

serial_sample <- function(x) {
  x[in_stretches(nrow(x), serial_stretches[["count"]], serial_stretches[["rows"]]), , drop = FALSE]
}

# The columns by which the rows were sorted into groups, each within the groups of those before.
sort_keys <- function(x) {
  steps <- x[-1L, , drop = FALSE] - x[-nrow(x), , drop = FALSE]
  keys <- integer()
  repeat {
    is_key <- xor(colSums(steps > 0) > 0, colSums(steps < 0) > 0) & colMeans(steps == 0) > 1 / 3
    if (!any(is_key) || nrow(steps) < nrow(x) / 4) {
      return(keys)
    }
    keys <- c(keys, which(is_key)[which.max(colSums(steps == 0)[is_key])])
    steps <- steps[steps[, keys[length(keys)]] == 0, , drop = FALSE]
  }
}

# For the two combinations that are most autocorrelated, with the same sign; 1 if all but one
# are within the reach of luck.
serial_inflation <- function(x, lag) {
  n <- nrow(x)
  decomposition <- qr(x)
  basis <- qr.Q(decomposition)[, seq_len(decomposition$rank), drop = FALSE]
  if (ncol(basis) < 2L) {
    return(1)
  }
  lagged <- crossprod(basis[-seq_len(lag), ], basis[seq_len(n - lag), ])
  spectrum <- eigen((lagged + t(lagged)) / 2, symmetric = TRUE)
  others <- ncol(basis) - 1L
  # By luck, the largest of the others reaches the edge of Wigner's semicircle.
  luck <- tanh((c(sqrt(2 * (others - 1)), 0) + serial_margins / c(1, sqrt(others))) / sqrt(n))
  beats_luck <- function(values) any(c(values[2L], mean(values[-1L])) > luck)
  pair <- if (beats_luck(spectrum$values)) {
    1:2
  } else if (beats_luck(-rev(spectrum$values))) {
    ncol(basis) - 0:1
  }
  if (is.null(pair)) {
    return(1)
  }
  lags <- lag * seq_len(min(max(n %/% 4L %/% lag, 2L), (n - 1L) %/% lag, 100L))
  correlations <- apply(basis %*% spectrum$vectors[, pair], 2L, function(series) {
    stats::acf(series, max(lags), plot = FALSE)$acf[1L + lags]
  })
  products <- apply(matrix(correlations, ncol = 2L), 1L, prod)
  1 + 2 * sum(products[cumsum(products <= 0) == 0L])
}
