# Which times are neighbours: the step between them, uneven waves, and the nights of clock times.

# Times that are less than this many steps apart are neighbours. So months, years and days that
# change their clocks all count as equal steps.
step_tolerance <- 1.5
# The step is the shortest interval if this share of the intervals are within the second factor of
# it, as the lengths of months are. Otherwise the times are irregular, and it is the median.
least_step_share <- 0.1
grid_tolerance <- 1.12
step_rounds <- 3L

# A *spacing* has the `step`, and any `waves`: the limits between planned times that are uneven.
# `intervals` are between successive `places`, and infinite where the subject or the day changes.
time_spacing <- function(places, intervals, keys, has_days) {
  is_modelled <- isTRUE(keys$models_people)
  even <- list(step = time_step(intervals[is.finite(intervals)], is_modelled))
  uneven <- if (has_days) {
    prompt_spacing(places, even$step)
  } else if (is_modelled && length(keys$subjects) > 1L) {
    panel_spacing(places)
  }
  count <- function(spacing) sum(are_steps(places, intervals, spacing))
  if (!is.null(uneven) && count(uneven) > count(even)) uneven else even
}

are_steps <- function(places, intervals, spacing) {
  is_near <- intervals < step_tolerance * spacing$step
  if (is.null(spacing$waves)) is_near else is_near & diff(findInterval(places, spacing$waves)) == 1L
}

# Prompts are jittered about a step, and many are missed, so the step moves to the middle of the
# intervals that it spans. The textbook model takes the shortest interval more readily, and keeps
# it.
time_step <- function(intervals, allows_jitter) {
  intervals <- intervals[intervals > 0]
  if (length(intervals) == 0L) {
    return(1)
  }
  tolerance <- if (allows_jitter) grid_tolerance else step_tolerance
  is_shortest <- intervals < min(intervals) * tolerance
  step <- if (mean(is_shortest) >= least_step_share) min(intervals) else stats::median(intervals)
  for (round in seq_len(step_rounds * allows_jitter)) {
    step <- stats::median(intervals[intervals < step_tolerance * step])
  }
  step
}

# Prompts are jittered by design. They are irregular only if this share come within half a step.
irregular_prompts <- 0.05

is_irregular <- function(intervals, step, has_days) {
  intervals <- intervals[is.finite(intervals)]
  is_short <- intervals < step / if (has_days) 2 else step_tolerance
  sum(is_short) > has_days * irregular_prompts * length(intervals)
}

# A panel has up to so many waves. They follow one another whatever their spacing, if more than this
# share of their intervals would otherwise be gaps, and none is longer than so many steps.
uneven_waves <- c(count = 10, share = 1 / 3, steps = 4)

panel_spacing <- function(places) {
  waves <- unique(places)
  if (!length(waves) %in% 3:uneven_waves[["count"]]) {
    return(NULL)
  }
  gaps <- diff(sort(waves))
  is_uneven <- mean(gaps >= step_tolerance * min(gaps)) > uneven_waves[["share"]]
  if (is_uneven && max(gaps) <= uneven_waves[["steps"]] * min(gaps)) {
    list(step = max(gaps), waves = sort(waves)[-1L] - gaps / 2)
  }
}

# A day has up to so many planned prompts, with this share of a step between them in which no row
# falls. None spreads over more than a step.
planned_prompts <- c(count = 24, clearance = 1 / 8)

prompt_spacing <- function(places, step) {
  places <- sort(unique(places))
  breaks <- which(diff(places) > planned_prompts[["clearance"]] * step)
  firsts <- places[c(1L, breaks + 1L)]
  lasts <- places[c(breaks, length(places))]
  if (length(firsts) %in% 3:planned_prompts[["count"]] && max(lasts - firsts) < step) {
    list(step = max(diff(firsts + lasts)) / 2, waves = (places[breaks] + places[breaks + 1L]) / 2)
  }
}

# The hours and the number of the day that begins at the hour `start`.
waking_hours <- function(time, start) {
  clock <- as.POSIXlt(time)
  (clock$hour + clock$min / 60 - start) %% 24
}

waking_days <- function(time, start) {
  clock <- as.POSIXlt(time)
  as.double(as.Date(clock)) - (clock$hour + clock$min / 60 < start)
}

# A night is a stretch of so many hours, in each half hour of which fall at most this share of the
# rows. It is the one around the `usual` hour, or on a foreign clock the longest.
nights <- c(hours = 4, share = 0.001, usual = 3)

# The middle of the night, for clock times with several rows a day; or NULL.
find_day_start <- function(keys) {
  if (!isTRUE(keys$models_people) || !inherits(keys$time, "POSIXt")) {
    return(NULL)
  }
  halves <- floor(2 * waking_hours(keys$time, 0))
  counts <- tabulate(halves + 1L, 48L)
  first <- which.max(counts) - 1L
  runs <- rle(counts[(first + 0:47) %% 48L + 1L] <= nights[["share"]] * sum(counts))
  hours <- runs$lengths[runs$values] / 2
  starts <- (first + cumsum(runs$lengths)[runs$values]) / 2 - hours
  is_usual <- (nights[["usual"]] - starts) %% 24 < hours
  night <- which.max(hours + 24 * (is_usual & hours >= nights[["hours"]]))
  # A series that goes evenly round the clock has no nights, but two prompts a day may.
  is_even <- length(hours) > 1L + (length(keys$subjects) > 1L) && diff(range(hours)) <= 0.5
  start <- (starts[night] + hours[night] / 2) %% 24
  if (!isTRUE(hours[night] >= nights[["hours"]]) || is_even) {
    return(NULL)
  }
  is_again <- duplicated(cbind(keys$subject, waking_days(keys$time, start)))
  if (!is.null(keys$day) || mean(is_again) > 1 / 3) start
}
