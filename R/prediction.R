# Predicting some variables from the others.

# From an equal mixture of normal distributions. `model` holds the `variables`, whether they are
# named, and their `means`, if known. `inflation` allows for the error of those means.
predict_from <- function(precisions, model, newdata, vars, level, inflation, is_sampled = FALSE) {
  check_prediction_level(level)
  x <- read_newdata(newdata, model)
  warn_if_uncentred(x, model, precisions[[1L]])
  locations <- matrix(rep(model_means(model), each = nrow(x)), nrow(x), ncol(x))
  predict_rows <- function(count, unknown, given) {
    regressions <- lapply(precisions, function(K) {
      covariance <- chol2inv(chol(K[unknown, unknown]))[seq_len(count), , drop = FALSE]
      cbind(diag(covariance), -covariance %*% K[unknown, -unknown, drop = FALSE])
    })
    lapply(seq_len(count), function(k) {
      draws <- do.call(cbind, lapply(regressions, function(regression) regression[k, ]))
      summarise <- function(index) {
        slopes <- draws[-1L, index, drop = FALSE]
        summarise_mixture(given, slopes, inflation * draws[1L, index], level)
      }
      if (is_sampled) with_errors(summarise, ncol(draws)) else summarise(1L)
    })
  }
  errors <- if (is_sampled) prediction_errors(level)
  predict_by_pattern(x, locations, rownames(newdata), model, vars, level, predict_rows, errors)
}

prediction_errors <- function(level) c("mcse", if (!is.null(level)) c("mcse_lower", "mcse_upper"))

# Calls predict_rows(count, unknown, given) for each set of rows that lack the same variables. It is
# to summarise the first `count` of the `unknown` variables, given the others less their locations.
# `errors` names any Monte Carlo errors among its summaries.
predict_by_pattern <- function(x, locations, row_names, model, vars, level, predict_rows,
                               errors = NULL) {
  fields <- c("estimate", if (!is.null(level)) c("sd", "lower", "upper"), errors)
  result <- lapply(stats::setNames(nm = fields), function(field) {
    locations * !field %in% c("sd", errors)
  })
  groups <- prediction_groups(x, vars, model)
  patterns <- apply(is.na(x), 1L, function(gaps) paste(which(gaps), collapse = " "))
  for (rows in split(seq_len(nrow(x)), patterns)) {
    centred <- x[rows, , drop = FALSE] - locations[rows, , drop = FALSE]
    for (targets in groups) {
      unknown <- union(targets, which(is.na(centred[1L, ])))
      summaries <- predict_rows(length(targets), unknown, centred[, -unknown, drop = FALSE])
      for (field in fields) {
        shifts <- unlist(lapply(summaries, `[[`, field))
        result[[field]][rows, targets] <- result[[field]][rows, targets] + shifts
      }
    }
  }
  columns <- unlist(groups)
  result <- lapply(result, function(values) {
    structure(values[, columns, drop = FALSE], dimnames = list(row_names, model$variables[columns]))
  })
  if (is.null(level)) structure(result$estimate, mcse = result$mcse) else result
}

check_prediction_level <- function(level) {
  if (!is.null(level) && !(is_number(level) && level > 0 && level < 1)) {
    refuse(level, "level", "NULL, or one number between 0 and 1")
  }
}

# The sets of variables that are each predicted from the rest.
prediction_groups <- function(x, vars, model) {
  targets <- attr(x, "absent")
  if (!is.null(vars)) targets <- select_variables(vars, "vars", model$variables, ncol(x))
  if (length(targets) > 0L) list(targets) else as.list(seq_len(ncol(x)))
}

model_means <- function(model) {
  if (is.null(model$means)) numeric(length(model$variables)) else model$means
}

# A column for each of the model's variables, NA where `newdata` has no value.
read_newdata <- function(newdata, model, may_lack_all = FALSE) {
  if (missing(newdata)) abort("argument", "`newdata` is missing: give the values to condition on.")
  size <- length(model$variables)
  is_known <- colnames(newdata) %in% model$variables
  if (may_lack_all && !any(is_known)) {
    return(structure(matrix(NA_real_, NROW(newdata), size), absent = seq_len(size)))
  }
  if (any(is_known)) newdata <- as.data.frame(newdata)[is_known]
  given <- as_measurements(newdata, "newdata")
  refuse_columns(
    given, colSums(is.infinite(given)) > 0, "newdata", "has infinite values in", "Correct them."
  )
  if (any(is_known) || (model$is_named && length(is_known) > 0L)) {
    positions <- select_variables(colnames(given), "newdata", model$variables, size)
  } else {
    positions <- match_variables(NULL, ncol(given), "newdata", NULL, size, "the fit")
  }
  x <- matrix(NA_real_, nrow(given), size)
  x[, positions] <- given
  structure(x, absent = setdiff(seq_len(size), positions))
}

warn_if_uncentred <- function(x, model, K) {
  if (!is.null(model$means)) {
    return(invisible())
  }
  distances <- abs(colMeans(x, na.rm = TRUE)) / sqrt(diag(chol2inv(chol(K))))
  far <- which(distances > 1 + 3 / sqrt(nrow(x)))
  if (length(far) > 0L) {
    warn(
      "uncentred",
      "A fit from cov_data() takes the means to be zero, but `newdata` is far from zero ",
      "in ", list_of(model$variables[far]), ". Subtract the means first."
    )
  }
}

# For each row of `given`, the equal mixture over draws of normal regressions.
summarise_mixture <- function(given, slopes, variances, level) {
  summarise_normals(drop(given %*% rowMeans(slopes)), given %*% slopes, variances, level)
}

# The same from each row's `estimate`, and its `means` in the draws, which only intervals need.
summarise_normals <- function(estimate, means, variances, level) {
  if (is.null(level)) {
    return(list(estimate = estimate))
  }
  sds <- rep(sqrt(variances), each = nrow(means))
  sd <- sqrt(mean(variances) + rowMeans((means - estimate)^2))
  quantile <- function(probability) {
    x <- estimate + stats::qnorm(probability) * sd
    for (newton_step in seq_len(50L)) {
      z <- (x - means) / sds
      step <- (rowMeans(stats::pnorm(z)) - probability) / rowMeans(stats::dnorm(z) / sds)
      x <- x - pmax(pmin(step, sd / 2), -sd / 2)
      if (all(abs(step) < 1e-4 * sd)) break
    }
    x
  }
  list(
    estimate = estimate, sd = sd, lower = quantile((1 - level) / 2),
    upper = quantile((1 + level) / 2)
  )
}
