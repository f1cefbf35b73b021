# Predicting from a posterior over skew-normal graphs. `draws` are from
# posterior_draws(). A row less xi is Gaussian, and is seen if its product with the slopes, plus a
# standard normal variable, is positive. That sum is the hidden variable.

golden_ratio <- (1 + sqrt(5)) / 2

predict_skewed <- function(draws, model, x, setting, vars, level) {
  precisions <- map_matrices(draws, identity)
  if (is.null(setting$coefficients)) {
    setting$inputs <- matrix(1, nrow(x), 1L)
    xi <- vector_draws(draws, "xi", model) - model$means
    setting$coefficients <- lapply(asplit(xi, 2L), rbind)
  }
  predict_rows <- function(count, unknown, given, rows) {
    parts <- lapply(seq_along(precisions), function(d) {
      skewed_regression(
        precisions[[d]], t(setting$coefficients[[d]]), draws$slopes[, d], unknown, count
      )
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
  predict_by_pattern(
    x, setting$locations, model, vars, level, predict_rows, prediction_errors(level)
  )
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
