# The design `effect`: so many rows are worth one independent row. The scatter matrix and its
# degrees of freedom are both divided by it. Unless it was given, the part has its `causes`: the
# factor that each of "order", "subjects", "stretches", "weights" and "pairs" would call for; and
# the `columns` that are most autocorrelated.
#
# It is estimated from the first fit, and so joins a sample after that.

design_part <- function() {
  list(
    new = function(table, request) NULL, request = function(spec) design_effect_of(spec),
    on_data_scale = with_wider_parameters, describe = describe_design,
    loo_fault = function(spec) NULL
  )
}

with_design_effect <- function(sample, design) {
  if (design$effect == 1) {
    return(sample)
  }
  check_design_effect(design$effect, sample)
  sample <- with_scatter(sample)
  sample$parts$design <- design
  if (is_wide(sample)) sample$root <- sample$root / sqrt(design$effect)
  fields <- c(if (!is_wide(sample)) "scatter", "squares", "df")
  replace(sample, fields, lapply(sample[fields], `/`, design$effect))
}

check_design_effect <- function(effect, sample) {
  if (effect > max(sample$df, 1)) {
    abort(
      "argument", "`design_effect = ", format(effect), "` leaves less than one of the ",
      count_of(sample$n, "row"), ". Lower it."
    )
  }
}

# The chain draws the means and slopes as if every row counted in full.
with_wider_parameters <- function(draws, spec) {
  if (!is.null(draws$parameters)) {
    centres <- rowMeans(draws$parameters)
    draws$parameters <- centres + sqrt(design_effect_of(spec)) * (draws$parameters - centres)
  }
  draws
}

describe_design <- function(spec, ..., has_advice = TRUE) {
  design <- spec$parts$design
  columns <- list_of(spec$variables[design$columns])
  reasons <- c(
    order = paste0("neighbouring rows are alike (most in ", columns, ")"),
    subjects = "the rows of one subject are alike",
    stretches = "the network varies along the table", weights = "the rows' weights differ",
    pairs = "the groups hold the same people, and share their evidence on an edge"
  )[names(design$causes)]
  paste0(
    "Effective rows: ", with_commas(round(spec$n / design$effect)), " of ", with_commas(spec$n),
    " (design effect ", format(design$effect, digits = 3L), "), ",
    if (length(reasons) == 0L) "as given" else paste("since", list_of(reasons)), ".",
    if (has_advice && any(c("order", "stretches") %in% names(reasons))) design_advice(spec)
  )
}

design_advice <- function(spec) {
  if (lags_of(spec) > 0L) {
    " More `lags`, or a trend or season in `covariates`, may use the data better."
  } else if (has_subjects(spec)) {
    " `lags = 1` would use the data better."
  } else {
    paste(
      " For a series, `lags = 1` would use the data better; for repeated measures, `subject`",
      "would. A shared trend or season makes edges of its own, unless it is among the `covariates`."
    )
  }
}
