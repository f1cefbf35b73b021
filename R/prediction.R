# Predicting some variables from the others.

# From an equal mixture of normal distributions, or of t distributions with these `nu`. `model`
# holds the `variables`, whether they are named, and their `means`, if known. `x` is from
# read_newdata(), and `setting` from row_setting().
predict_from <- function(precisions, model, x, setting, vars, level, is_sampled = FALSE,
                         nu = NULL) {
  warn_if_uncentred(x, model, precisions[[1L]])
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
  errors <- if (is_sampled) prediction_errors(level)
  predict_by_pattern(x, setting$locations, model, vars, level, predict_rows, errors)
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

prediction_errors <- function(level) c("mcse", if (!is.null(level)) c("mcse_lower", "mcse_upper"))

prediction_fields <- function(level, errors) {
  c("estimate", if (!is.null(level)) c("sd", "lower", "upper"), errors)
}

# Calls predict_rows(count, unknown, given, rows) for each set of rows that lack the same variables.
# It is to summarise the first `count` of the `unknown` variables, given the others less their
# locations. `errors` names any Monte Carlo errors among its summaries. A location of NA gives NA.
predict_by_pattern <- function(x, locations, model, vars, level, predict_rows, errors = NULL) {
  fields <- prediction_fields(level, errors)
  result <- lapply(stats::setNames(nm = fields), function(field) {
    locations * !field %in% c("sd", errors)
  })
  groups <- prediction_groups(x, vars, model)
  columns <- unlist(groups)
  report_unplaced(is.na(locations[, columns, drop = FALSE]), model)
  patterns <- apply(is.na(x - locations), 1L, function(gaps) paste(which(gaps), collapse = " "))
  patterns[rowSums(!is.na(locations)) == 0] <- NA
  for (rows in split(seq_len(nrow(x)), patterns)) {
    centred <- x[rows, , drop = FALSE] - locations[rows, , drop = FALSE]
    for (targets in groups) {
      unknown <- union(targets, which(is.na(centred[1L, ])))
      summaries <- predict_rows(length(targets), unknown, centred[, -unknown, drop = FALSE], rows)
      for (field in fields) {
        shifts <- unlist(lapply(summaries, `[[`, field))
        result[[field]][rows, targets] <- result[[field]][rows, targets] + shifts
      }
    }
  }
  names <- list(attr(x, "row_names"), model$variables[columns])
  result <- lapply(result, function(values) {
    structure(values[, columns, drop = FALSE], dimnames = names)
  })
  if (is.null(level)) structure(result$estimate, mcse = result$mcse) else result
}

report_unplaced <- function(is_unknown, model) {
  count <- sum(rowSums(is_unknown) > 0)
  if (count == 0L) {
    return(invisible())
  }
  if (lags_of(model$design) == 0L) {
    warn(
      "undetermined", "In ", count_of(count, "row"), " of `newdata`, the subject had no value of ",
      "a predicted variable in the data. Those predictions are NA."
    )
  } else if (all(is_unknown)) {
    abort(
      "data", "No row of `newdata` has a complete past. Give all the variables, for the ",
      count_of(lags_of(model$design), "row"), " before each one to predict."
    )
  } else {
    inform("past", "`newdata`: no complete past, and so NA, for ", count_of(count, "row"), ".")
  }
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
read_newdata <- function(newdata, model, may_lack_all = has_row_means(model$design)) {
  if (missing(newdata)) abort("argument", "`newdata` is missing: give the values to condition on.")
  row_names <- rownames(newdata)
  size <- length(model$variables)
  is_known <- colnames(newdata) %in% model$variables
  if (may_lack_all && !any(is_known)) {
    report_strays(colnames(newdata), model)
    x <- matrix(NA_real_, NROW(newdata), size)
    return(structure(x, absent = seq_len(size), row_names = row_names))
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
  structure(x, absent = setdiff(seq_len(size), positions), row_names = row_names)
}

# Columns that are neither variables nor keys are ignored, but may be misnamed variables.
report_strays <- function(names, model) {
  request <- model$design$request
  strays <- setdiff(names, c(all.vars(request$terms), request$subject, request$time))
  if (length(strays) > 0L && !is.null(request)) {
    inform(
      "names", "`newdata` has none of the fit's variables, so nothing is conditioned on. It has ",
      list_of(strays), ", and the fit has ", list_of(model$variables), "."
    )
  }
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
