# Each row's dependence on the `count` rows before it. The part also has the time's `column`, if
# any, and that of the `day`; whether the times were the index of a series; whether it
# `is_cross_lagged`; and any reason for the subjects' `sharing` their slopes.
#
# A temporal edge, or *arrow*, is a non-zero slope of a variable on the past. The blocks of draws
# are `arrow_counts`, and the `arrows` and `arrow_values` of one draw after another.

lags_part <- function() {
  list(
    arguments = function(request) {
      roles <- request$roles
      c(if (!is.null(roles$keys$time)) c(time = "`time`"), if (roles$lags > 0L) c(lags = "`lags`"))
    },
    new = new_lags, first_fit = fit_lags, needs_rows = TRUE, is_modelled = TRUE,
    to_core = lags_to_core, request = function(spec) list(lags_of(spec), spec$rows$series$depth),
    # Temporal edges mix more slowly than the others.
    goal = list(se = 0.01, cheap_se = 0.005),
    on_data_scale = arrows_on_data_scale,
    traces = function(draws, spec) list(temporal_edges = draws$arrow_counts),
    indicators = list(name = "temporal", labels = arrow_labels, of = arrows_of_draws),
    describe = describe_lags, print = print_probable_arrows,
    summary = list(
      name = "temporal", heading = "Temporal edges", table = ranked_arrows, print = print_arrows
    ),
    estimates = list(temporal = list(intervals = temporal_intervals, coef = temporal_array)),
    tables = list(temporal = temporal_edges),
    loo_fault = function(spec) {
      paste(
        "is not valid with `lags`: a row that is left out would remain in the past of the next.",
        "Compare predict() on the end of the series."
      )
    },
    read_rows = read_new_series, locate = locate_past,
    simulator = series_simulator
  )
}

max_lagged_size <- 200L
max_past_size <- 400L

check_lag_limit <- function(size, lags) {
  if (lags > 0L && (size > max_lagged_size || lags * size > max_past_size)) {
    abort(
      "limit", "`lags` takes up to ", max_lagged_size, " variables, and up to ", max_past_size,
      " variables times lags, but `data` has ", with_commas(size), " with `lags = ", lags,
      "`. Select fewer variables, or lower `lags`."
    )
  }
}

new_lags <- function(table, request) {
  roles <- request$roles
  if (roles$lags > 0L) {
    if (!is.null(roles$keys$weights)) {
      abort("argument", "`weights` cannot be combined with `lags`. Leave one of them out.")
    }
    is_indexed <- is.null(roles$keys$time) && !is.null(table$keys$time)
    optional <- without_null(list(
      day = roles$keys$day, is_cross_lagged = if (is_cross_lagged(table)) TRUE,
      sharing = if (!is.null(table$subjects)) own_slopes_fault(table)
    ))
    c(list(count = roles$lags, column = roles$keys$time, is_indexed = is_indexed), optional)
  }
}

# Each variable is regressed on the whole past if there are enough rows, and otherwise on its own.
# A missing value in the past stands at its mean.
fit_lags <- function(sample) {
  report_series(sample)
  size <- sample$size
  # The residuals are in the order of the series.
  depth <- sample$rows$series$depth
  windows <- series_windows(list(rows = seq_len(sample$n), depth = depth), lags_of(sample))
  at <- sample$at[windows[, 1L]]
  present <- sample$residuals[windows[, 1L], , drop = FALSE]
  past <- past_rows(replace(sample$residuals, is.na(sample$residuals), 0), windows)
  subject <- sample$parts$means$subject[at]
  room <- min(colSums(!is.na(present))) - max(sample$parts$means$subject) - covariate_count(sample)
  regress <- function(columns, predictors, weights) {
    x <- past[, predictors, drop = FALSE]
    x <- x / rep(pmax(sqrt(colMeans(weighted(x, weights)^2)), 1e-300), each = nrow(x))
    y <- present[, columns, drop = FALSE]
    # Collinear predictors from the past are dropped, rather than refused.
    is_seen <- stats::complete.cases(y)
    x <- x[, independent_columns(x[is_seen, , drop = FALSE], subject[is_seen]), drop = FALSE]
    fit_means(y, list(subject = subject, basis = x), weights, sample$names[columns])
  }
  regress_all <- function(weights) {
    is_whole <- room >= rows_per_slope * ncol(past)
    sets <- if (is_whole && !anyNA(present)) list(seq_len(size)) else seq_len(size)
    fits <- lapply(sets, function(columns) {
      regress(columns, if (is_whole) TRUE else seq(columns, ncol(past), by = size), weights)
    })
    list(
      residuals = do.call(cbind, lapply(fits, `[[`, "residuals")),
      df = unlist(lapply(fits, `[[`, "df")) - covariate_count(sample)
    )
  }
  least_weights <- if (!is.null(sample$weights)) {
    do.call(pmin, as.data.frame(matrix(sample$weights[windows], nrow(windows))))
  }
  fit <- reweighted(regress_all, least_weights, sample$reweigh)
  check_residuals(fit, colSums(weighted(present, fit$weights)^2, na.rm = TRUE), sample$names)
  if (has_own_slopes(sample)) fit <- less_own_slopes(fit, past, subject)
  # A ranked variable's innovations have its latent_units() as their spread.
  sample$parts$means$spreads <- sample$parts$means$spreads /
    ifelse(is_ranked(sample), residual_spreads(fit) / latent_units(sample), 1)
  with_residuals(sample, fit, at)
}

