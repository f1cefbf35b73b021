# Rows that depend on their neighbours.
#
# The variance of a correlation between two series grows by the sum of rho_1(lag) rho_2(lag) over
# all lags, by Bartlett's formula. So it takes two autocorrelated series to do harm. Sorting
# independent rows by a score makes every column autocorrelated, but only through that one score.
# The *slowest* combination of the columns is therefore set aside, both to decide whether the rows
# are dependent and to say by how much.

# Of the other combinations, the `second` must pass the reach of luck by so many standard errors, or
# their `mean` by so many. At a lag that was searched for, it takes `searched` more.
serial_margins <- c(second = 3, mean = 3.3, searched = 2)
# Long tables are judged by this many evenly spaced stretches of this many rows.
serial_stretches <- c(count = 20L, rows = 200L)
# More combinations would add more noise to the search than they could reveal.
max_serial_columns <- 40L
least_serial_rows <- 15L

# Its size is the factor by which a correlation's variance grows. Where only the slowest combination
# is autocorrelated, the finding is a `trend`. `is_partial` says whether edges are partial
# correlations.
find_dependent_rows <- function(data, is_partial = TRUE, margins = serial_margins) {
  x <- unlinked_rows(data)
  if (nrow(x) < least_serial_rows || ncol(x) < 2L) {
    return(NULL)
  }
  sample <- serial_sample(x)
  keys <- union(sort_keys(sample), block_keys(sample))
  if (length(keys) > 0L) {
    x <- qr.resid(qr(cbind(1, x[, keys])), x)
    x[, keys] <- 0
    sample <- serial_sample(x)
  }
  basis <- leading_components(sample)
  if (ncol(basis) < 2L) {
    return(NULL)
  }
  lags <- unique(c(1L, strongest_lag(basis)))
  spectra <- lapply(lags, lagged_spectrum, basis)
  is_dependent <- mapply(function(values, lag) {
    beats_luck(values, nrow(basis), margins + (lag > 1L) * margins[["searched"]], data)
  }, spectra, lags)
  lag <- c(lags[is_dependent], 1L)[1L]
  own <- colSums(sample[-seq_len(lag), ] * sample[seq_len(nrow(sample) - lag), ]) /
    colSums(sample^2)
  columns <- utils::head(order(-abs(own), na.last = NA), 4L)
  if (any(is_dependent)) {
    size <- serial_effect(x, is_partial, abs(stats::median(spectra[[1L]])) > widespread_dependence)
    size <- 1 + (size - 1) * clustering_factor(basis)
    finding("dependent_rows", columns, size = size)
  } else if (spectra[[1L]][1L] > max(luck_reach(ncol(basis), nrow(basis), 5), 0.5)) {
    finding("trend", columns[own[columns] > own[columns[1L]] / 2], size = spectra[[1L]][1L])
  }
}

subjects_in_order <- function(data) if (has_subjects(data)) data$parts$means$subject[data$at]

# Residuals depend on one another through the means that were fitted. Each is therefore set against
# the mean of its subject's earlier rows, which makes independent rows uncorrelated again (Helmert's
# contrasts). A subject's first row becomes NA.
contrasts_within <- function(x, subject) {
  if (is.null(subject)) {
    return(x)
  }
  first <- match(subject, subject)
  earlier <- seq_along(subject) - first
  # A subject's residuals sum to about zero, so the running sums keep their digits.
  sums <- apply(x, 2L, cumsum) - x
  (x - (sums - sums[first, , drop = FALSE]) / earlier) * sqrt(earlier / (earlier + 1))
}

