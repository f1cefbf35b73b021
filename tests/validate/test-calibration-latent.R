settings_for <- function(model) {
  list(model = model, method = "mcmc", delta = 3.5, D = diag(c(4, 1, 1, 1, 0.25)), edge_prior = 0.5)
}

test_that("chains with missing values are calibrated, and so are their imputations", {
  set.seed(1)
  hide <- function(data) {
    data[rows_to_hide(data$V1, 6), "V3"] <- NA
    data[rows_to_hide(-data$V2, 5), "V5"] <- NA
    data
  }
  for (model in c("concentration", "covariance")) {
    settings <- settings_for(model)
    cases <- replicate(1500, simplify = FALSE, {
      new_case(plain_model_draw(settings), model, 20, hide)
    })
    ours <- calibration_p_values(cases, function(case) {
      fit <- short_fit(case$data, settings)
      c(fit_scores(case, fit), imputation_scores(case, case$latent, imputations(fit, 32)))
    })
    filled <- calibration_p_values(cases[1:300], function(case) {
      fit_scores(case, short_fit(with_mean_imputation(case$data), settings, method = "enumerate"))
    })
    plugged <- calibration_p_values(cases, function(case) {
      imputation_scores(case, case$latent, plug_in_imputations(case$data, 32))
    })
    is_imputed <- startsWith(names(ours), "imputed")
    expect_p_values(
      sprintf("Calibration: missing values, %s graphs", model), ours[!is_imputed], filled,
      "mean imputation"
    )
    expect_p_values(
      sprintf("Calibration: imputations, %s graphs", model), ours[is_imputed], plugged,
      "regression with fixed estimates"
    )
  }
})

test_that("chains with ranked columns and missing values are calibrated", {
  set.seed(2)
  # Levels are cut at fixed ranks, so the rank likelihood is the true one.
  coarsen <- function(data) {
    kept <- -rows_to_hide(data$V1, 4)
    data$V3 <- ordered(replace(rep(NA, 24), kept, cut_at_ranks(data$V3[kept], c(4, 10, 17))))
    data$V2 <- cut_at_ranks(data$V2, 9)
    data$V4 <- ordered(rank(data$V4))
    data[rows_to_hide(-data$V1, 4), "V5"] <- NA
    data
  }
  # A hidden item has the level of the observed latent value that is nearest.
  completed <- function(case) {
    seen <- which(!is.na(case$data$V3))
    nearest <- vapply(case$latent$V3, function(z) which.min(abs(case$latent$V3[seen] - z)), 0L)
    replace(case$data, c("V3", "V5"), list(case$data$V3[seen[nearest]], case$latent$V5))
  }
  for (model in c("concentration", "covariance")) {
    settings <- settings_for(model)
    cases <- replicate(600, simplify = FALSE, {
      new_case(plain_model_draw(settings), model, 24, coarsen)
    })
    ours <- calibration_p_values(cases, function(case) {
      fit <- short_fit(case$data, settings)
      c(fit_scores(case, fit), imputation_scores(case, completed(case), imputations(fit, 32)))
    })
    coded <- calibration_p_values(cases[1:200], function(case) {
      fit_scores(case, short_fit(with_codes_as_numbers(case$data), settings))
    })
    expect_p_values(
      sprintf("Calibration: ranked and missing values, %s graphs", model), ours, coded,
      "codes as numbers"
    )
  }
})
