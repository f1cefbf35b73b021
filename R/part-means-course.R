# The *course* that all subjects share over time. Two variables that both follow it would otherwise
# seem to drive each other. It joins the covariates, but has no coefficients to show.
#
# A course has its `terms`, the `columns` of the time and of any day, each subject's `starts`, and
# each term has its `clock`, either `levels` with a mean each or the `knots` of a natural spline,
# and which of its columns are `kept`, with their `centres`.

# Times can each get a mean if they have so many rows on average, and are no more than a month's
# days. Few get theirs at once, and more only where a spline is not enough.
least_level_rows <- 5
course_levels <- c(few = 10, most = 31)
# A spline has a degree of freedom for so many distinct times and so many rows, within these limits.
spline_needs <- c(times = 6, rows = 30)
spline_range <- c(2, 8)
# The chance of a term that is not there, from any one variable and from all together.
course_chances <- c(each = 0.01, all = 0.001)
# Autocorrelation is taken to raise the variance of a slow term by at most this factor.
max_slow_inflation <- 20

# `keys` has each row's `person`, `time` and any `day`, and the `day_start` of clock times.
course_clock <- function(clock, keys, starts = NULL) {
  time <- keys$day %||% keys$time
  is_clock_time <- inherits(keys$time, "POSIXt")
  start <- keys$day_start %||% 0
  switch(clock,
    time = as.double(time),
    elapsed = as.double(time) - starts[keys$person],
    weekday = floor(if (inherits(time, "POSIXt")) waking_days(time, start) else unclass(time)) %% 7,
    hour = if (is_clock_time) waking_hours(keys$time, start) else as.double(keys$time),
    position = stats::ave(as.double(keys$time %||% seq_along(keys$person)), keys$person, FUN = rank)
  )
}

# The terms to try on one clock, in turn.
course_terms <- function(clock, x) {
  levels <- sort(unique(x))
  count <- length(levels)
  has_means <- count > 1L && count <= min(course_levels[["most"]], length(x) / least_level_rows)
  is_smooth <- clock != "weekday" && count > spline_range[1L] &&
    length(x) >= spline_range[1L] * spline_needs[["rows"]] &&
    !(has_means && count <= course_levels[["few"]])
  df <- max(min(c(count, length(x)) %/% spline_needs, spline_range[2L]), spline_range[1L])
  knots <- stats::quantile(levels, seq(0, 1, length.out = df + 1), names = FALSE)
  list(list(clock = clock, knots = knots), list(clock = clock, levels = levels))[
    c(is_smooth, has_means)
  ]
}

# A new time counts as the nearest that the data had.
term_columns <- function(term, x) {
  if (!is.null(term$levels)) {
    nearest <- findInterval(x, (term$levels[-1L] + utils::head(term$levels, -1L)) / 2) + 1L
    return(outer(nearest, seq_along(term$levels)[-1L], `==`) + 0)
  }
  ends <- range(term$knots)
  x <- pmin(pmax(x, ends[1L]), ends[2L])
  matrix(splines::ns(x, knots = setdiff(term$knots, ends), Boundary.knots = ends), length(x))
}

course_columns <- function(course, keys) {
  do.call(cbind, lapply(course$terms, function(term) {
    x <- term_columns(term, course_clock(term$clock, keys, course$starts))
    x[, term$kept, drop = FALSE] - rep(term$centres, each = nrow(x))
  }))
}

course_keys <- function(table) {
  list(
    time = table$keys$time, day = table$keys$day, person = table$subject,
    day_start = table$rows$series$day_start
  )
}

# The clocks that might show a course. Where people begin at different times, it may follow the
# time since each began.
course_clocks <- function(table, starts) {
  keys <- course_keys(table)
  time <- keys$day %||% keys$time
  if (is_cross_lagged(table)) {
    return(if (length(unique(time)) %in% 2:course_levels[["few"]]) "time" else "position")
  }
  series <- table$rows$series
  is_within_days <- series$has_days || series$step < 86400 / 2
  is_tried <- c(
    elapsed = diff(range(starts)) > stats::median(course_clock("elapsed", keys, starts)),
    time = !has_given_trend(table, as.double(time)),
    weekday = inherits(time, c("Date", "POSIXt")),
    hour = if (inherits(time, "POSIXt")) is_within_days else series$has_days && !runs_on(keys)
  )
  names(which(is_tried))
}

# Whether the times within days are numbered through the study, and so are no times of day.
runs_on <- function(keys) {
  if (is.null(keys$day) || inherits(keys$time, "POSIXt")) {
    return(FALSE)
  }
  times <- as.double(keys$time)
  diff(range(times)) > 2 * max(times - stats::ave(times, paste(keys$person, keys$day), FUN = min))
}

# One series cannot tell a trend from a slow drift, so a trend among its covariates is obeyed.
has_given_trend <- function(table, time) {
  x <- table$covariates$matrix
  is.null(table$subjects) && !is.null(x) &&
    sum(qr.resid(qr(cbind(1, x)), time - mean(time))^2) < 1e-3 * sum((time - mean(time))^2)
}