# There is no such cure for lags within subjects, or for very many covariates.
unlinked_rows <- function(data) {
  if (covariate_count(data) > data$n / 4 || (has_subjects(data) && lags_of(data) > 0L)) {
    return(data$centred[0L, , drop = FALSE])
  }
  x <- contrasts_within(data$centred, subjects_in_order(data))
  if (has_subjects(data)) x[!is.na(x[, 1L]), , drop = FALSE] else x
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

# A column that lays the table out in blocks turns back at most this often.
max_key_turns <- 3L

# Columns that say how the table was put together, such as a batch or a row's number. Of those that
# change in most rows only one can be such a key, since several are series with a drift.
block_keys <- function(x) {
  steps <- x[-1L, , drop = FALSE] - x[-nrow(x), , drop = FALSE]
  turns <- pmin(colSums(steps > 0), colSums(steps < 0))
  is_key <- turns <= min(max_key_turns, nrow(x) %/% 30L)
  is_blocked <- colMeans(steps == 0) > 2 / 3
  c(which(is_key & is_blocked), if (sum(is_key & !is_blocked) == 1L) which(is_key & !is_blocked))
}

standardised <- function(x) {
  squares <- colSums(x^2)
  x[, squares > 0, drop = FALSE] / rep(sqrt(squares[squares > 0]), each = nrow(x))
}

spaced_columns <- function(x, most) {
  if (ncol(x) > most) x[, spaced(ncol(x), most), drop = FALSE] else x
}

# An orthonormal basis of the first principal components, with at least four rows for each.
leading_components <- function(x) {
  x <- standardised(spaced_columns(x, max_joint_size))
  if (ncol(x) < 2L) {
    return(x)
  }
  spectrum <- eigen(core_crossprod(x), symmetric = TRUE)
  kept <- seq_len(min(sum(spectrum$values > 1e-8), nrow(x) %/% 4L, max_serial_columns))
  x %*% (spectrum$vectors[, kept, drop = FALSE] / rep(sqrt(spectrum$values[kept]), each = ncol(x)))
}

# The power of each column at each frequency, with a mean of 1. Zeros pad the columns to `length`.
periodograms <- function(x, length = nrow(x)) {
  x <- standardised(x)
  Mod(stats::mvfft(rbind(x, matrix(0, stats::nextn(length) - nrow(x), ncol(x)))))^2
}

# The lag at which the first columns are most autocorrelated: the length of a season, or of one wave
# of a study. The padding keeps the Fourier transform from wrapping round.
strongest_lag <- function(x) {
  power <- rowSums(periodograms(x[, seq_len(min(ncol(x), 8L)), drop = FALSE], 2L * nrow(x)))
  which.max(Re(stats::fft(power, inverse = TRUE))[1L + seq_len(nrow(x) %/% 2L)])
}

lagged_products <- function(lag, basis) {
  products <- crossprod(basis[-seq_len(lag), ], basis[seq_len(nrow(basis) - lag), ])
  (products + t(products)) / 2
}

# The autocorrelations of the combinations that have the most and the least, in falling order.
lagged_spectrum <- function(lag, basis) {
  eigen(lagged_products(lag, basis), symmetric = TRUE, only.values = TRUE)$values
}

# By luck, the largest of so many reaches the edge of Wigner's semicircle.
luck_reach <- function(count, n, margin) tanh((sqrt(2 * (count - 1)) + margin) / sqrt(n))

# Whether the autocorrelations but for the first are beyond luck, or those but for the last. Each
# fitted covariate can lower them by about 1 / n.
beats_luck <- function(values, n, margins, data) {
  others <- length(values) - 1L
  # Without the first, the mean of the others is lower.
  shift <- sqrt(2 * max(others - 0.5, 0) / n) / others / 2
  limits <- c(
    luck_reach(others, n, margins[["second"]]), tanh(margins[["mean"]] / sqrt(others * n)) - shift
  )
  is_beyond <- function(x) any(c(x[2L], mean(x[-1L])) > limits)
  is_beyond(values) || is_beyond(-rev(values) - (covariate_count(data) + 2) / n)
}

# One number for the design effects of all pairs. Their mean would be too small for the worst ones,
# which give the false edges.
leaning_mean <- function(effects) sum(effects^3) / sum(effects^2)

# Bartlett's sum for each pair is the mean product of their spectra. The periodograms of correlated
# columns share some noise too.
bartlett_effect <- function(x) {
  x <- standardised(x)
  if (ncol(x) < 2L) {
    return(1)
  }
  power <- periodograms(x)
  effects <- core_crossprod(power) / nrow(power) / (1 + core_crossprod(x)^2)
  max(leaning_mean(effects[upper.tri(effects)]), 1)
}

# Each column's residuals given the others, where the rows are enough for that.
partial_residuals <- function(x) {
  x <- standardised(x)
  if (nrow(x) < 2L * ncol(x)) x else x %*% ridged_inverse(core_crossprod(x))
}

without_slowest <- function(x) {
  basis <- leading_components(x)
  slowest <- basis %*% eigen(lagged_products(1L, basis), symmetric = TRUE)$vectors[, 1L]
  x - slowest %*% crossprod(slowest, x)
}

max_estimating_columns <- 100L
# Setting the slowest combination aside takes up to this factor from the excess of a true series.
slowest_allowance <- 1.6

# Dependence is widespread if half of the combinations have this autocorrelation. A few batches give
# less.
widespread_dependence <- 0.25

# An edge's evidence comes from residuals. But those lose their autocorrelation where it is
# widespread and the effective rows are few for each variable. The columns themselves are then the
# better guide, and sorting is not the cause.
serial_effect <- function(x, is_partial, is_widespread) {
  size <- ncol(x)
  x <- spaced_columns(x, min(max_estimating_columns, max(1e7 %/% nrow(x), 4L)))
  whole <- bartlett_effect(x)
  rest <- if (ncol(x) > 2L) bartlett_effect(without_slowest(x)) else whole
  effect <- max(min(whole, 1 + slowest_allowance * (rest - 1)), rest)
  crowding <- min(size * effect / nrow(x), 0.5)
  partial <- if (is_partial) bartlett_effect(partial_residuals(x)) else effect
  has_drift <- is_shared_drift(x)
  if (is_widespread && (crowding == 0.5 || has_drift)) {
    # What correlated periodograms share is then the drift, and no noise.
    r <- core_crossprod(standardised(x))
    max(partial, effect, whole * (1 + has_drift * mean(r[upper.tri(r)]^2)))
  } else {
    max(partial, min(effect, 1 + (1 + 6 * crowding) * (partial - 1)))
  }
}

is_shared_drift <- function(x) {
  steps <- colMeans((x[-1L, , drop = FALSE] - x[-nrow(x), , drop = FALSE])^2)
  mean(is_wandering(steps, colMeans(x^2), nrow(x))) > 0.5
}

# Bartlett's formula takes all rows at one distance to be equally alike. Where people follow one
# another, two rows are either of one person or unrelated, and that adds up to half as much again.
max_clustering_factor <- 1.5
max_clustering_lag <- 50L

# The autocovariances of the pairs' products, over what the formula makes of the columns' own. Both
# are summed over the pairs of the `basis` without its slowest combination, and over the lags.
clustering_factor <- function(basis) {
  n <- nrow(basis)
  z <- sqrt(n) * basis %*% eigen(lagged_products(1L, basis), symmetric = TRUE)$vectors[, -1L]
  over_pairs <- function(x) mean(rowSums(x)^2 - rowSums(x^2))
  sums <- c(0, 0)
  for (lag in seq_len(min(n %/% 10L, max_clustering_lag))) {
    products <- z[-seq_len(lag), , drop = FALSE] * z[seq_len(n - lag), , drop = FALSE]
    if (mean(products) < 0.03) break
    sums <- sums + c(over_pairs(products), over_pairs(rbind(colMeans(products))))
  }
  if (sums[2L] > 0) min(max(sums[1L] / sums[2L], 1), max_clustering_factor) else 1
}
