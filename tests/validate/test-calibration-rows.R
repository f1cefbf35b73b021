row_settings <- function(model = "concentration") {
  list(model = model, method = "mcmc", delta = 3.5, D = diag(c(4, 1, 1, 0.25)), edge_prior = 0.5)
}

# `twin` scores a case with a biased fit.
expect_rows_calibrated <- function(name, kind, twin, bias, settings = row_settings(), count = 600) {
  local_fixed_spreads()
  cases <- row_cases(count, kind, settings)
  expect_p_values(
    paste("Calibration:", name),
    calibration_p_values(cases, function(case) row_scores(case, row_fit(case, settings))),
    calibration_p_values(cases[seq_len(count / 2)], twin, settings), bias
  )
}

denser_prior <- function(case, settings) row_scores(case, row_fit(case, settings, edge_prior = 0.7))

other_units <- function(case, settings) {
  local_fixed_spreads(arrow_factor = 2)
  row_scores(case, row_fit(case, settings))
}

test_that("covariates and subjects with missing values are calibrated", {
  set.seed(1)
  mean_imputed <- function(case, settings) {
    filled <- with_mean_imputation(case$data)
    filled[1, 1] <- NA
    row_scores(case, row_fit(case, settings, filled))
  }
  expect_rows_calibrated(
    "covariates with missing values", list(covariates = 2, gaps = c(1, 4)), mean_imputed,
    "mean imputation"
  )
  expect_rows_calibrated(
    "subjects, a covariate and missing values, homogeneous graphs",
    list(subjects = 6, length = 5, gaps = 1, covariates = 1), mean_imputed, "mean imputation",
    row_settings("covariance")
  )
})

test_that("lags are calibrated, in one series and in short ones of several subjects", {
  set.seed(2)
  kinds <- list(
    "one lag" = list(lags = 1),
    "two lags, with gaps in time and a covariate" =
      list(lags = 2, runs = 3, length = 9, covariates = 1),
    "a lag in 8 subjects of 4 rows" = list(lags = 1, subjects = 8, length = 4),
    "two lags with missing values" = list(lags = 2, gaps = c(1, 4), runs = 2, length = 15)
  )
  for (name in names(kinds)) {
    expect_rows_calibrated(name, kinds[[name]], other_units, "the arrows' prior in other units")
  }
})

test_that("heavy tails are calibrated, in each Gaussian model", {
  set.seed(3)
  light_tails <- function(case, settings) {
    case$nu <- NULL
    filled <- replace(case$data, cbind(1, 1), NA)
    row_scores(case, row_fit(case, settings, filled, tails = "normal"))
  }
  kind <- list(tails = "t", covariates = 1)
  expect_rows_calibrated("t rows", kind, light_tails, "normal rows")
  expect_rows_calibrated(
    "t rows, homogeneous graphs", kind, light_tails, "normal rows", row_settings("covariance")
  )
  expect_rows_calibrated(
    "t rows, all covariance graphs", kind, light_tails, "normal rows",
    c(row_settings("covariance"), graphs = "all")
  )
})

test_that("ranked columns are calibrated with each kind of row, and with all at once", {
  set.seed(4)
  kinds <- list(
    covariates = list(covariates = 2), subjects = list(subjects = 6, length = 5),
    "t rows" = list(tails = "t"), lags = list(lags = 1, runs = 2, length = 12),
    "every kind at once" =
      list(gaps = 1, lags = 1, subjects = 4, runs = 2, length = 5, covariates = 1, tails = "t")
  )
  for (name in names(kinds)) {
    expect_rows_calibrated(
      paste("ranked columns with", name), c(kinds[[name]], list(ranked = 2:3)), denser_prior,
      "edge prior 0.7 for 0.5"
    )
  }
})