# The terms that the data call for, each given the covariates and those before it. Two waves always
# get their means. `subject` says which rows share a mean.
find_course <- function(table, subject) {
  keys <- course_keys(table)
  starts <- if (!is.null(keys$time)) c(tapply(course_clock("time", keys), keys$person, min))
  course <- list(columns = table$roles$keys[c("time", "day")], starts = unname(starts))
  y <- less_own_means(table$values, subject)
  known <- less_own_means(table$covariates$matrix %||% matrix(0, table$n, 0L), subject)
  for (clock in course_clocks(table, starts)) {
    times <- course_clock(clock, keys, starts)
    for (term in course_terms(clock, times)) {
      x <- term_columns(term, times)
      both <- qr(cbind(known, less_own_means(x, subject)), tol = 1e-5)
      kept <- both$pivot[seq_len(both$rank)] - ncol(known)
      term$kept <- kept[kept > 0L]
      if (!is_called_for(y, both, length(term$kept), table, max(subject))) next
      term$centres <- colMeans(x)[term$kept]
      course$terms <- c(course$terms, list(term))
      known <- cbind(known, less_own_means(x[, term$kept, drop = FALSE], subject))
    }
  }
  course
}

# Missing cells stand at their subject's mean.
less_own_means <- function(x, subject) {
  is_seen <- !is.na(x)
  x[!is_seen] <- 0
  sums <- rowsum(x, subject) / pmax(rowsum(is_seen + 0, subject), 1)
  x <- unname((x - sums[subject, , drop = FALSE]) * is_seen)
  x[, colSums(x^2) < 1e-14 * colSums(sums^2)] <- 0
  x
}

# Whether the last `count` columns of this QR `decomposition` explain more of `y` than luck would.
is_called_for <- function(y, decomposition, count, table, means) {
  df <- nrow(y) - means - decomposition$rank
  if (count == 0L || df < least_level_rows || is_cross_lagged(table)) {
    return(count > 0L && df >= least_level_rows)
  }
  explained <- qr.qty(decomposition, y)[decomposition$rank + 1L - seq_len(count), , drop = FALSE]
  left <- qr.resid(decomposition, y)
  windows <- series_windows(table$rows$series, 1L)
  slopes <- colMeans(left[windows[, 1L], , drop = FALSE] * left[windows[, 2L], , drop = FALSE]) /
    colMeans(left^2)
  slopes <- pmin(pmax(slopes, 0, na.rm = TRUE), 0.999)
  inflations <- pmin((1 + slopes) / (1 - slopes), max_slow_inflation)
  squares <- stats::na.omit(colSums(explained^2) / (colSums(left^2) / df) / inflations)
  chance <- function(x, terms) stats::pf(x / terms, terms, df, lower.tail = FALSE)
  isTRUE(any(
    chance(squares, count) < course_chances[["each"]] / ncol(y),
    chance(sum(squares), count * ncol(y)) < course_chances[["all"]]
  ))
}

course_count <- function(spec) length(unlist(lapply(spec$parts$means$course$terms, `[[`, "kept")))

# The table's `covariates`, and after them the columns of the course.
with_course <- function(covariates, course, table) {
  if (length(course$terms) == 0L) {
    return(covariates)
  }
  x <- course_columns(course, course_keys(table))
  colnames(x) <- paste("course", seq_len(ncol(x)))
  list(matrix = cbind(covariates$matrix, x), terms = c(covariates$terms, rep("course", ncol(x))))
}

# Rows without a time stand at the average of the course.
new_course_columns <- function(newdata, rows, spec) {
  course <- spec$parts$means$course
  columns <- without_null(course$columns)
  if (!all(unlist(columns) %in% colnames(newdata))) {
    return(matrix(0, nrow(newdata), course_count(spec)))
  }
  keys <- lapply(columns, read_key, data = newdata, role = "time", arg = "newdata")
  check_new_known(stats::setNames(keys, unlist(columns)))
  course_columns(course, list(
    time = keys$time, day = keys$day, person = rows$person %||% rows$subject,
    day_start = spec$rows$series$day_start
  ))
}

course_words <- rbind(
  smooth = c(
    time = "a smooth trend", elapsed = "a smooth trend since each subject began", weekday = NA,
    hour = "a curve over the day", position = NA
  ),
  means = c(
    "a mean for each wave", "a mean for each wave since a subject began",
    "a mean for each day of the week", "a mean for each time of day", "a mean for each wave"
  )
)

describe_course <- function(spec) {
  course <- spec$parts$means$course
  if (length(course$terms) == 0L) {
    return(if (!is.null(course)) "Shared course over time: none was found.")
  }
  # Means for all the times of a clock take in its spline.
  terms <- course$terms[!duplicated(vapply(course$terms, `[[`, "", "clock"), fromLast = TRUE)]
  removed <- vapply(terms, function(term) course_words[1L + is.null(term$knots), term$clock], "")
  paste0("Shared course over time, removed: ", list_of(removed), ".")
}
