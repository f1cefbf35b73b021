# Where new rows lie: their covariates, their subjects and their pasts, for predict() and
# simulate(). `model` is that of a posterior, or from fit_variables().

# Whether new rows need more than their variables.
needs_keys <- function(design) has_row_means(design) || lags_of(design) > 0L

# The `subject`, `basis` and `series` of the rows of `newdata`, as in a design.
read_new_rows <- function(newdata, design) {
  request <- design$request
  request[c("groups", "own_label")] <- NULL
  if (request$lags == 0L) request["time"] <- list(NULL)
  keys <- read_keys(newdata, request, "newdata")
  refuse_columns(
    keys$frame, vapply(keys$frame, anyNA, NA), "newdata", "has missing values in",
    "Covariates, subjects and times must be known: fill them in, or remove those rows."
  )
  check_new_keys(keys$frame, design)
  subject <- keys$subject
  if (has_subjects(design)) {
    known <- match(keys$subjects, design$subjects)
    if (anyNA(known)) {
      abort(
        "data", "`newdata` has subjects whose means the fit does not know: ",
        list_of(keys$subjects[is.na(known)]), ". Fit again with some of their rows."
      )
    }
    subject <- known[subject]
  }
  basis <- matrix(0, length(subject), 0L)
  if (covariate_count(design) > 0L) {
    x <- design_for(c(request["terms"], design[c("levels", "contrasts")]), keys$frame, "newdata")
    check_covariate_matrix(x$matrix, Inf)
    basis <- unname(x$matrix - design$covariate_means[subject, , drop = FALSE]) %*%
      unname(design$to_coefficients[-1L, -1L, drop = FALSE])
  }
  series <- read_series(keys, rep(TRUE, length(subject)), design$series$step)
  list(subject = subject, basis = basis, series = series)
}

check_new_keys <- function(frame, design) {
  if (nrow(frame) == 0L) abort("data", "`newdata` has no rows.")
  refuse_columns(
    frame, key_units(frame) != design$key_units[names(frame)], "newdata",
    "has dates or times of another class or unit than the data had, in", "Convert them."
  )
  if (isFALSE(design$is_row_wise)) {
    abort(
      "argument", "The fit's `covariates` have a term that depends on all the rows, as `x - ",
      "mean(x)` does, so it would mean something else in `newdata`. Use scale(), or compute the ",
      "term as a column and fit again."
    )
  }
}

# The `means` of the subjects, and their `variances` if the chain of `fit` drew them.
known_means <- function(model, fit = NULL) {
  design <- model$design
  if (!has_row_means(design) && !has_modelled_rows(model)) {
    return(list(means = rbind(model_means(model))))
  }
  if (is.null(fit$row_states[[1L]]$rows.sum.means)) {
    return(list(means = design$means + rep(model$means, each = nrow(design$means))))
  }
  known <- drawn_subject_means(fit)
  if (!has_normal_means(model)) known$means[has_open_mean(model)] <- NA
  known
}

