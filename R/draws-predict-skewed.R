# Predicting skew-normal rows, whose `slopes` R/part-skew.R describes.

golden_ratio <- (1 + sqrt(5)) / 2

predict_skewed <- function(setting, precisions, slopes) {
  level <- setting$level
  predict_rows <- function(count, unknown, given, rows) {
    parts <- lapply(seq_along(precisions), function(d) {
      skewed_regression(precisions[[d]], t(setting$coefficients[[d]]), slopes[, d], unknown, count)
    })
    gathered <- function(field, k) do.call(cbind, lapply(parts, function(part) part[[field]][k, ]))
    design <- cbind(setting$inputs[rows, , drop = FALSE], given)
    hidden <- positive_normals(design %*% gathered("lines", count + 1L), !is.null(level))
    lapply(seq_len(count), function(k) {
      moments <- gathered("moments", k)
      centres <- design %*% gathered("lines", k)
      given_hidden <- function(z) centres + z * rep(moments[2L, ], each = nrow(design))
      means <- given_hidden(hidden$mean)
      mixed <- if (!is.null(level)) given_hidden(hidden$value)
      with_errors(function(index) {
        estimate <- rowMeans(means[, index, drop = FALSE])
        summarise_normals(estimate, mixed[, index, drop = FALSE], moments[1L, index], level)
      }, ncol(means))
    })
  }
  predict_by_pattern(setting, predict_rows, is_sampled = TRUE)
}

# For one draw, before the hidden variable is held positive. `xi` has a column for each input.
# `lines` has the slopes, on those and on the given variables, of the first `count` unknown ones and
# then of the hidden one in standard units. `moments` has the variance of each of the first given
# the hidden one, and its slope on that.
skewed_regression <- function(precision, xi, slopes, unknown, count) {
  covariance <- chol2inv(chol(precision[unknown, unknown]))
  on_given <- -covariance %*% precision[unknown, -unknown, drop = FALSE]
  shared <- drop(covariance %*% slopes[unknown])
  spread <- sqrt(1 + sum(shared * slopes[unknown]))
  first <- seq_len(count)
  on_given <- rbind(
    on_given[first, , drop = FALSE], (slopes[unknown] %*% on_given + slopes[-unknown]) / spread
  )
  list(
    lines = cbind(
      rbind(xi[unknown[first], , drop = FALSE], 0) - on_given %*% xi[-unknown, , drop = FALSE],
      on_given
    ),
    moments = cbind(diag(covariance) - (shared / spread)^2, shared / spread)[first, , drop = FALSE]
  )
}

# For standard normal variables that are held above -taus, with a column for each draw: each one's
# `mean`, and a `value` at a quantile that the draws spread evenly.
positive_normals <- function(taus, with_values) {
  list(
    mean = array(core_truncated_cumulants(c(taus))[, 1L], dim(taus)),
    value = if (with_values) {
      log_shares <- log((col(taus) * golden_ratio) %% 1)
      -stats::qnorm(log_shares + stats::pnorm(taus, log.p = TRUE), log.p = TRUE)
    }
  )
}
