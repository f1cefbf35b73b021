flagged_checks <- function(data, ...) {
  checks <- check_fit(hushed(learn_plain(data, ..., iter = 300, chains = 2)))
  unique(checks$check[checks$flagged])
}

test_that("check_fit() finds each fault in 300 rows", {
  set.seed(1)
  clean <- function() gaussian_rows(300, decaying(6))
  faults <- list(
    tails = function() t_rows(300, decaying(6), 6),
    skewness = function() resn(300, 0, decaying(6), c(6, 0, 0, 0, 0, 0)),
    curvature = function() {
      x <- clean()
      cbind(x[, -6], x[, 6] + 0.3 * x[, 1]^2)
    },
    "serial dependence" = function() series_rows(300, diag(c(0.35, 0, 0, 0, 0, 0)), decaying(6))[-1]
  )
  for (check in names(faults)) {
    missed <- function(rows, sets) mean(replicate(sets, !check %in% flagged_checks(rows())))
    expect_gaps(
      sprintf("`check_fit`: share of 100 sets in which it misses their %s", check),
      missed(faults[[check]], 100), missed(clean, 5), "sets without the fault", 0.1
    )
  }
})

test_that("check_fit() flags few data sets that follow their model", {
  set.seed(2)
  share <- function(sets, rows, ...) {
    flags <- function(...) length(flagged_checks(rows(), ...)) > 0
    mean(vapply(seq_len(sets), function(set) flags(...), NA))
  }
  heavy <- function() t_rows(300, decaying(6), 5)
  expect_gaps(
    "`check_fit`: share of 400 normal sets with any flag",
    share(400, function() gaussian_rows(300, decaying(6))), share(5, heavy), "t data", 0.05
  )
  expect_gaps(
    "`check_fit`: share of 100 t sets with any flag", share(100, heavy, tails = "t"),
    share(5, heavy), "fitted as normal", 0.05
  )
  panel <- function() series_rows(6, diag(0.5, 4), decaying(4), subjects = 50, between = 1)
  expect_gaps(
    "`check_fit`: share of 100 sets of short series with any flag",
    share(100, panel, subject = "id", time = "time", lags = 1),
    share(5, panel, subject = "id", time = "time"), "fitted without lags", 0.05
  )
})
