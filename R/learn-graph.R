#' Which variables depend on which?
#'
#' `learn_graph()` says how probable it is that each two columns of a table depend on each other,
#' given all the rest. Such a pair is an *edge* of a graph, and the answer is the posterior over all
#' Gaussian graphical models. `update()` continues a run that was too short.
#'
#' @section The table:
#' Give a row for each observation and a column for each variable, with no identifiers. Numbers are
#' taken as Gaussian. Of ordered factors, two-level factors and logicals, only the order counts.
#' Values may be missing, and there may be fewer rows than columns. Doubtful data get a
#' [warning][wishgraph-data-checks], and [check_fit()] looks further.
#'
#' @section Reading the result:
#' The printout says how the columns were treated and whether the run can be trusted, and lists the
#' probable edges. `prob` is an edge's probability, and `mcse` the error in computing it. `BF` is
#' its Bayes factor: above 3 the data speak for the edge, and below 1/3 against it. `pcor` is the
#' partial correlation, averaged over graphs. `plot()` draws the network, and `as.data.frame()` has
#' a row for every pair. `vignette("wishgraph")` goes from a file to a paper.
#'
#' @section The main options:
#' * To find weak edges, as in questionnaires, set `effect_size`: [wishgraph-priors].
#' * For columns that are far from normal, set `margins = "rank"`: [wishgraph-rows].
#' * For covariates, repeated measures, series, outliers and groups, see [wishgraph-rows] too.
#' * For plain correlations, or for skewness, set `model`: [wishgraph-models].
#' * For a more precise or a resumable run, set `target_se` or `checkpoint`: [wishgraph-chain].
#'
#' @param data A data frame or matrix with a row for each observation, or [cov_data()]. See
#'   [wishgraph-tables] for how it is read.
#' @param model A string: `"concentration"`, `"covariance"` or `"skew_normal"`.
#' @param graphs A string, for covariance graphs: `"homogeneous"` or `"all"`.
#' @param method A string. `"auto"` enumerates where it can, and otherwise runs the chain.
#' @param delta A positive number: the degrees of freedom of the [hiw()] prior.
#' @param D The prior's scale: `NULL` for [capped variances][wishgraph-priors], the string
#'   `"variances"`, or a positive definite numeric matrix.
#' @param edge_prior The prior on graphs: [beta_bernoulli()]; one probability for all edges; or a
#'   symmetric numeric matrix of probabilities, in which 0 forbids an edge and 1 forces it.
#' @param iter `NULL`, or a whole number: the draws to keep from each chain. For `update()`, the
#'   number to add, by default as many again.
#' @param warmup `NULL`, or a whole number: the sweeps to discard first.
#' @param chains A whole number of chains.
#' @param correction A string: `"auto"`, `"exact"` or `"none"`. See [wishgraph-chain].
#' @param prior_only `TRUE` or `FALSE`: whether to ignore the data, but for the default `D`.
#' @param thin `NULL`, or a whole number: the sweeps to run for each one kept.
#' @param na A string. `"integrate"` uses every row that has a value, `"omit"` uses the complete
#'   rows, and `"fail"` makes missing values an error.
#' @param margins A string. `"auto"` takes numbers as Gaussian; `"rank"` uses only their order.
#' @param checkpoint `NULL`, or a string: the path of a file in which to keep the run.
#' @param target_se `NULL`, or a number between 0 and 1: the greatest Monte Carlo error to allow in
#'   any edge's probability.
#' @param tails A string: `"normal"`, or `"t"` for Student's t, which discounts outlying rows.
#' @param covariates `NULL`, or a one-sided formula on columns of `data`, such as `~ age + sex`. The
#'   graph is that of the other columns, after adjusting for these.
#' @param subject `NULL`, or a string: the column that says whose row each is.
#' @param time `NULL` for the rows' order, or a string: a column of numbers, dates or date-times.
#' @param lags A whole number, up to 50: on how many earlier rows each row may depend.
#' @param groups `NULL`, or a string: the column that says in which group each row is.
#' @param effect_size `NULL`, or a number from 0.02 to 0.5: the typical size of an edge's partial
#'   correlation (or correlation), in place of `delta`. The default prior is that of 0.5.
#' @param threads A whole number of threads. It never changes the result.
#' @param object A `graph_posterior` from the chain.
#' @param ... Unused; an unknown argument is an error.
#' @return An object of class `graph_posterior`. Read it with [edge_probs()], [node_centrality()],
#'   [node_clusters()], [map_draws()], [coef()][coef.graph_posterior],
#'   [plot()][plot.graph_posterior], [predict()][predict.graph_posterior] and
#'   [as_draws_array()][as_draws_array.graph_posterior]. With `groups`, a
#'   [`group_posterior`][summary.group_posterior]: a list of one for each group. [wishgraph-tables]
#'   says what a saved fit holds.
#' @references Roverato, A. (2002). Hyper inverse Wishart distribution for non-decomposable graphs
#'   and its application to Bayesian inference for Gaussian graphical models. *Scandinavian Journal
#'   of Statistics* 29, 391-411.
#' @examples
#' fit <- learn_graph(swiss)
#' fit
#' plot(fit)
#'
#' fit <- learn_graph(attitude, iter = 1000)
#' update(fit, target_se = 0.005)
#'
#' learn_graph(swiss, "covariance", graphs = "all", iter = 1000)
#' learn_graph(trees, "skew_normal")$skewed
#' learn_graph(iris, covariates = ~Species)
#' @order 1
#' @export
learn_graph <- function(data, model = "concentration", method = c("auto", "enumerate", "mcmc"),
                        delta = 3, D = NULL, edge_prior = beta_bernoulli(1, 1),
                        iter = NULL, warmup = NULL, chains = 4,
                        correction = c("auto", "exact", "none"), prior_only = FALSE, ...,
                        thin = NULL, na = "integrate", margins = "auto", checkpoint = NULL,
                        target_se = NULL, graphs = "homogeneous", tails = "normal",
                        covariates = NULL, subject = NULL, time = NULL, lags = 0, groups = NULL,
                        effect_size = NULL, threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  if (!is.null(effect_size) && !missing(delta)) refuse_delta_with_effect_size()
  type <- posterior_type(model, if (!missing(graphs)) graphs)
  method <- check_choice(method, "method", c("auto", "enumerate", "mcmc"))
  correction <- check_choice(correction, "correction", c("auto", "exact", "none"))
  target_se <- check_target_se(target_se)
  threads <- check_threads(threads)
  checkpoint <- check_checkpoint_path(checkpoint)
  margins <- check_choice(margins, "margins", c("auto", "rank"))
  request <- row_request(covariates, subject, time, lags, tails, groups)
  prepared <- function(data) {
    if (data$size < 2L) abort("data", "`data` has 1 variable, and a graph needs at least 2.")
    check_row_mixture(type, data, prior_only)
    data$method <- choose_method(method, type, data)
    with_scatter(data)
  }
  length_for <- function(data) run_length(type, data, iter, warmup, chains, thin)
  model_for <- function(data) {
    with_effect_size(graph_model(type, data, delta, D, edge_prior, prior_only), effect_size)
  }
  if (!is.null(groups)) {
    datasets <- lapply(read_groups(data, na, margins, request), prepared)
    return(
      learn_groups(datasets, length_for, model_for, correction, target_se, checkpoint, threads)
    )
  }
  data <- prepared(read_data(data, na, margins, request))
  run <- length_for(data)
  model <- model_for(data)
  fit <- if (data$method == "enumerate") {
    enumerate_posterior(model, run, min(enumeration_se, target_se), threads)
  } else {
    sample_posterior(model, run, correction, target_se, checkpoint, threads)
  }
  warn_if_target_missed(warn_about_posterior(fit), target_se)
}

