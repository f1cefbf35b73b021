# What the maximum-likelihood fits of all three models share.

is_fit <- function(x) inherits(x, c("gaussian_fit", "skew_normal_fit"))

fit_variables <- function(fit) {
  names <- fit$graph$names
  list(
    variables = default_names(names, fit$graph$size), is_named = !is.null(names),
    means = fit$sample$means, n = fit$sample$n, design = fit$sample$design
  )
}

fit_heading <- function(fit, model, rows, is_penalised = FALSE) {
  c(
    paste0(
      if (is_penalised) "Penalised" else "Maximum-likelihood", " fit of a ", model, " graph with ",
      graph_size_text(fit$graph), " to ", count_of(nobs(fit), "observation")
    ),
    describe_rows(rows), describe_design(fit$sample$design),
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
