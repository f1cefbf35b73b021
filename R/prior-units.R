# The scale of an hiw() or cov_wishart() prior, against the units of the data.
#
# Such an object may have a `scale_rule`: "variances" if its scale is to come from the data, or
# "given" if the user chose the identity. An identity without a rule is the default.

with_scale_rule <- function(prior, given) {
  prior$scale_rule <- if (identical(given, "variances")) {
    given
  } else if (!is.null(given) && has_identity_scale(prior)) {
    "given"
  }
  prior
}

scale_name <- function(prior) if (inherits(prior, "hiw")) "D" else "U"

has_identity_scale <- function(prior) {
  if (inherits(prior, "hiw")) {
    all(prior$D$diagonal == 1, prior$D$edges == 0)
  } else {
    all(prior$U == diag(nrow(prior$U)))
  }
}

awaits_data <- function(prior) identical(prior$scale_rule, "variances")

check_has_scale <- function(prior, arg) {
  if (awaits_data(upgraded(prior, arg))) {
    abort(
      "argument", "`", scale_name(prior), " = \"variances\"` takes its scale from data, and `", arg,
      "` has seen none. Use update() or log_evidence(), or give a matrix."
    )
  }
  prior
}

# The prior as it meets `data`, from read_sample(), in which its variables are at `positions`.
prior_for_data <- function(prior, data, positions, is_for_evidence) {
  variances <- (data$squares / data$df)[positions]
  if (awaits_data(prior)) {
    if (inherits(prior, "hiw")) prior$D$diagonal <- variances else diag(prior$U) <- variances
    prior$scale_rule <- NULL
  } else if (is.null(prior$scale_rule) && has_identity_scale(prior)) {
    names <- ids_of(data$names, positions)
    warn_about_units(scale_name(prior), variances, data$df, names, is_for_evidence)
  }
  prior
}

# The identity may add this share to a variance, however many rows make that significant.
tolerated_inflation <- 0.1
# Few rows of variance 1 have a small sample variance by luck. They get a warning with this chance.
unit_variance_chance <- 0.005
# Above this variance, the identity costs each of a variable's edges a factor of over 100.
largest_evidence_variance <- 1e4

# The identity outweighs the data where it doubles a variance, or moves it by two standard errors.
warn_about_units <- function(scale, variances, df, names, is_for_evidence) {
  inflation <- (1 - variances) / (df * variances)
  outweighed <- inflation > min(max(2 * sqrt(2 / df), tolerated_inflation), 1) &
    stats::pchisq(df * variances, df) < unit_variance_chance / length(variances)
  is_vast <- is_for_evidence & variances > largest_evidence_variance
  faults <- c(
    if (any(outweighed)) {
      paste0(
        "outweighs the data in ", list_of(names[outweighed]), ", whose variances it inflates by ",
        "up to ", with_commas(signif(100 * max(inflation), 2L)), "%, and hides their edges"
      )
    },
    if (any(is_vast)) {
      paste0(
        "is tiny against the variances of ", list_of(names[is_vast]),
        ", which alone counts heavily against their edges"
      )
    }
  )
  if (length(faults) > 0L) {
    warn(
      "units", "The default `", scale, "`, the identity, ", paste(faults, collapse = "; and it "),
      ". With `", scale, " = \"variances\"` in the prior, the units do not matter."
    )
  }
}
