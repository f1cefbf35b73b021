# Which rows follow which.
#
# A *series* lists the `rows` by subject and time, with the `depth` of each: the number of rows
# before it since the last gap or change of subject.

# Times that are less than this many steps apart are neighbours. So months, years and days that
# change their clocks all count as equal steps.
step_tolerance <- 1.5
# The step is the shortest interval if this share of the intervals are about as short. Otherwise the
# times are irregular, and it is the median.
least_step_share <- 0.1

# With the `step` of the times, which may be given, the range of the `steps` that were taken, and
# whether they are irregular. `keys` has any `time`, and each row's `subject` as a number. Rows that
# are not `used` leave gaps.
read_series <- function(keys, used = rep(TRUE, length(keys$subject)), step = NULL) {
  subject <- keys$subject
  rows <- order(subject, as.double(keys$time %||% seq_along(subject)), na.last = NA)
  times <- if (is.null(keys$time)) seq_along(rows) else as.double(keys$time)[rows]
  step <- step %||% time_step(diff(times)[diff(subject[rows]) == 0L])
  times <- times[used[rows]]
  rows <- rows[used[rows]]
  intervals <- replace(diff(times), diff(subject[rows]) != 0L, Inf)
  check_distinct_times(rows, which(intervals == 0), keys)
  follows <- c(FALSE, intervals < step_tolerance * step)[seq_along(rows)]
  list(
    rows = rows, depth = seq_along(rows) - cummax(seq_along(rows) * !follows), step = step,
    unit = time_unit(keys$time), is_irregular = any(intervals < step / step_tolerance),
    steps = range(intervals[follows[-1L]], step)
  )
}

# That of so many rows in their own order, without a gap.
unbroken_series <- function(count) list(rows = seq_len(count), depth = seq_len(count) - 1L)

time_step <- function(intervals) {
  intervals <- intervals[intervals > 0]
  if (length(intervals) == 0L) {
    return(1)
  }
  is_shortest <- intervals < step_tolerance * min(intervals)
  if (mean(is_shortest) >= least_step_share) min(intervals) else stats::median(intervals)
}

check_distinct_times <- function(rows, repeats, keys) {
  if (length(repeats) == 0L) {
    return(invisible())
  }
  pair <- rows[repeats[1L] + 0:1]
  shared <- c(
    paste("subject", keys$subjects[keys$subject[pair[1L]]], recycle0 = TRUE),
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

# The pasts with which the unbroken runs begin.
series_starts <- function(series, lags) {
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