independent_columns <- function(x, subject) {
  subject <- match(subject, unique(subject))
  x <- x - (rowsum(x, subject) / tabulate(subject))[subject, , drop = FALSE]
  x[, colMeans(x^2) < 1e-10] <- 0
  decomposition <- qr(x, tol = 1e-5)
  decomposition$pivot[seq_len(decomposition$rank)]
}

lags_to_core <- function(rows, spec) {
  rows$windows <- series_windows(spec$rows$series, lags_of(spec))
  rows$starts <- series_starts(spec$rows$series, lags_of(spec))
  replace(rows, "df", nrow(rows$windows) / rows$design_effect)
}

time_name <- function(spec) spec$parts$lags$column %||% if (spec$parts$lags$is_indexed) "the index"

# How many rows have no past, and why.
past_text <- function(spec) {
  depth <- spec$rows$series$depth
  gaps <- if (is_two_waves(spec)) 0 else sum(depth == 0L) - length(spec$parts$means$counts)
  paste0(
    with_commas(sum(depth < lags_of(spec))), " of ", count_of(length(depth), "row"),
    " had no past (such a row counts only as the past of others)",
    if (gaps > 0L) paste0("; no lag crosses the ", count_of(gaps, "gap"))
  )
}

report_series <- function(spec) {
  series <- spec$rows$series
  if (series$is_irregular) {
    warn(
      "irregular_times", "The times in ", time_name(spec), " are not evenly spaced. Rows ",
      "less than ", interval_text(step_tolerance * series$step, series$unit),
      " apart are taken as one step, and longer intervals as gaps. To decide that yourself, ",
      "number the steps 1, 2, 3 and so on as `time`."
    )
  }
  inform("past", "`data`: ", past_text(spec), ".")
}

two_waves_text <- paste(
  "Two waves give a cross-lagged network, with one mean for each wave. They cannot tell a",
  "subject's mean from their past, so its edges mix change within subjects with differences",
  "between them."
)

describe_lags <- function(spec, ...) {
  steps <- interval_text(spec$rows$series$steps, spec$rows$series$unit)
  order <- paste("by", time_name(spec), "in steps of", steps)
  if (is.null(time_name(spec))) order <- "in the order of the rows"
  if (isTRUE(spec$rows$series$has_days)) order <- paste(order, "within a day")
  sharing <- spec$parts$lags$sharing
  c(
    paste0("Lags: ", lags_of(spec), ", ", order, "; ", past_text(spec), "."),
    if (is_two_waves(spec)) {
      two_waves_text
    } else if (!is.null(sharing)) {
      paste0("All subjects share their slopes: ", sharing, ".")
    }
  )
}

# New rows follow one another if they have no times, or are a ts. An index has its own step, where
# the fit had none.
read_new_series <- function(rows, newdata, spec) {
  part <- spec$parts$lags
  if (!is.null(part$column)) rows$time <- read_key(newdata, part$column, "time", "newdata")
  if (is.null(part$column) && !stats::is.ts(newdata)) rows$time <- index_times(newdata)
  spacing <- NULL
  if (!is.null(rows$time) && !is.null(time_name(spec))) {
    times <- stats::setNames(list(rows$time), time_name(spec))
    check_new_known(times)
    check_new_units(times, spec$rows$series$unit %||% "")
    spacing <- spec$rows$series
  }
  if (!is.null(part$day)) {
    rows$day <- read_key(newdata, part$day, "time", "newdata")
    check_new_known(stats::setNames(list(rows$day), part$day))
  }
  keys <- replace(rows, "subject", list(rows$person %||% rows$subject))
  rows$series <- read_series(keys, given = spacing)
  rows
}

# A row's mean gains the arrows times the deviations of its past from their own means.
locate_past <- function(setting, spec, fit, draws) {
  x <- setting$latent %||% setting$x
  lags <- lags_of(spec)
  windows <- series_windows(setting$rows$series, lags)
  past <- matrix(NA_real_, nrow(x), lags * (ncol(x) + ncol(setting$inputs)))
  past[windows[, 1L], ] <- past_rows(cbind(x - setting$locations, setting$inputs), windows)
  setting$inputs <- cbind(setting$inputs, past)
  if (has_own_slopes(spec)) {
    setting$locations <- setting$locations + own_pushes(past, setting, spec, fit, draws)
  }
  setting$locations[!stats::complete.cases(past), ] <- NA
  setting$coefficients <- lapply(seq_len(draw_count(draws)), function(d) {
    parameters <- setting$coefficients[[d]]
    arrows <- arrow_matrix(subset_draws(draws, d), spec)
    rbind(parameters, kronecker(diag(lags), rbind(diag(ncol(x)), -parameters)) %*% arrows)
  })
  setting
}

# What each row's own subject adds to the common arrows. Their deviations are taken as known.
own_pushes <- function(past, setting, spec, fit, draws) {
  size <- length(spec$variables)
  parameters <- Reduce(`+`, setting$coefficients) / length(setting$coefficients)
  past <- past %*% kronecker(diag(lags_of(spec)), rbind(diag(size), -parameters))
  deviations <- subject_slopes(fit, draws)$deviations
  pushes <- matrix(0, nrow(past), size)
  for (own in split(seq_len(nrow(past)), setting$rows$subject)) {
    slopes <- matrix(deviations[, setting$rows$subject[own[1L]]], ncol = size)
    pushes[own, ] <- past[own, , drop = FALSE] %*% slopes
  }
  pushes
}
