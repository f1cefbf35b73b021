# Which rows follow which.
#
# A *series* lists the `rows` by subject and time, with the `depth` of each: the number of rows
# before it since the last gap or change of subject.

# With the `step` of the times, any uneven `waves` and any `day_start` of clock times, which may all
# be `given`; the range of the `steps` that were taken, and whether they are irregular; whether it
# `has_days` that no lag crosses; and any `ticks`. `keys` has any `time` and `day`, and each row's
# `subject` as a number. Rows that are not `used` leave gaps.
read_series <- function(keys, used = rep(TRUE, length(keys$subject)), given = NULL) {
  subject <- keys$subject
  day_start <- if (is.null(given)) find_day_start(keys) else given$day_start
  day <- keys$day %||% if (!is.null(day_start)) waking_days(keys$time, day_start)
  days <- as.double(day %||% numeric(length(subject)))
  rows <- order(subject, days, as.double(keys$time %||% seq_along(subject)), na.last = NA)
  times <- if (is.null(keys$time)) seq_along(rows) else as.double(keys$time)[rows]
  # The times that waves are counted on.
  places <- if (is.null(day_start)) times else 3600 * waking_hours(keys$time[rows], day_start)
  intervals_of <- function(at) {
    replace(diff(times[at]), diff(subject[rows[at]]) != 0L | diff(days[rows[at]]) != 0, Inf)
  }
  spacing <- given %||% time_spacing(places, intervals_of(TRUE), keys, !is.null(day))
  step <- spacing$step
  at <- used[rows]
  intervals <- intervals_of(at)
  rows <- rows[at]
  check_distinct_times(rows, which(intervals == 0), keys)
  follows <- c(FALSE, are_steps(places[at], intervals, spacing))[seq_along(rows)]
  list(
    rows = rows, depth = seq_along(rows) - cummax(seq_along(rows) * !follows), step = step,
    waves = spacing$waves, day_start = day_start, unit = time_unit(keys$time),
    steps = range(intervals[follows[-1L]], step), has_days = !is.null(day),
    is_irregular = is.null(spacing$waves) && is_irregular(intervals, step, !is.null(day)),
    ticks = new_ticks(times[at], keys, rows, step)
  )
}

# Each row's time as a whole number `at`, and the `length` of 1 in some `unit`.
new_ticks <- function(times, keys, rows, step) {
  if (is.null(keys$time) || length(rows) == 0L) {
    return(NULL)
  }
  at <- round((times - min(times)) / step)
  if (is.null(keys$day) || inherits(keys$time, "POSIXt")) {
    return(list(at = at, length = step, unit = time_unit(keys$time)))
  }
  day <- as.double(keys$day[rows]) / if (inherits(keys$day, "POSIXt")) 86400 else 1
  list(at = at + (max(at) + 1) * round(day - min(day)), length = 1 / (max(at) + 1), unit = "days")
}

# That of so many rows in their own order, without a gap.
unbroken_series <- function(count) list(rows = seq_len(count), depth = seq_len(count) - 1L)

check_distinct_times <- function(rows, repeats, keys) {
  if (length(repeats) == 0L) {
    return(invisible())
  }
  pair <- rows[repeats[1L] + 0:1]
  shared <- c(
    paste("subject", keys$subjects[keys$subject[pair[1L]]], recycle0 = TRUE),
    paste("day =", format(keys$day[pair[1L]]))[!is.null(keys$day)],
    paste("time =", format(keys$time[pair[1L]]))
  )
  abort(
    "data", "The times have duplicates: ", rows_named(sort(ids_of(keys$places, pair))),
    " both have ", list_of(shared),
    if (length(repeats) > 1L) paste(", and", with_commas(length(repeats) - 1L), "more rows repeat"),
    ". Remove or average the repeats",
    if (is.null(keys$subjects)) ", or give `subject` if they belong to different series", "."
  )
}

# A row for each row that has its whole past: that row, and then the past from the nearest back.
series_windows <- function(series, lags, is_wanted = series$depth >= lags) {
  matrix(series$rows[c(outer(which(is_wanted), 0:lags, `-`))], ncol = lags + 1L)
}

# The pasts with which the unbroken runs begin. With one lag, a run may have no more than that.
series_starts <- function(series, lags) {
  if (lags == 1L) {
    return(series_windows(series, 0L, series$depth == 0L))
  }
  series_windows(series, lags, series$depth == lags)[, -1L, drop = FALSE]
}

# "7 days", or for a range "28 to 31 days".
interval_text <- function(intervals, unit) {
  if (identical(unit, "secs")) {
    unit <- units(difftime(.POSIXct(max(intervals)), .POSIXct(0)))
    intervals <- as.double(as.difftime(intervals, units = "secs"), units = unit)
  }
  shown <- unique(signif(intervals, 3L))
  if (!is.null(unit) && identical(shown, 1)) unit <- sub("s$", "", unit)
  paste(c(paste(shown, collapse = " to "), unit), collapse = " ")
}

# The variables at lag 1, then at lag 2, and so on.
past_rows <- function(x, windows) {
  do.call(cbind, lapply(seq_len(ncol(windows) - 1L), function(lag) {
    x[windows[, lag + 1L], , drop = FALSE]
  }))
}

# The numbers of `count` evenly spaced stretches of this `length` among `total` rows, or of them
# all.
in_stretches <- function(total, count, length) {
  if (total <= count * length) {
    return(seq_len(total))
  }
  c(outer(seq_len(length), round(seq(0, total - length, length.out = count)), `+`))
}
