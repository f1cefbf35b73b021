# Groups that hold the same people, and differences in temporal edges.

paired_changes_of <- function(data, ...) {
  differences(brief_fit(data, groups = "wave", subject = "id", ...))
}

test_that("the interval of a paired difference has the width that a bootstrap of people gives", {
  set.seed(1)
  data <- paired_rows(400, rep(list(decaying(3, 0.5)), 2))
  waves <- lapply(split(data[3:5], data$wave), as.matrix)
  partials <- function(x) -stats::cov2cor(solve(stats::cov(x)))[lower.tri(diag(3))]
  gaps <- function(rows) partials(waves[[1]][rows, ]) - partials(waves[[2]][rows, ])
  errors <- apply(replicate(1000, gaps(sample(400, replace = TRUE))), 1, stats::sd)
  changes <- paired_changes_of(data[sample(800), ])
  expect_within(changes$estimate, gaps(1:400), 0.005)
  expect_within((changes$upper - changes$lower) / (3.92 * errors), 1, 0.12)
})

test_that("pairing finds a change that independent groups cannot, and a new mean is no change", {
  set.seed(2)
  data <- paired_rows(200, lapply(c(0.5, 0.3), one_correlation, size = 4, ends = 1:2), 0.95)
  changes <- paired_changes_of(data)
  expect_equal(changes$verdict == "different", 1:6 == 1)
  expect_true(differences(brief_fit(data[-1], groups = "wave"))$verdict[1] == "undecided")
  data[data$wave == 2, 3:6] <- 3 * data[data$wave == 2, 3:6] + 10
  expect_within(paired_changes_of(data)$probability, changes$probability, 0.02)
})

test_that("items that nearly everyone comes to endorse show no change in their edges", {
  set.seed(6)
  alarms <- replicate(25, {
    data <- paired_rows(400, rep(list(one_correlation(3, 1:2, 0.5)), 2), 0.7)
    data[3:5] <- 0 + (data[3:5] + 1.9 * (data$wave == 2) > 0)
    any(paired_changes_of(data, iter = 200)$verdict == "different")
  })
  expect_lte(sum(alarms), 2)
})

test_that("the same people twice are no more evidence for an edge than once", {
  set.seed(3)
  data <- paired_rows(200, rep(list(decaying(3, 0.3)), 2), 0.999)
  fit <- brief_fit(data, groups = "wave", subject = "id")
  expect_within(fit[[1]]$design_effect, 2, 0.02)
  expect_match(printout(fit), "compared as pairs")
})

test_that("people may miss a wave, but not repeat one", {
  set.seed(4)
  data <- paired_rows(100, rep(list(decaying(3, 0.5)), 3))
  widths <- function(data) with(paired_changes_of(data), mean(upper - lower))
  half <- transform(data, id = id + 100 * wave * (id > 50))
  expect_gt(widths(half), 1.2 * widths(data))
  expect_lt(widths(data[-c(5, 150), ]), 1.05 * widths(data))
  expect_refused(paired_changes_of(data[c(1:300, 7), ]), "data", "some have more: id = 7")
  expect_refused(paired_changes_of(transform(data, id = 1:300)), "data", "only one row")
})

test_that("a temporal edge that differs is found, and the others are not", {
  set.seed(5)
  arrows <- diag(0.3, 3)
  data <- rbind(
    cbind(people_rows(30, 60, replace(arrows, 4, 0.3), 0.1), arm = "a"),
    cbind(transform(people_rows(30, 60, arrows, 0.1), id = id + 30, X2 = 10 * X2), arm = "b")
  )
  changes <- differences(diary_fit(data, groups = "arm"), type = "temporal")
  is_changed <- changes$from == "X1" & changes$to == "X2"
  expect_equal(changes$verdict == "different", is_changed)
  expect_within(changes$estimate[is_changed], 0.3, 0.07)
  expect_gt(mean(changes$verdict[!is_changed] == "same"), 0.7)
  plain <- brief_fit(data[3:6], groups = "arm", iter = 20)
  expect_refused(differences(plain, type = "temporal"), "argument", "no temporal edges")
})
