#' Search for a graph by an information criterion
#'
#' Adds or removes one edge at a time for as long as the criterion falls. The result is a local
#' optimum, with no measure of doubt; [learn_graph()] gives that.
#'
#' Up to 12 variables, it searches from both the sparsest and the densest allowed graph, and beyond
#' that from the sparsest. Graphs whose likelihood has no maximum are passed over. For
#' `"skew_normal"`, it also chooses the skewed clique, which may be empty, at the cost of one
#' parameter for each variable. The limit is 1,000 variables, or 100 for that model.
#'
#' A criterion that you name is the plain one. Under the default, dependent rows count as fewer, and
#' the search for a Gaussian graph sees the correlations under the [margins and
#' tails][wishgraph-choices] that suit the data. The result is always the plain fit on the graph
#' that was found.
#'
#' The criteria need many more rows than the largest clique has variables. With few rows they favour
#' graphs whose fit is nearly singular; use [learn_graph()] there.
#'
#' @inheritParams hiw
#' @inheritParams fit_concentration
#' @inheritParams learn_graph
#' @param data A data frame or numeric matrix with a row for each observation; or, for the Gaussian
#'   models, [cov_data()].
#' @param ... For `"skew_normal"`: `tau` and `penalty`, as in [fit_skew_normal()]. Any other
#'   argument is an error.
#' @param criterion A string. Each edge costs 2 under `"aic"`, `log(n)` under `"bic"`, and
#'   `log(n) + 4 * gamma * log(p)` under `"ebic"` (Foygel and Drton 2010), which suits many
#'   variables. `"auto"` takes the least `gamma` under which luck would add about one edge; for a
#'   few variables that is BIC.
#' @param forced,forbidden `NULL`, or a graph in any form that [ugraph()] takes: edges that must be
#'   kept, or left out. They need not mention every variable.
#' @param start `NULL`, or a graph to start from in place of those above.
#' @param gamma A number from 0 to 1, for `"ebic"`. Giving it chooses that criterion over `"auto"`,
#'   and is a warning with another.
#' @return The chosen fit, as from [fit_concentration()], [fit_covariance()] or [fit_skew_normal()].
#'   Its field `search` holds the `criterion`, its `value`, and the `path` of steps.
#' @references Foygel, R. and Drton, M. (2010). Extended Bayesian information criteria for Gaussian
#'   graphical models. *Advances in Neural Information Processing Systems* 23.
#' @examples
#' select_graph(swiss, "covariance", "aic", forbidden = ~ Fertility * Catholic)$search$path
#' @export
select_graph <- function(data, model = "concentration", criterion = "auto", forced = NULL,
                         forbidden = NULL, start = NULL, gamma = 0.5, ..., na = "fail",
                         covariates = NULL, correct = TRUE, design_effect = NULL,
                         threads = getOption("wishgraph.threads", 2)) {
  model <- check_choice(model, "model", c(gaussian_models, "skew_normal"))
  criterion <- check_choice(criterion, "criterion", c("auto", "bic", "ebic", "aic"))
  if (!missing(gamma) && criterion == "auto") criterion <- "ebic"
  if (!missing(gamma) && criterion != "ebic") {
    warn(
      "ignored", "`gamma` counts only under `criterion = \"ebic\"`, so this search by ",
      toupper(criterion), " ignores it. Choose that criterion, or leave `gamma` out."
    )
  }
  check_given(data, "data")
  search_on <- function(sample, type) {
    if (criterion != "auto" && is.null(design_effect)) sample$correction$effect <- 1
    search <- new_search(sample, criterion, gamma, forced, forbidden)
    c(search, list(control = c(fit_control(type), threads = check_threads(threads))))
  }
  if (model == "skew_normal") {
    problem <- skew_search_problem(data, na, covariates, correct, design_effect, ...)
    return(select_skew_normal(search_on(problem$sample, "concentration"), problem, start))
  }
  check_dots_empty(...)
  data <- with_scatter(read_sample(data, na, covariates, at_most(1000L)))
  report_findings(data)
  sample <- sample_moments(data)
  sample$correction <- chosen_design(data, model, correct, design_effect)
  searched <- sample
  if (criterion == "auto") {
    searched <- searched_sample(data, sample, model, design_effect, check_threads(threads))
  }
  select_gaussian(search_on(searched, model), start, sample, data$centred)
}

