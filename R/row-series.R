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

time_unit <- function(column) {
  if (inherits(column, "difftime")) {
    units(column)
  } else if (inherits(column, c("Date", "POSIXt"))) {
    if (inherits(column, "Date")) "days" else "secs"
  }
}

# Numbers, with the `unit` of their differences.
as_times <- function(column, name) {
  unit <- time_unit(column)
  if (NCOL(column) > 1L || (is.null(unit) && !is.numeric(column))) {
    abort(
      "data", "The `time` column, ", name, ", must hold numbers, dates or date-times, not ",
      class(column)[1L], " values. Convert it with as.numeric(), as.Date() or as.POSIXct()."
    )
  }
  times <- as.double(column)
  if (any(is.infinite(times))) abort("data", "The `time` column, ", name, ", has infinite values.")
  structure(times, unit = unit)
}

# With the `step` of the times, which may be given, the range of the `steps` that were taken, and
# whether they are irregular. Rows that are not `used` leave gaps.
read_series <- function(keys, used, step = NULL) {
  subject <- keys$subject
  has_times <- !is.null(keys$times)
  rows <- order(subject, if (has_times) keys$times else seq_along(subject), na.last = NA)
  times <- if (has_times) keys$times[rows] else seq_along(rows)
  if (is.null(step)) step <- time_step(diff(times)[diff(subject[rows]) == 0L])
  times <- times[used[rows]]
  rows <- rows[used[rows]]
  intervals <- replace(diff(times), diff(subject[rows]) != 0L, Inf)
  check_distinct_times(rows, which(intervals == 0), keys)
  follows <- c(FALSE, intervals < step_tolerance * step)[seq_along(rows)]
  list(
    rows = rows, depth = seq_along(rows) - cummax(seq_along(rows) * !follows), step = step,
    unit = attr(keys$times, "unit"), is_irregular = any(intervals < step / step_tolerance),
    steps = range(intervals[follows[-1L]], step)
  )
}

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
  request <- keys$request
  pair <- rows[repeats[1L] + 0:1]
  value <- function(column) paste(column, "=", format(keys$frame[[column]][pair[1L]]))
  abort(
    "data", "The `time` column has duplicates: rows ", list_of(sort(pair)), " both have ",
    list_of(vapply(c(request$subject, request$time), value, "")),
    if (length(repeats) > 1L) paste(", and", with_commas(length(repeats) - 1L), "more rows repeat"),
    ". Remove or average the repeats",
    if (is.null(request$subject)) ", or give `subject` if they belong to different series", "."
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

# How many rows have no past, and why.
past_text <- function(design) {
  series <- design$series
  lags <- design$request$lags
  gaps <- sum(series$depth == 0L) - nrow(design$means)
  paste0(
    with_commas(sum(series$depth < lags)), " of ", count_of(length(series$rows), "row"),
    " had no past (such a row counts only as the past of others)",
    if (gaps > 0L) paste0("; no lag crosses the ", count_of(gaps, "gap"))
  )
}

report_series <- function(design) {
  series <- design$series
  if (series$is_irregular) {
    warn(
      "irregular_times", "The times in ", design$request$time, " are not evenly spaced. Rows less ",
      "than ", interval_text(step_tolerance * series$step, series$unit),
      " apart are taken as one step, and longer intervals as gaps. To decide that yourself, ",
      "number the steps 1, 2, 3 and so on as `time`."
    )
  }
  inform("past", "`data`: ", past_text(design), ".")
}