# In draw d, the rows' means are `locations + inputs %*% coefficients[[d]]`. Their remaining
# uncertainty multiplies a variance by `inflation`, and adds any `extra` for that cell. `x` has the
# rows' values. A cell whose mean cannot be known has NA in `locations`.
row_setting <- function(x, newdata, model, draws = NULL, fit = NULL) {
  design <- model$design
  if (!has_row_means(design) && !has_modelled_rows(model)) {
    return(list(
      locations = matrix(rep(model_means(model), each = nrow(x)), nrow(x), ncol(x)),
      inputs = matrix(0, nrow(x), 0L), inflation = rep(1 + (!is.null(draws)) / model$n, nrow(x))
    ))
  }
  rows <- read_new_rows(newdata, design)
  known <- known_means(model, fit)
  means <- replace(known$means, has_open_mean(model), NA)
  if (is.null(draws$parameters)) {
    doubt <- 1 / design$counts[rows$subject] + rowSums(rows$basis^2) / model$n
    return(list(
      locations = fitted_rows(rows, means, design$slopes), inputs = matrix(0, nrow(x), 0L),
      inflation = 1 + doubt * !is.null(draws)
    ))
  }
  setting <- list(
    locations = means[rows$subject, , drop = FALSE], inputs = cbind(1, rows$basis),
    inflation = 1 + has_subjects(design) / design$counts[rows$subject],
    coefficients = lapply(seq_len(draw_count(draws)), function(d) {
      parameters <- parameter_matrix(list(parameters = draws$parameters[, d]), model)
      parameters[1L, ] <- if (has_subjects(design)) 0 else parameters[1L, ] - means
      parameters
    })
  )
  if (has_subjects(design)) {
    setting$extra <- extra_variances(known$variances, draws, model)[rows$subject, , drop = FALSE]
  }
  if (lags_of(design) > 0L) with_past(setting, x, rows$series, draws, model) else setting
}

# Missing and ranked cells say less of a subject's mean than the inflation supposes. With lags, the
# mean matters only as far as the variable does not follow its own past.
extra_variances <- function(variances, draws, model) {
  persistence <- 0
  if (!is.null(draws$arrows)) {
    ends <- arrow_ends(model)[draws$arrows, ]
    persistence <- sum_by(draws$arrow_values * (ends$from == ends$to), ends$to, ncol(variances)) /
      draw_count(draws)
  }
  supposed <- outer(1 / model$design$counts, rowMeans(variance_draws(draws, model)))
  pmax(variances * rep((1 - persistence)^2, each = nrow(variances)) - supposed, 0)
}

# A row's mean gains the arrows times the deviations of its past from their own means.
with_past <- function(setting, x, series, draws, model) {
  lags <- lags_of(model$design)
  windows <- series_windows(series, lags)
  past <- matrix(NA_real_, nrow(x), lags * (ncol(x) + ncol(setting$inputs)))
  past[windows[, 1L], ] <- past_rows(cbind(x - setting$locations, setting$inputs), windows)
  setting$inputs <- cbind(setting$inputs, past)
  setting$locations[!stats::complete.cases(past), ] <- NA
  setting$coefficients <- lapply(seq_len(draw_count(draws)), function(d) {
    parameters <- setting$coefficients[[d]]
    arrows <- arrow_matrix(subset_draws(draws, d), model)
    rbind(parameters, kronecker(diag(lags), rbind(diag(ncol(x)), -parameters)) %*% arrows)
  })
  setting
}

# The `subject`, `basis` and `series` of the rows to simulate: those of `newdata`, or else the fit's
# own, or `n` rows if they need no keys.
rows_to_simulate <- function(n, nsim, model, newdata) {
  design <- model$design
  if (!is.null(newdata) && !needs_keys(design)) {
    abort(
      "argument", "The fit has no covariates, subjects or lags to take from `newdata`. Give `n`."
    )
  }
  rows <- if (!is.null(newdata)) read_new_rows(newdata, design) else design
  if (is.null(newdata) && !has_row_means(design)) {
    n <- simulated_rows(n, nsim, model)
    series <- list(rows = seq_len(n), depth = seq_len(n) - 1L)
    return(list(subject = rep(1L, n), basis = matrix(0, n, 0L), series = series))
  }
  if (is.null(newdata) && !has_all_rows(model)) {
    abort("limit", "The fit was too large to keep its rows' covariates. Give them as `newdata`.")
  }
  count <- simulated_rows(length(rows$subject), nsim, model)
  if (!is.null(n) && !identical(check_count(n, "n"), count)) {
    abort(
      "argument", "The covariates and subjects are those of ", count_of(count, "row"), ", so `n` ",
      "cannot be ", with_commas(n), ". Give the rows that you want as `newdata`."
    )
  }
  rows[c("subject", "basis", "series")]
}
