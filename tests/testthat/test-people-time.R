# The times of diaries and panels, and the course that their subjects share.

loops <- diag(0.3, 3)
cross_arrows <- function(fit) {
  arrows <- as.data.frame(fit, type = "temporal")
  paste(arrows$from, arrows$to)[arrows$probability > 0.5 & arrows$from != arrows$to]
}
false_edges <- function(fit) sum(as.data.frame(fit)$probability > 0.5) + length(cross_arrows(fit))
plus_course <- function(data, course) {
  data[3:5] <- data[3:5] + outer(course, c(1, -1, 1))
  data
}
# From the printout.
rows_with_past <- function(fit) {
  counts <- regmatches(printout(fit), regexec("([0-9,]+) of ([0-9,]+) rows had no", printout(fit)))
  diff(as.numeric(gsub(",", "", counts[[1]][-1])))
}

test_that("a course that all subjects share makes no edges, and the printout names it", {
  set.seed(1)
  expect_removed <- function(data, words) {
    fit <- diary_fit(data, iter = 200)
    expect_match(printout(fit), paste("Shared course over time, removed:", words))
    expect_equal(false_edges(fit), 0)
    expect_gt(false_edges(diary_fit(data, iter = 200, design_effect = 1, delta = 3)), 0)
  }
  panel <- people_rows(150, 5, loops)
  expect_removed(plus_course(panel, -0.5 * panel$time), "a mean for each wave")
  months <- people_rows(60, 14, loops)
  expect_removed(plus_course(months, stats::rnorm(14)[months$time]), "a mean for each wave")
  long <- people_rows(15, 100, loops)
  expect_removed(plus_course(long, 3 * exp(-long$time / 30)), "a smooth trend")
  staggered <- transform(plus_course(long, 3 * exp(-long$time / 30)), time = time + 90 * id)
  expect_removed(staggered, "a smooth trend since each subject began")
  dated <- transform(plus_course(long, 2 * (long$time %% 7 < 2)), time = .Date(19000 + time))
  expect_removed(dated, ".*a mean for each day of the week")
  expect_match(printout(diary_fit(long, iter = 20)), "none was found")
})

test_that("a cycle that is left is noted, and flagged with its period", {
  set.seed(2)
  data <- people_rows(15, 100, loops)
  expect_false(any(check_fit(diary_fit(data, iter = 200))$flagged))
  fit <- diary_fit(plus_course(data, sin(2 * pi * data$time / 9)), iter = 200)
  expect_match(printout(fit), "still rise and fall together")
  cycles <- subset(as.data.frame(check_fit(fit)), check == "cycle")
  expect_true(all(cycles$flagged))
  expect_within(as.numeric(sub(".* about ", "", cycles$remedy)), 9, 0.3)
})

test_that("new rows follow the course", {
  set.seed(3)
  data <- people_rows(15, 100, 0 * loops)
  data <- plus_course(data, data$time / 20)
  fit <- brief_fit(data, subject = "id", time = "time")
  predicted <- predict(fit, data.frame(id = 4, time = c(20, 80)), "X2")
  expect_within(diff(predicted[, 1]), -3, 0.3)
  expect_within(stats::coef(stats::lm(simulate(fit)[[1]]$X1 ~ data$time))[2], 0.05, 0.006)
})

# Six prompts a day, two hours apart, over a change of the clocks. A fifth are missed.
prompts <- with_seed(4, {
  data <- people_rows(15, 60, replace(loops, 4, 0.3))
  data$day <- (data$time - 1) %/% 6
  data$beep <- (data$time - 1) %% 6
  planned <- paste0(as.Date("2024-03-26") + data$day, " ", 9 + 2 * data$beep, ":00")
  data$clock <- as.POSIXct(planned, "Europe/Amsterdam") + stats::runif(900, -1500, 1500)
  plus_course(data, cos(data$beep))[stats::runif(900) > 0.2, ]
})
follows <- with(prompts, c(FALSE, diff(id) == 0 & diff(day) == 0 & diff(beep) == 1))

