# Simulated series.

series_simulator <- function(spec, fit, rows) {
  if (!has_own_slopes(spec)) {
    return(function(inner, n, draw, ...) {
      simulated_series(rows$series, arrow_matrix(draw, spec), inner)
    })
  }
  slopes <- subject_slopes(fit, arrows_on_data_scale(fit$draws, spec))
  function(inner, n, draw, ...) {
    x <- matrix(0, n, length(spec$variables))
    series <- rows$series
    for (at in split(seq_len(n), rows$subject[series$rows])) {
      s <- rows$subject[series$rows[at[1L]]]
      arrows <- stats::rnorm(nrow(slopes$means), slopes$means[, s], slopes$sds[, s])
      own <- list(rows = seq_along(at), depth = series$depth[at])
      x[series$rows[at], ] <- simulated_series(own, matrix(arrows, ncol = ncol(x)), inner)
    }
    x
  }
}

# A simulated series is run in before its first row, until only `forgotten_share` of its start is
# left, or for `max_settling_steps`. One that is not stationary begins at its mean.
forgotten_share <- 0.01
max_settling_steps <- 1000

# Deviations for the rows of a series. innovations(n) gives n new rows.
simulated_series <- function(series, arrows, innovations) {
  size <- ncol(arrows)
  companion <- cbind(arrows, diag(1, nrow(arrows), nrow(arrows) - size))
  radius <- max(Mod(eigen(companion, only.values = TRUE)$values))
  # Arrows without a cycle have a radius of zero, and still carry a shock along a path.
  settling <- nrow(arrows) + ceiling(log(forgotten_share) / log(radius))
  settling <- if (radius < 1) min(settling, max_settling_steps) else 0
  run <- cumsum(series$depth == 0L)
  state <- matrix(0, max(run), nrow(arrows))
  advanced <- function(state) {
    moved <- state %*% companion
    moved[, seq_len(size)] <- moved[, seq_len(size)] + innovations(nrow(state))
    moved
  }
  for (step in seq_len(settling)) state <- advanced(state)
  x <- matrix(0, length(run), size)
  for (at in split(seq_along(run), series$depth)) {
    state[run[at], ] <- advanced(state[run[at], , drop = FALSE])
    x[series$rows[at], ] <- state[run[at], seq_len(size)]
  }
  x
}