choose_method <- function(method, type, data) {
  terms <- model_terms(type)
  is_simple <- data$size <= max_enumeration_size && is.null(terms$chain_only) &&
    has_fixed_scatter(data) && !is_group(data)
  if (method == "auto") method <- if (is_simple) "enumerate" else "mcmc"
  if (method == "enumerate") {
    check_enumerable(data, terms)
  } else {
    check_variable_limit(data$size, terms$max_chain_size)
  }
  method
}

# Everything that defines the posterior.
graph_model <- function(type, data, delta, D, edge_prior, prior_only) {
  terms <- model_terms(type)
  terms$check_data(data)
  scale <- read_prior_scale(terms$scale_rule(D), data)
  model <- list(
    type = type, delta = check_delta(delta), D = scale$D,
    edge_prior = read_edge_prior(edge_prior, data$names, data$size),
    prior_only = check_flag(prior_only, "prior_only"),
    variables = default_names(data$names, data$size),
    is_named = !is.null(data$names), n = data$n, df = data$df, means = data$means,
    scatter = data$scatter, latent = data$latent, rows = data$rows,
    has_default_scale = !is.null(scale$shares), scale_shares = scale$shares
  )
  model$design <- data$design
  model <- with_rows(model, if (is.null(data$whole)) data else data$whole)
  if (!model$prior_only) model$doubts <- warn_about_data(data)
  model
}

# `rows` has their number `n`, and the rows themselves as `centred` or in `latent`.
with_rows <- function(model, rows) {
  model[c("n", "latent")] <- list(rows$n, rows$latent)
  if (!is.null(rows$latent) || is.null(rows$centred)) {
    return(model)
  }
  model$centred <- rows$centred
  columns <- length(model$variables) + covariate_count(model$design)
  if (!needs_rows(model) && !fits_in_object(model$n, columns)) {
    order <- if (is.null(model$design)) seq_len(model$n) else model$design$series$rows
    kept <- spaced_rows(order, columns)
    model$centred <- model$centred[kept, , drop = FALSE]
    model$design <- design_of_rows(model$design, kept)
  }
  model
}