test_that("no lag crosses a night or a missed prompt, and no other is lost", {
  set.seed(5)
  shuffled <- prompts[sample(nrow(prompts)), ]
  by_beep <- diary_fit(shuffled[c(1, 3:7)], time = c("day", "beep"))
  expect_match(printout(by_beep), "a mean for each time of day")
  found <- conditions_of(
    by_clock <- learn_graph(shuffled[c(1, 3:5, 8)], subject = "id", time = "clock", lags = 1)
  )
  expect_named(found, "past")
  numbered_on <- diary_fit(shuffled[1:6], time = c("day", "time"), iter = 20)
  for (fit in list(by_beep, by_clock, numbered_on)) expect_equal(rows_with_past(fit), sum(follows))
  expect_equal(c(cross_arrows(by_beep), cross_arrows(by_clock)), c("X1 X2", "X1 X2"))
  expect_equal(!is.na(hushed(predict(by_clock, prompts, "X1"))[, 1]), follows, ignore_attr = TRUE)
  expect_equal(!is.na(hushed(predict(by_beep, prompts, "X1"))[, 1]), follows, ignore_attr = TRUE)
  repeated <- prompts[c(1, 1:50), c(1, 3:7)]
  expect_refused(diary_fit(repeated, time = c("day", "beep")), "data", "day = 0")
})

test_that("the night and the schedule are found on any clock", {
  set.seed(10)
  data <- people_rows(10, 50, loops)
  at_hours <- function(hours, zone = "UTC") {
    times <- .POSIXct(86400 * (19000 + (data$time - 1) %/% length(hours)), zone)
    data$time <- times + 3600 * (hours + stats::runif(500, -0.25, 0.25))
    diary_fit(plus_course(data, 2 * (seq_along(hours) == 2)[1 + 0:499 %% length(hours)]), iter = 20)
  }
  for (hours in list(c(6, 9, 12, 15, 18), c(14, 17, 20, 23, 26), c(8, 10, 12, 17, 21))) {
    fit <- at_hours(hours)
    expect_equal(rows_with_past(fit), 400)
    expect_match(printout(fit), "a curve over the day")
  }
  expect_equal(rows_with_past(at_hours(c(6, 21))), 250)
  weather <- data.frame(data[3:5], time = .POSIXct(21600 * 1:500, "UTC"))
  expect_equal(rows_with_past(brief_fit(weather, time = "time", lags = 1, iter = 20)), 499)
  data <- transform(data, day = (time - 1) %/% 5, time = c(8, 10, 12, 17, 21))
  expect_equal(rows_with_past(diary_fit(data[-2, ], time = c("day", "time"), iter = 20)), 398)
})

test_that("daily clock times with jitter lose no lag", {
  set.seed(6)
  data <- people_rows(10, 40, loops)
  data$time <- as.POSIXct(paste(as.Date("2024-10-10") + data$time, "22:00"), "Europe/London") +
    stats::runif(400, -2.5, 2.5) * 3600
  expect_equal(rows_with_past(diary_fit(data, iter = 20)), 390)
})

test_that("a missing covariate costs its row alone", {
  set.seed(7)
  data <- transform(people_rows(10, 20, loops), sleep = replace(stats::rnorm(200), c(2, 50), NA))
  fit <- diary_fit(data, covariates = ~sleep, iter = 20)
  expect_match(printout(fit), "used 198 of 200 rows")
  expect_equal(rows_with_past(fit), 190 - 4)
})

test_that("waves that are unevenly spaced follow one another, but a missed one is a gap", {
  set.seed(8)
  data <- transform(people_rows(40, 4, loops), time = c(0, 3, 9, 18)[time])
  expect_equal(rows_with_past(diary_fit(data, iter = 20)), 120)
  expect_equal(rows_with_past(diary_fit(data[-2, ], iter = 20)), 118)
  weekdays <- transform(people_rows(10, 10, loops), time = time + 2 * (time > 5))
  expect_equal(rows_with_past(diary_fit(weekdays, iter = 20)), 80)
})

test_that("two waves give the regressions of the second on the first", {
  set.seed(9)
  first <- gaussian_rows(600, decaying(3, 0.4))
  slopes <- replace(diag(0.5, 3), cbind(3, 1), 0.3)
  second <- 5 + first %*% slopes + gaussian_rows(600, one_correlation(3, 2:3, 0.5))
  data <- data.frame(id = 1:600, time = rep(c(2019, 2021), each = 600), rbind(first, second))
  fit <- diary_fit(data[-c(7, 900), ])
  expect_match(printout(fit), "Two waves give a cross-lagged network")
  expect_equal(cross_arrows(fit), "X3 X1")
  regressions <- stats::coef(stats::lm(second ~ first))[-1, ]
  expect_within(unname(coef(fit, "temporal")[, , 1]), regressions, 0.08)
  expect_equal(as.data.frame(fit)$probability > 0.5, c(FALSE, FALSE, TRUE))
  expect_refused(as.data.frame(fit, type = "between"), "argument", "two waves")
  few_more <- diary_fit(rbind(data, transform(data[601:610, ], time = 2023, X1 = rev(X1))))
  expect_within(coef(few_more, "temporal"), coef(fit, "temporal"), 0.05)
})
