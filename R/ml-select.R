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
#'   few variables that is BIC. Unless `correct` is `FALSE`, the costs grow with the rows' design
#'   effect and with any long tails.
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
  search_on <- function(sample, type, tails = NULL) {
    search <- new_search(sample, criterion, gamma, forced, forbidden, tails)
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
  sample$design <- chosen_design(data, model, correct, design_effect)
  search <- search_on(sample, model, if (correct) search_tails(data$centred, model))
  with_tail_factors(select_gaussian(search, start), data$centred)
}

# Tails count in a search only if they are plainly long.
search_tails <- function(x, model) {
  if (!is.null(x)) {
    x <- some_rows(x, spaced(nrow(x), max_moment_rows))
    tails <- tail_factors(if (model == "concentration") partial_residuals(x) else x)
    # Residuals on many others have lost some of their tails.
    if (nrow(x) < 10L * ncol(x)) tails$kurtosis <- max(tails$kurtosis, tail_factors(x)$kurtosis)
    replace(tails, "kurtosis", if (has_far_rows(x)) tails$kurtosis else 1)
  }
}

select_gaussian <- function(search, start) {
  # Most graphs on the way fit badly, so only the chosen one is worth more than one start.
  best <- best_descent(utils::modifyList(search, list(control = list(max_starts = 1L))), start)
  if (family_terms(search$control$model)$has_local_maxima) {
    best <- c(search_state(search, best$is_edge), best["path"])
  }
  best$fit$search <- list(criterion = search$criterion, value = best$value, path = best$path)
  warn_about_fit(best$fit, search$control)
  best$fit
}

# The costs are in units of the plain deviance. There is one of the `edge_costs` for each of the
# `pairs`.
new_search <- function(sample, criterion, gamma, forced, forbidden, tails = NULL) {
  size <- nrow(sample$S)
  effect <- sample_effect(sample)
  cost <- if (criterion == "aic") 2 else max(log(sample$n / effect), min(log(sample$n), 2))
  added <- (criterion == "ebic") * 4 * check_probability(gamma, "gamma") * log(size)
  if (criterion == "auto") {
    added <- max(lucky_deviance(size, sample) - cost, 0)
    criterion <- if (added > 0) "ebic" else "bic"
  }
  pairs <- all_pairs(size)
  search <- list(
    sample = sample, criterion = criterion, pairs = pairs, parameter_cost = effect * cost,
    fixed_cost = (1 + sample$covariates) * size * effect * cost,
    edge_costs = effect * (cost + added) * pair_factors(tails, pairs, size)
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
