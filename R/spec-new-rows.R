# New rows under a spec, for predict() and simulate().

# The `subject`, `basis` and `series` of so many rows that need no keys.
plain_rows <- function(count, terms = 0L) {
  list(subject = rep(1L, count), basis = matrix(0, count, terms), series = unbroken_series(count))
}

# Whether new rows need more than their variables.
needs_keys <- function(spec) has_row_means(spec) || lags_of(spec) > 0L

read_new_rows <- function(newdata, spec) {
  if (nrow(newdata) == 0L && needs_keys(spec)) abort("data", "`newdata` has no rows.")
  through_parts("read_rows", spec, plain_rows(nrow(newdata)), newdata, spec)
}

# The setting of R/draws-predict.R, with the function that is to `predict`. Without a `fit` and its
# `draws`, the parameters are taken as known.
new_setting <- function(spec, newdata, vars, level, fit = NULL, draws = NULL) {
  if (!is.null(level) && !(is_number(level) && level > 0 && level < 1)) {
    refuse(level, "level", "NULL, or one number between 0 and 1")
  }
  if (missing(newdata)) abort("argument", "`newdata` is missing: give the values to condition on.")
  newdata <- check_table(newdata, "newdata")
  given <- given_values(through_parts("encode", spec, newdata, spec), spec)
  size <- length(spec$variables)
  targets <- given$absent
  if (!is.null(vars)) targets <- select_variables(vars, "vars", spec$variables, size)
  setting <- list(
    x = given$x, targets = if (length(targets) > 0L) list(targets) else as.list(seq_len(size)),
    level = level, rows = read_new_rows(newdata, spec), row_names = rownames(newdata),
    predict = predict_normal
  )
  setting <- through_parts("locate", spec, setting, spec, fit, draws)
  report_unplaced(is.na(setting$locations[, unlist(setting$targets), drop = FALSE]), spec)
  setting
}

# A prediction as users get it.
shown_prediction <- function(prediction, setting) {
  result <- lapply(prediction, `rownames<-`, setting$row_names)
  if (is.null(setting$level)) structure(result$estimate, mcse = result$mcse) else result
}

# A column `x` for each of the variables, with NA where `newdata` has no value; and those that are
# `absent` from it.
given_values <- function(newdata, spec) {
  size <- length(spec$variables)
  names <- colnames(newdata)
  known <- which(names %in% spec$variables)
  if (length(known) == 0L && has_row_means(spec)) {
    report_strays(names, spec)
  } else if (length(known) == 0L) {
    known <- seq_len(ncol(newdata))
    if (spec$is_named && !is.null(names)) select_variables(names, "newdata", spec$variables, size)
    names <- spec$variables[match_variables(NULL, ncol(newdata), "newdata", NULL, size, "the fit")]
  }
  given <- read_variables(newdata, "newdata", known)$values
  refuse_columns(
    colnames(given), colSums(is.infinite(given)) > 0, "newdata", "has infinite values in",
    "Correct them."
  )
  x <- matrix(NA_real_, nrow(newdata), size, dimnames = list(NULL, spec$variables))
  x[, names[known]] <- given
  list(x = x, absent = which(!spec$variables %in% names))
}

# Columns that are neither variables nor keys are ignored, but may be misnamed variables.
report_strays <- function(names, spec) {
  keys <- c(
    spec$parts$means$covariates$columns, spec$parts$means$course$columns, spec$parts$lags$day,
    lapply(Filter(is.list, spec$parts), `[[`, "column")
  )
  strays <- setdiff(names, unlist(keys))
  if (length(strays) > 0L) {
    inform(
      "names", "`newdata` has none of the fit's variables, so nothing is conditioned on. It has ",
      list_of(strays), ", and the fit has ", list_of(spec$variables), "."
    )
  }
}

report_unplaced <- function(is_unknown, spec) {
  count <- sum(rowSums(is_unknown) > 0)
  if (count == 0L) {
    return(invisible())
  }
  if (lags_of(spec) == 0L) {
    warn(
      "undetermined", "In ", count_of(count, "row"), " of `newdata`, the subject had no value of ",
      "a predicted variable in the data. Those predictions are NA."
    )
  } else if (all(is_unknown)) {
    abort(
      "data", "No row of `newdata` has a complete past. Give all the variables, for the ",
      count_of(lags_of(spec), "row"), " before each one to predict."
    )
  } else {
    inform("past", "`newdata`: no complete past, and so NA, for ", count_of(count, "row"), ".")
  }
}

# A fit to cov_data() without means takes them to be zero, where that can be believed. `variances`
# are those that it was given, on either divisor.
check_origin <- function(x, spec, variances) {
  if (!is.null(spec$centres)) {
    return(invisible())
  }
  if (all(abs(variances - variances[1L]) < 1e-6) && abs(variances[1L] - 1) <= 1.01 / (spec$n - 1)) {
    abort(
      c("uncentred", "data"), "The fit is to a correlation matrix, which has no means or units to ",
      "predict in. Fit to `cov_data(R * outer(sds, sds), n, means = means)`. If `newdata` holds ",
      "z scores, `cov_data(R, n, means = 0)` will do."
    )
  }
  far <- which(abs(colMeans(x, na.rm = TRUE)) / sqrt(variances) > 1 + 3 / sqrt(nrow(x)))
  if (length(far) > 0L) {
    raise <- if (isTRUE(spec$rows$only_warns)) warn else abort
    raise(
      c("uncentred", "data"), "The fit knows no means, and `newdata` is far from zero in ",
      list_of(spec$variables[far]), ". Fit to `cov_data(S, n, means = means)`."
    )
  }
}

simulated_count <- function(n, nsim, spec) {
  size <- as.double(check_count(n, "n")) * check_count(nsim, "nsim") * length(spec$variables)
  check_result_size(size, "The simulated data", "Lower `nsim` or `n`.")
  as.integer(n)
}

# The rows to simulate: those of `newdata`, or else the fit's own, or `n` rows if they need no keys.
rows_to_simulate <- function(n, nsim, spec, newdata = NULL) {
  if (!is.null(newdata) && !needs_keys(spec)) {
    abort(
      "argument", "The fit has no covariates, subjects or lags to take from `newdata`. Give `n`."
    )
  }
  if (!is.null(n)) n <- check_count(n, "n")
  if (!is.null(newdata)) newdata <- check_table(newdata, "newdata")
  # So many new rows stand at the average of any course.
  has_own_rows <- any(has_subjects(spec), has_covariates(spec), has_course(spec) & is.null(n))
  count <- nrow(newdata) %||% if (has_own_rows) spec$n else n %||% spec$n
  if (count > 0L) simulated_count(count, nsim, spec)
  if (isTRUE(n != count)) {
    abort(
      "argument", "The covariates and subjects are those of ", count_of(count, "row"), ", so `n` ",
      "cannot be ", with_commas(n), ". Give the rows that you want as `newdata`."
    )
  }
  if (!is.null(newdata)) {
    read_new_rows(newdata, spec)
  } else if (!has_own_rows) {
    plain_rows(count, course_count(spec))
  } else if (has_all_rows(spec)) {
    c(spec$parts$means[c("subject", "basis")], spec$rows["series"])
  } else {
    abort("limit", "The fit was too large to keep its rows' covariates. Give them as `newdata`.")
  }
}

# What their means and past leave unexplained of `n` rows, under one draw from posterior_draws()
# whose precision matrix has this Cholesky factor.
simulated_innovations <- function(n, draw, factor, spec) {
  through_parts("innovate", spec, normal_rows(n, factor), draw)
}
