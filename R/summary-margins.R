# Covariances in the units of columns whose margins the model has changed.

# The covariances of scores and latent values are not those of the columns, which their margins
# shrink.
is_shrunk_by_margins <- function(type, spec) {
  type == "covariance" && any(is_scored(spec), keeps_units(spec))
}

# A column for each draw, with a row for each of all_entries() of the columns' covariance matrix.
shrunk_covariances <- function(draws, spec) {
  size <- length(spec$variables)
  ends <- all_entries(size)
  entries <- if (family_terms(spec$family)$matrix == "precision") {
    inverse_draws(draws, "covariance")
  } else {
    pairs <- matrix(0, choose(size, 2L), draw_count(draws))
    rbind(draws$diagonals, replace(pairs, cbind(draws$pairs, draw_of_edges(draws)), draws$values))
  }
  margins <- lapply(seq_len(size), function(j) {
    if (keeps_units(spec)[j]) margin_of(spec$parts$cells$frame[[j]]) else score_map_of(spec, j)
  })
  # How far they shrink is known only for normal rows about one mean.
  if (!any(has_row_means(spec), lags_of(spec) > 0L, has_heavy_tails(spec))) {
    shapes <- vapply(margins, hermite_shape, numeric(hermite_terms))
    r <- entries / sqrt(entries[ends[, 1L], ]) / sqrt(entries[ends[, 2L], ])
    factors <- 0
    for (k in rev(seq_len(hermite_terms))) {
      factors <- factors * r + shapes[k, ends[, 1L]] * shapes[k, ends[, 2L]]
    }
    entries[-seq_len(size), ] <- (entries * factors)[-seq_len(size), ]
  }
  spreads <- sqrt(margin_errors(margins, draws, spec))
  entries * spreads[ends[, 1L], , drop = FALSE] * spreads[ends[, 2L], , drop = FALSE]
}

# The model takes the margins as known. A sample variance has the relative variance (kurtosis - 1) /
# n, of which the draws of scores hold 2 / n, and those of latent values none. These factors, for
# each variable and draw, add the rest. Their noise comes from the last digits of each draw, so that
# it is the same in every summary.
margin_errors <- function(margins, draws, spec) {
  kurtoses <- vapply(margins, function(own) if (is.null(own)) 3 else margin_kurtosis(own), 0)
  if (has_heavy_tails(spec)) kurtoses[] <- 3
  errors <- sqrt(pmax(kurtoses - ifelse(keeps_units(spec), 1, 3), 0) / spec$df)
  uniforms <- outer(sqrt(1 + seq_along(margins) * pi), 1e6 * draws$log_det) %% 1
  exp(errors * stats::qnorm(pmin(pmax(uniforms, 1e-4), 1 - 1e-4)) - errors^2 / 2)
}