# Latent values are replaced by one scatter matrix up to this many variables, and beyond by scores.
max_latent_search_size <- 50L

# A Gaussian likelihood finds false edges among skewed columns, ratings and outliers. So the search
# sees the moments under the model that learn_graph() would choose, with their `choices`.
searched_sample <- function(data, sample, model, design_effect, threads) {
  if (!is_corrected(sample) || is.null(data$values) || data$table$as_is$table) {
    return(sample)
  }
  request <- list(
    roles = data$table$roles, asked = asked_rows("auto", "auto", design_effect), family = model,
    prior_only = FALSE, checks_data = FALSE
  )
  chosen <- suppressMessages(chosen_samples(list(data$table), request))[[1L]]
  if (!any(is_ranked(chosen), is_scored(chosen), has_heavy_tails(chosen))) {
    return(sample)
  }
  if (any(is_ranked(chosen)) && chosen$size <= min(max_latent_search_size, chosen$df / 2)) {
    chosen <- with_fixed_scatter(chosen, request, threads)
  }
  spreads <- sqrt(diag(sample$S))
  sample$S[] <- stats::cov2cor(scatter_matrix(chosen)) * tcrossprod(spreads)
  sample$correction$effect <- max(sample$df / chosen$df, 1)
  c(sample, list(choices = describe_choices(chosen, "The search used")))
}

# The result is the fit to the `sample` itself, whose centred rows are `x`.
select_gaussian <- function(search, start, sample, x) {
  # Most graphs on the way fit badly, so only the chosen one is worth more than one start.
  best <- best_descent(utils::modifyList(search, list(control = list(max_starts = 1L))), start)
  if (family_terms(search$control$model)$has_local_maxima) {
    best <- c(search_state(search, best$is_edge), best["path"])
  }
  choices <- search$sample$choices
  fit <- if (is.null(choices)) best$fit else fit_graph(sample, best$fit$graph, search$control)
  fit$sample <- sample
  fit$search <- list(criterion = search$criterion, value = best$value, path = best$path)
  fit$search$choices <- choices
  warn_about_fit(fit, search$control)
  with_tail_factors(fit, x)
}

# The costs are in units of the plain deviance.
new_search <- function(sample, criterion, gamma, forced, forbidden) {
  size <- nrow(sample$S)
  effect <- sample_effect(sample)
  cost <- if (criterion == "aic") 2 else max(log(sample$n / effect), min(log(sample$n), 2))
  added <- (criterion == "ebic") * 4 * check_probability(gamma, "gamma") * log(size)
  if (criterion == "auto") {
    added <- max(lucky_deviance(size, sample) - cost, 0)
    criterion <- if (added > 0) "ebic" else "bic"
  }
  search <- list(
    sample = sample, criterion = criterion, pairs = all_pairs(size),
    parameter_cost = effect * cost, fixed_cost = (1 + sample$covariates) * size * effect * cost,
    edge_cost = effect * (cost + added)
  )
  search$forced <- pairs_in(forced, "forced", search)
  search$forbidden <- pairs_in(forbidden, "forbidden", search)
  both <- search$pairs[search$forced & search$forbidden, , drop = FALSE]
  if (nrow(both) > 0L) {
    abort(
      "argument", "An edge cannot be both `forced` and `forbidden`: ",
      list_of(pair_labels(rownames(sample$S), both)), "."
    )
  }
  search$free <- which(!search$forced & !search$forbidden)
  search
}

# Of all pairs of independent variables, one is expected to gain this much from an edge.
lucky_deviance <- function(size, sample) {
  # An end of an edge in a sparse graph has about two other neighbours.
  df <- max(effective_df(sample) - 3, 1)
  share <- stats::qbeta(1 / max(choose(size, 2L), 1), 1 / 2, df / 2, lower.tail = FALSE)
  -sample$n / sample_effect(sample) * log1p(-min(share, 1 - 1e-12))
}
