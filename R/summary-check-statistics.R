# The statistics of check_fit(). None depends on the units or on the means.

# A function of some innovations for these `rows`, from residual_rows(). It fits their means, and
# gives the statistics of each kind, with NA for those that are not checked.
check_statistics <- function(rows, is_ranked, lags) {
  count <- nrow(rows$x)
  residuals <- residual_maker(rows)
  df <- attr(residuals, "df")
  if (df < least_checked_rows) {
    abort(
      "data", "check_fit() needs at least ", least_checked_rows, " rows beyond those that the ",
      "means take up, and the fit has ", df, "."
    )
  }
  weights <- l_moment_weights(count)
  neighbours <- lapply(seq_len(lags + 1L), function(lag) {
    earlier <- match(rows$times - lag, rows$times)
    cbind(which(!is.na(earlier)), earlier[!is.na(earlier)])
  })
  function(x) {
    z <- residuals(x)
    l_moments <- crossprod(matrix(z[order(col(z), z, method = "radix")], count), weights)
    l_moments[is_ranked, ] <- NA
    # With few rows the inverse is mostly noise, and a ridge takes its place.
    ridge <- if (df >= 2 * ncol(z)) 1e-8 else 1
    inverse <- chol2inv(chol(core_crossprod(z) / count + diag(ridge, ncol(z))))
    pulls <- z %*% inverse
    list(
      tails = c(l_moments[, 3L] / l_moments[, 1L], log_mardia(rowSums(pulls * z), ncol(z))),
      skewness = l_moments[, 2L] / l_moments[, 1L], curvature = curvature_scores(z, pulls, inverse),
      "serial dependence" = matrix(unlist(lapply(neighbours, autocorrelations, z)), ncol(z)),
      cycle = strongest_cycles(z, rows$ticks)
    )
  }
}

# A function that takes the subjects' means and the covariates out of some innovations for these
# `rows`, and standardises what is left. That has `df` degrees of freedom.
residual_maker <- function(rows) {
  sizes <- tabulate(rows$subject)
  within <- function(x) x - (rowsum(x, rows$subject) / sizes)[rows$subject, , drop = FALSE]
  covariates <- qr(within(rows$basis))
  basis <- qr.Q(covariates)[, seq_len(covariates$rank), drop = FALSE]
  residuals <- function(x) {
    z <- within(x)
    if (ncol(basis) > 0L) z <- z - basis %*% crossprod(basis, z)
    z / rep(sqrt(colMeans(z^2)), each = nrow(z))
  }
  structure(residuals, df = length(rows$subject) - length(sizes) - covariates$rank)
}

# The second, third and fourth L-moments are these combinations of the sorted values: Legendre's
# polynomials at their ranks.
l_moment_weights <- function(count) {
  u <- (2 * seq_len(count) - 1) / count - 1
  cbind(u, (3 * u^2 - 1) / 2, (5 * u^3 - 3 * u) / 2) / count
}

log_mardia <- function(distances, size) {
  log(mean(distances^2) / mean(distances)^2 * size / (size + 2))
}

# Entry (j, k) is the score for the square of variable k in the regression of variable j on the
# others, over a standard error that holds under heavy tails too. Column j of `pulls` is a multiple
# of that regression's residuals.
curvature_scores <- function(z, pulls, inverse) {
  squares <- z^2 - 1
  products <- crossprod(pulls, squares) / nrow(z)
  # What the linear terms explain of the squares is left out of the errors.
  errors <- sqrt(crossprod(pulls^2, (squares - z %*% products)^2))
  replace(nrow(z) * products / errors, diag(ncol(z)) == 1 | !(errors > 0), NA)
}

autocorrelations <- function(pairs, z) {
  if (nrow(pairs) < least_checked_rows) {
    return(rep(NA_real_, ncol(z)))
  }
  colMeans(z[pairs[, 1L], , drop = FALSE] * z[pairs[, 2L], , drop = FALSE])
}

# Cycles are sought where the times span at least and at most so many ticks.
cycle_spans <- c(12, 10000)

# The largest share of each column's variance that a sine wave explains, if that repeats at least
# twice; with their `periods`.
strongest_cycles <- function(z, ticks) {
  span <- if (!is.null(ticks)) diff(range(ticks)) + 1
  if (!isTRUE(span >= cycle_spans[1L] && span <= cycle_spans[2L])) {
    return(rep(NA_real_, ncol(z)))
  }
  sums <- matrix(0, stats::nextn(2 * span), ncol(z))
  sums[unique(ticks) - min(ticks) + 1, ] <- rowsum(z, ticks, reorder = FALSE)
  waves <- seq(ceiling(2 * nrow(sums) / span), nrow(sums) %/% 2L)
  shares <- 2 * Mod(stats::mvfft(sums)[1L + waves, , drop = FALSE])^2 / nrow(z)^2
  best <- max.col(t(shares), "first")
  structure(shares[cbind(best, seq_along(best))], periods = nrow(sums) / waves[best])
}
