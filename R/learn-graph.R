#' Which variables depend on which?
#'
#' `learn_graph()` computes the posterior distribution over Gaussian graphical models, decomposable
#' or not. A missing edge means that two variables are independent given all the others.
#'
#' Given the graph, the covariance matrix has the [hiw()] prior. Up to 6 variables, the evidence of
#' every graph is computed. The few constants that need Monte Carlo are refined until no posterior
#' probability has a standard error above 0.0005.
#'
#' @param data A data frame or numeric matrix with a row for each observation, or [cov_data()].
#' @param model A string: `"concentration"`, the model in which edges are the non-zero entries of
#'   the precision matrix.
#' @param method A string: `"auto"` or `"enumerate"`.
#' @param delta A positive number: the prior's degrees of freedom.
#' @param D A positive definite numeric matrix: the prior's scale. `NULL` means the diagonal matrix
#'   of sample variances, with which the units of the variables do not matter.
#' @param edge_prior The prior on graphs: [beta_bernoulli()]; one probability for all edges; or a
#'   symmetric numeric matrix of probabilities, in which 0 forbids an edge and 1 forces it.
#' @param prior_only `TRUE` or `FALSE`: whether to ignore the data, but for the default `D`.
#' @param threads A whole number of threads. It never changes the result.
#' @param ... Unused; an unknown argument is an error.
#' @return An object of class `graph_posterior`. See [edge_probs()] for its tables and
#'   [plot.graph_posterior()] for its plots.
#' @inherit prime_components references
#' @examples
#' fit <- learn_graph(swiss)
#' fit
#' plot(fit)
#' top_graphs(fit, 3)
#' @export
learn_graph <- function(data, model = "concentration", method = c("auto", "enumerate"),
                        delta = 3, D = NULL, edge_prior = beta_bernoulli(1, 1),
                        prior_only = FALSE, ..., threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  check_choice(model, "model", "concentration")
  method <- check_choice(method, "method", c("auto", "enumerate"))
  threads <- check_threads(threads)
  data <- read_data(data)
  check_enumerable(data$size)
  enumerate_posterior(graph_model(data, delta, D, edge_prior, prior_only), threads)
}

# Everything that defines the posterior.
graph_model <- function(data, delta, D, edge_prior, prior_only) {
  if (data$size < 2L) abort("data", "`data` has 1 variable, and a graph needs at least 2.")
  model <- list(
    type = "concentration", delta = check_delta(delta),
    D = read_prior_scale(D, data),
    edge_prior = read_edge_prior(edge_prior, data$names, data$size),
    prior_only = check_flag(prior_only, "prior_only"),
    variables = if (is.null(data$names)) paste0("V", seq_len(data$size)) else data$names,
    is_named = !is.null(data$names), n = data$n, df = data$df, means = data$means,
    scatter = scatter_matrix(data)
  )
  if (!model$prior_only) warn_if_collinear(model)
  model
}

read_prior_scale <- function(D, data) {
  if (is.null(D)) {
    return(diag(data$squares / data$df))
  }
  D <- in_data_order(as_symmetric(D, "D"), "D", data$names, data$size)
  singular <- degenerate_variables(stats::cov2cor(D), 1e-12)
  if (length(singular) > 0L) {
    abort(
      "not_positive_definite", "`D` must be positive definite, and is not on ",
      list_of(ids_of(data$names, singular)), "."
    )
  }
  D
}

warn_if_collinear <- function(model) {
  correlations <- stats::cov2cor(model$scatter)
  if (model$df >= nrow(correlations)) {
    dependent <- degenerate_variables(correlations, 1e-10)
  } else {
    # With few rows every set of many columns is dependent, so only copies stand out.
    dependent <- which(colSums(abs(correlations) > 1 - 1e-10) > 1L & model$df > 1)
  }
  if (length(dependent) > 0L) {
    warn(
      "collinear", "In `data`, some of ", list_of(model$variables[dependent]), " duplicate others ",
      "or are sums of them. The posterior is still defined, but that identity will dominate their ",
      "edges. Consider removing the derived columns."
    )
  }
}

# The model as the core takes it: in units in which the prior's scale has a diagonal of ones.
core_model <- function(model) {
  size <- length(model$variables)
  units <- tcrossprod(sqrt(diag(model$D)))
  is_beta <- inherits(model$edge_prior, "beta_bernoulli")
  prior_scale <- stats::cov2cor(model$D)
  list(
    delta = model$delta, df = if (model$prior_only) 0 else model$df, prior_scale = prior_scale,
    posterior_scale = if (model$prior_only) prior_scale else prior_scale + model$scatter / units,
    edge_shapes = if (is_beta) c(model$edge_prior$a, model$edge_prior$b) else numeric(),
    edge_probabilities = if (!is_beta) prior_edge_probs(model$edge_prior, size)
  )
}

# A graph on the model's variables.
model_graph <- function(model, ends = matrix(0L, 0L, 2L)) {
  new_ugraph(length(model$variables), ends, model$variables)
}
