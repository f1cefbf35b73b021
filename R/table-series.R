# Which rows follow which.
#
# A *series* lists the `rows` by subject and time, with the `depth` of each: the number of rows
# before it since the last gap or change of subject.

# Times that are less than this many steps apart are neighbours. So months, years and days that
# change their clocks all count as equal steps.
step_tolerance <- 1.5
# The step is the shortest interval if this share of the intervals are within the second factor of
# it, as the lengths of months are. Otherwise the times are irregular, and it is the median.
least_step_share <- 0.1
grid_tolerance <- 1.12
step_rounds <- 3L

# With the `step` of the times and any uneven `waves`, both of which may be `given`; the range of
# the `steps` that were taken, and whether they are irregular; whether it `has_days` that no lag
# crosses; and any `ticks`. `keys` has any `time` and `day`, and each row's `subject` as a number.
# Rows that are not `used` leave gaps.
read_series <- function(keys, used = rep(TRUE, length(keys$subject)), given = NULL) {
  subject <- keys$subject
  day <- keys$day %||% if (has_nights(keys)) waking_days(keys$time)
  days <- as.double(day %||% numeric(length(subject)))
  rows <- order(subject, days, as.double(keys$time %||% seq_along(subject)), na.last = NA)
  times <- if (is.null(keys$time)) seq_along(rows) else as.double(keys$time)[rows]
  is_apart <- function(rows) diff(subject[rows]) != 0L | diff(days[rows]) != 0
  spacing <- given %||% time_spacing(times, diff(times)[!is_apart(rows)], keys, !is.null(day))
  step <- spacing$step
  times <- times[used[rows]]
  rows <- rows[used[rows]]
  intervals <- replace(diff(times), is_apart(rows), Inf)
  check_distinct_times(rows, which(intervals == 0), keys)
  skips_wave <- diff(findInterval(times, spacing$waves)) > 1L
  follows <- c(FALSE, intervals < step_tolerance * step & !skips_wave)[seq_along(rows)]
  # The prompts of a day are irregular by design.
  is_planned <- !is.null(day) || !is.null(spacing$waves)
  list(
    rows = rows, depth = seq_along(rows) - cummax(seq_along(rows) * !follows), step = step,
    waves = spacing$waves, unit = time_unit(keys$time),
    steps = range(intervals[follows[-1L]], step),
    is_irregular = !is_planned && any(intervals < step / step_tolerance), has_days = !is.null(day),
    ticks = new_ticks(times, keys, rows, step)
  )
}

# A panel has up to so many waves. They follow one another whatever their spacing, if more than this
# share of their intervals would otherwise be gaps, and none is longer than so many steps.
uneven_waves <- c(count = 10, share = 1 / 3, steps = 4)

time_spacing <- function(times, intervals, keys, has_days) {
  step <- time_step(intervals, isTRUE(keys$models_people))
  waves <- if (isTRUE(keys$models_people) && length(keys$subjects) > 1L && !has_days) unique(times)
  if (length(waves) %in% 3:uneven_waves[["count"]]) {
    gaps <- diff(sort(waves))
    is_uneven <- mean(gaps >= step_tolerance * min(gaps)) > uneven_waves[["share"]]
    if (is_uneven && max(gaps) <= uneven_waves[["steps"]] * min(gaps)) {
      return(list(step = max(gaps), waves = sort(waves)))
    }
  }
  list(step = step)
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

# A waking day begins at this hour. Clock times have nights if hardly any is within so many hours of
# it, and the typical day has several.
day_start <- 4
night_reach <- 2
most_night_share <- 0.01

waking_hours <- function(time) {
  clock <- as.POSIXlt(time)
  (clock$hour + clock$min / 60 - day_start) %% 24
}

waking_days <- function(time) {
  clock <- as.POSIXlt(time)
  as.double(as.Date(clock)) - (clock$hour < day_start)
}

has_nights <- function(keys) {
  if (!isTRUE(keys$models_people) || !inherits(keys$time, "POSIXt")) {
    return(FALSE)
  }
  is_night <- abs(waking_hours(keys$time) - 12) > 12 - night_reach
  mean(is_night, na.rm = TRUE) < most_night_share &&
    mean(duplicated(cbind(keys$subject, waking_days(keys$time)))) > 1 / 3
}

# That of so many rows in their own order, without a gap.
unbroken_series <- function(count) list(rows = seq_len(count), depth = seq_len(count) - 1L)

# Prompts are jittered about a step, and many are missed, so the step moves to the middle of the
# intervals that it spans. The textbook model takes the shortest interval more readily, and keeps
# it.
time_step <- function(intervals, allows_jitter) {
  intervals <- intervals[intervals > 0]
  if (length(intervals) == 0L) {
    return(1)
  }
  is_shortest <- intervals < min(intervals) * if (allows_jitter) grid_tolerance else step_tolerance
  step <- if (mean(is_shortest) >= least_step_share) min(intervals) else stats::median(intervals)
  for (round in seq_len(step_rounds * allows_jitter)) {
    step <- stats::median(intervals[intervals < step_tolerance * step])
  }
  step
}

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
