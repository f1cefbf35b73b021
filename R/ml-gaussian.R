#' Maximum likelihood for a known graph
#'
#' `fit_concentration()` fits the model in which a missing edge is a zero in the precision matrix
#' (conditional independence), and `fit_covariance()` the one in which it is a zero in the
#' covariance matrix (marginal independence). Both take any graph, with up to 5,000 vertices.
#'
#' The means are estimated too, so the fits are to the scatter matrix divided by `n`. The
#' concentration fit is unique. The covariance fit (Chaudhuri, Drton and Richardson 2007) can have
#' several local maxima where the graph suits the data badly. A component of up to 30 vertices then
#' gets more starts. If the printout says that they disagree, a still higher maximum may exist.
#'
#' With few rows, or collinear columns, the likelihood may have no maximum. That is an error of
#' class `wishgraph_error_no_maximum`, which names the variables. A covariance fit can still settle
#' on a local maximum then, and is returned with a warning. A fit that does not converge warns too.
#'
#' The estimates are those of maximum likelihood for any rows. Their [tests and
#' intervals][summary.gaussian_fit] allow for few rows, long tails and dependent rows.
#'
#' @inheritParams hiw
#' @inheritParams learn_graph
#' @param data A data frame or numeric matrix with a column for each vertex, or [cov_data()].
#' @param tolerance A positive number: iteration stops once a sweep changes no entry by more than
#'   this, on the scale of correlations.
#' @param max_sweeps A whole number: the most sweeps of conditional fitting.
#' @param correct `TRUE` or `FALSE`. `FALSE` gives the textbook's tests, intervals and criteria,
#'   which are for many independent normal rows.
#' @return An object of class `gaussian_fit`, with the fields `Sigma`, its inverse `K` and `graph`,
#'   all in the order of the data; and the logicals `converged` and `multimodal` (whether several
#'   maxima were found). See [summary.gaussian_fit()] for its methods.
#' @seealso [select_graph()] to search for the graph.
#' @examples
#' fit_concentration(iris, cbind(1:4, c(2:4, 1)), covariates = ~Species)
#' fit_covariance(swiss[c(1, 4, 6)], ~ Fertility * (Education + Infant.Mortality))
#' @export
fit_concentration <- function(data, graph, tolerance = 1e-8, na = "fail", ..., covariates = NULL,
                              correct = TRUE, design_effect = NULL) {
  check_dots_empty(...)
  control <- fit_control("concentration", tolerance, 1L)
  fit_to_data(data, graph, control, na, covariates, correct, design_effect)
}

#' @rdname fit_concentration
#' @export
fit_covariance <- function(data, graph, tolerance = 1e-8, max_sweeps = 2000, na = "fail", ...,
                           covariates = NULL, correct = TRUE, design_effect = NULL) {
  check_dots_empty(...)
  control <- fit_control("covariance", tolerance, max_sweeps)
  fit_to_data(data, graph, control, na, covariates, correct, design_effect)
}

fit_to_data <- function(data, graph, control, na, covariates, correct, design_effect) {
  data <- with_scatter(read_sample(data, na, covariates, at_most(5000L)))
  sample <- sample_moments(data)
  graph <- graph_like(sample$S, graph, "data")
  report_findings(data)
  sample$correction <- chosen_design(data, control$model, correct, design_effect)
  fit <- with_tail_factors(fit_graph(sample, graph, control), data$centred)
  warn_about_fit(fit, control)
  fit
}

fit_control <- function(type, tolerance = 1e-8, max_sweeps = 2000L) {
  list(
    model = type, tolerance = check_positive(tolerance, "tolerance"),
    max_sweeps = check_count(max_sweeps, "max_sweeps"), max_starts = 50L
  )
}

# All that a Gaussian likelihood needs of the first fit, and the `spec` for new rows.
sample_moments <- function(data) {
  list(
    S = with_names(scatter_matrix(data) / data$n, data$names), n = data$n, df = data$df,
    means = data$centres, covariates = 1L + covariate_count(data), spec = ml_spec(data)
  )
}

fit_graph <- function(sample, graph, control) {
  result <- core_fit_gaussian(sample$S, graph, c(control, n = sample$n))
  if (inherits(result, "core_failure") && result$kind %in% unbounded_failures) {
    result$kind <- "no_maximum"
  }
  result <- core(result, graph, "data")
  new_object(
    "gaussian_fit",
    model = control$model, graph = graph_for_model(graph, control$model),
    Sigma = with_names(result$Sigma, graph$names), K = with_names(result$K, graph$names),
    converged = result$converged, multimodal = result$multimodal,
    log_likelihood = log_likelihood(result$discrepancy, sample), sample = sample,
    format_version = 3L
  )
}

unbounded_failures <- c("no_completion", "singular", "chain_breakdown")

# The discrepancy is log |Sigma| + tr(KS).
log_likelihood <- function(discrepancy, sample) {
  -sample$n / 2 * (nrow(sample$S) * log(2 * pi) + discrepancy)
}

warn_about_fit <- function(fit, control) {
  if (!fit$converged) {
    warn(
      "convergence", "The fit did not converge in ", count_of(control$max_sweeps, "sweep"),
      ". Raise `max_sweeps`. If that does not help, the likelihood may have no maximum."
    )
  }
  singular <- if (family_terms(fit$model)$has_local_maxima) {
    singular_component(fit$sample$S, fit$graph)
  }
  if (!is.null(singular)) {
    warn(
      "no_maximum", "`data` is singular on the connected set of ", list_of(singular), ", so in ",
      "general the likelihood has no global maximum. This fit is at best a local one."
    )
  }
}
