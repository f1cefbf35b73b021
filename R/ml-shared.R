# What the maximum-likelihood fits of all three models share.

# The spec without the variables' values, and with the rows' covariates only if they are few enough.
ml_spec <- function(data) {
  spec <- replace(rows_spec(data), c("values", "scatter"), list(NULL))
  is_kept <- has_covariates(spec) && fits_in_object(spec$n, covariate_count(spec))
  if (is_kept) spec else spec_of_rows(spec, integer())
}

fit_spec <- function(fit) fit_sample(upgraded(fit, "object"))$spec

fit_sample <- function(fit) fit$problem$sample %||% fit$sample

fit_heading <- function(fit, model, is_penalised = FALSE) {
  c(
    paste0(
      if (is_penalised) "Penalised" else "Maximum-likelihood", " fit of a ", model, " graph with ",
      graph_size_text(fit$graph), " to ", count_of(nobs(fit), "observation")
    ),
    describe_data(fit_spec(fit)), describe_corrections(fit),
    if (!is.null(fit$search)) describe_search(fit$search)
  )
}

likelihood_text <- function(fit) {
  sprintf("Log-likelihood %.3f, AIC %.1f, BIC %.1f", logLik(fit), stats::AIC(fit), stats::BIC(fit))
}

as_log_lik <- function(fit, parameters) {
  structure(fit$log_likelihood, df = parameters, nobs = nobs(fit), class = "logLik")
}

wald_intervals <- function(fit, parm, level) {
  names <- names(coef(fit))
  if (!missing(parm)) names <- names[select_variables(parm, "parm", names, length(names))]
  stats::confint.default(fit, names, check_probability(level, "level"))
}

describe_search <- function(search) {
  c(paste0(
    "Chosen by ", toupper(search$criterion), sprintf(" = %.1f", search$value),
    " in a stepwise search of ", count_of(nrow(search$path), "step")
  ), search$choices)
}
