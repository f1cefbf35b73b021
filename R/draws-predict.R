# Predicting some variables from the others.
#
# A *setting* says what to predict. It has the new rows `x`, with NA for what is not given; the sets
# of `targets`, each of which is predicted from the rest; and the `level`. In draw d, the rows'
# means are `locations + inputs %*% coefficients[[d]]`. Their remaining uncertainty multiplies a
# variance by `inflation`, and adds any `extra` for that cell. A location that cannot be known is
# NA.
#
# A prediction is a list of matrices, such as `estimate` and `sd`, with a column for each target.

# From an equal mixture of normal distributions, or of t distributions if the setting has `nu`.
predict_normal <- function(setting, precisions, is_sampled = TRUE) {
  level <- setting$level
  nu <- setting$nu
  predict_rows <- function(count, unknown, given, rows) {
    inputs <- setting$inputs[rows, , drop = FALSE]
    regressions <- lapply(seq_along(precisions), function(d) {
      regression_on(precisions[[d]], setting$coefficients[[d]], unknown, count)
    })
    scales <- if (!is.null(level)) row_scales(precisions, setting, rows, unknown, given, nu)
    lapply(seq_len(count), function(k) {
      draws <- do.call(cbind, lapply(regressions, function(regression) regression[k, ]))
      extra <- if (is.null(setting$extra)) 0 else setting$extra[rows, unknown[k]]
      summarise <- function(index) {
        summarise_mixture(
          cbind(given, inputs), draws[-1L, index, drop = FALSE],
          scales[, index, drop = FALSE] * rep(draws[1L, index], each = length(rows)) + extra, level,
          if (!is.null(nu)) nu[index] + ncol(given)
        )
      }
      if (is_sampled) with_errors(summarise, ncol(draws)) else summarise(1L)
    })
  }
  predict_by_pattern(setting, predict_rows, is_sampled)
}

# A row for each of the first `count` of the `unknown` variables: its variance, its slopes on the
# given ones, and those on the inputs that have these `coefficients`.
regression_on <- function(K, coefficients, unknown, count) {
  covariance <- chol2inv(chol(K[unknown, unknown]))[seq_len(count), , drop = FALSE]
  cbind(
    diag(covariance), -covariance %*% K[unknown, -unknown, drop = FALSE],
    if (!is.null(coefficients)) covariance %*% tcrossprod(K[unknown, , drop = FALSE], coefficients)
  )
}

# What multiplies a conditional variance, for each row and draw. Under heavy tails, a row whose
# given values are far out is likely to have far unknown ones too.
row_scales <- function(precisions, setting, rows, unknown, given, nu) {
  scales <- matrix(setting$inflation[rows], length(rows), length(precisions))
  for (d in seq_len(length(nu) * (ncol(given) > 0L))) {
    K <- precisions[[d]]
    shifts <- setting$inputs[rows, , drop = FALSE] %*% setting$coefficients[[d]]
    deviations <- given - shifts[, -unknown, drop = FALSE]
    pulls <- deviations %*% K[-unknown, , drop = FALSE]
    explained <- backsolve(
      chol(K[unknown, unknown]), t(pulls[, unknown, drop = FALSE]), transpose = TRUE
    )
    distances <- rowSums(pulls[, -unknown, drop = FALSE] * deviations) - colSums(explained^2)
    scales[, d] <- (nu[d] * scales[, d] + distances) / (nu[d] + ncol(given))
  }
  scales
}

prediction_fields <- function(level, is_sampled = TRUE) {
  errors <- c("mcse", if (!is.null(level)) c("mcse_lower", "mcse_upper"))
  c("estimate", if (!is.null(level)) c("sd", "lower", "upper"), if (is_sampled) errors)
}

# Calls predict_rows(count, unknown, given, rows) for each set of rows that lack the same variables.
# It is to summarise the first `count` of the `unknown` variables, given the others less their
# locations.
predict_by_pattern <- function(setting, predict_rows, is_sampled) {
  x <- setting$x
  locations <- structure(setting$locations, dimnames = list(NULL, colnames(x)))
  fields <- prediction_fields(setting$level, is_sampled)
  result <- lapply(stats::setNames(nm = fields), function(field) {
    locations * field %in% c("estimate", "lower", "upper")
  })
  patterns <- apply(is.na(x - locations), 1L, function(gaps) paste(which(gaps), collapse = " "))
  patterns[rowSums(!is.na(locations)) == 0] <- NA
  for (rows in split(seq_len(nrow(x)), patterns)) {
    centred <- unname(x[rows, , drop = FALSE] - locations[rows, , drop = FALSE])
    for (targets in setting$targets) {
      unknown <- union(targets, which(is.na(centred[1L, ])))
      summaries <- predict_rows(length(targets), unknown, centred[, -unknown, drop = FALSE], rows)
      for (field in fields) {
        shifts <- unlist(lapply(summaries, `[[`, field))
        result[[field]][rows, targets] <- result[[field]][rows, targets] + shifts
      }
    }
  }
  lapply(result, function(values) values[, unlist(setting$targets), drop = FALSE])
}
