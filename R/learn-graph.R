#' Which variables depend on which?
#'
#' `learn_graph()` says how probable it is that each two columns of a table depend on each other,
#' given all the rest. Such a pair is an *edge* of a graph, and the answer is the posterior over all
#' Gaussian graphical models. `update()` continues a run that was too short.
#'
#' @section The table:
#' Give a row for each observation and a column for each variable, with no identifiers. Values may
#' be missing, and there may be fewer rows than columns. Skewed columns, ratings, outliers and
#' dependent rows need no preparation: the model is [chosen to suit them][wishgraph-choices], and
#' the printout says how. What only you can know, such as whether -99 is a code, is an
#' [error][wishgraph-data-checks] that shows the way on. [check_fit()] looks further.
#'
#' @section Reading the result:
#' The printout says how the columns were treated and whether the run can be trusted, and lists the
#' probable edges. `prob` is an edge's probability, and `mcse` the error in computing it. `BF` is
#' its Bayes factor, which helps to call the edge [present or absent][edge_probs]. `pcor` is the
#' partial correlation, averaged over graphs. `plot()` draws the network, and `as.data.frame()` has
#' a row for every pair. `vignette("wishgraph")` goes from a file to a paper.
#'
#' @section The main options:
#' * To fix the prior, which is otherwise learned, set `effect_size`: [wishgraph-priors].
#' * To overrule a choice, set `margins`, `tails` or `design_effect`: [wishgraph-choices].
#' * For covariates, repeated measures, series, survey weights and groups: [wishgraph-rows].
#' * For diaries, panels, and the same people before and after: [wishgraph-people].
#' * For hidden factors, shares, counts and pathways: [wishgraph-biology].
#' * For thousands of variables: [wishgraph-wide].
#' * For plain correlations, or for skewness, set `model`: [wishgraph-models].
#' * For a more precise or a resumable run, set `target_se` or `checkpoint`: [wishgraph-chain].
#'
#' @param data A data frame or matrix with a row for each observation, [cov_data()], or one of
#'   [Bioconductor's containers][wishgraph-biology]. See [wishgraph-tables] for how it is read.
#' @param model A string: `"concentration"`, `"covariance"` or `"skew_normal"`.
#' @param graphs `NULL`, or a string for covariance graphs: `"all"` or `"homogeneous"`. `NULL` means
#'   all graphs, unless `D` is given or `method` is `"enumerate"`.
#' @param method A string. `"auto"` enumerates where it can, and otherwise runs the chain.
#' @param delta `NULL`, or a positive number: the degrees of freedom of the [hiw()] prior. `NULL`
#'   means 3 if `D` is given, and otherwise follows `effect_size`.
#' @param D The prior's scale: `NULL` for [capped variances][wishgraph-priors], the string
#'   `"variances"`, or a positive definite numeric matrix.
#' @param edge_prior The prior on graphs: [beta_bernoulli()]; one probability for all edges; a
#'   symmetric numeric matrix of probabilities, in which 0 forbids an edge and 1 forces it; or a
#'   graph of [known pathways][wishgraph-biology]. `NULL`
#'   means `beta_bernoulli(1, 1)`, or [a sparser one][wishgraph-priors] where rows are few.
#' @param iter `NULL`, or a whole number: the draws to keep from each chain. For `update()`, the
#'   number to add, by default as many again.
#' @param warmup `NULL`, or a whole number: the sweeps to discard first.
#' @param chains A whole number of chains.
#' @param correction A string: `"auto"`, `"exact"` or `"none"`. See [wishgraph-chain].
#' @param prior_only `TRUE` or `FALSE`: whether to ignore the data, but for the default `D`.
#' @param thin `NULL`, or a whole number: the sweeps to run for each one kept.
#' @param na A string. `"integrate"` uses every row that has a value, `"omit"` uses the complete
#'   rows, and `"fail"` makes missing values an error.
#' @param margins A string: `"auto"`, `"gaussian"`, `"scores"`, `"rank"`, `"shares"` or `"counts"`.
#'   Or a character vector of those, named by column; the columns that it leaves out are `"auto"`.
#' @param checkpoint `NULL`, or a string: the path of a file in which to keep the run.
#' @param target_se `NULL`, or a number between 0 and 1: the greatest Monte Carlo error to allow in
#'   any edge's probability.
#' @param tails A string: `"auto"`, `"normal"`, or `"t"` for Student's t, which discounts outlying
#'   rows.
#' @param design_effect `NULL` to estimate it, or a number of at least 1: how many rows are worth
#'   one independent row. The fit has it as `fit$design_effect`.
#' @param weights `NULL`, or a string: the column that holds survey weights.
#' @param covariates `NULL`, or a one-sided formula on columns of `data`, such as `~ age + sex`. The
#'   graph is that of the other columns, after adjusting for these.
#' @param subject `NULL`, or a string: the column that says whose row each is.
#' @param time `NULL` for the rows' order, or a string: a column of numbers, dates or date-times.
#'   Or two strings: the day, and the time within it.
#' @param lags A whole number, up to 50: on how many earlier rows each row may depend.
#' @param groups `NULL`, or a string: the column that says in which group each row is.
#' @param effect_size `NULL`, or a number from 0.02 to 0.5: the typical size of an edge's partial
#'   correlation (or correlation), in place of `delta`. `NULL` learns it, unless `delta` or `D` is
#'   given. The fit has it as `fit$effect_size`.
#' @param hidden A whole number of [hidden factors][wishgraph-biology], or the string `"auto"` to
#'   learn it. The fit then has the probability of each number as `fit$hidden`.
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
#' learn_graph(swiss, "covariance", iter = 1000)
#' learn_graph(trees, "skew_normal")$skewed
#' learn_graph(iris, covariates = ~Species)
#' @order 1
#' @export
learn_graph <- function(data, model = "concentration", method = c("auto", "enumerate", "mcmc"),
                        delta = NULL, D = NULL, edge_prior = NULL,
                        iter = NULL, warmup = NULL, chains = 4,
                        correction = c("auto", "exact", "none"), prior_only = FALSE, ...,
                        thin = NULL, na = "integrate", margins = "auto", checkpoint = NULL,
                        target_se = NULL, graphs = NULL, tails = "auto", design_effect = NULL,
                        covariates = NULL, subject = NULL, time = NULL, lags = 0, groups = NULL,
                        weights = NULL, effect_size = NULL, hidden = 0,
                        threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  effect_size <- check_size_with_delta(effect_size, delta, D)
  method <- check_choice(method, "method", c("auto", "enumerate", "mcmc"))
  correction <- check_choice(correction, "correction", c("auto", "exact", "none"))
  target_se <- check_target_se(target_se)
  threads <- check_threads(threads)
  checkpoint <- check_checkpoint_path(checkpoint)
  stored <- read_checkpoint(checkpoint)
  is_left_out <- c(missing(margins), missing(tails), missing(design_effect) & is.null(weights))
  check_given(data, "data")
  keys <- list(subject = subject, time = time, groups = groups, weights = weights)
  roles <- new_roles(covariates, keys, lags)
  given <- from_container(data, roles, margins)
  asked <- asked_rows(given$margins, tails, design_effect)
  if (inherits(data, "AsIs")) asked[is_left_out] <- textbook_rows[is_left_out]
  defaults <- as_begun(list(
    asked = asked, needs_homogeneous = !is.null(D) | method == "enumerate", uses_data = TRUE
  ), stored$request)
  roles$models_people <- defaults$uses_data &
    (is.null(delta) | !identical(defaults$asked$design_effect, 1))
  roles$are_counts <- identical(defaults$asked$margins, "counts")
  request <- list(
    roles = roles, asked = defaults$asked,
    family = choose_family(model, graphs, defaults$needs_homogeneous),
    prior_only = check_flag(prior_only, "prior_only"), hidden = read_hidden(hidden),
    threads = threads
  )
  request$checks_data <- defaults$uses_data & !request$prior_only
  is_learned <- request$checks_data & is.null(c(effect_size, delta)) & is.null(D)

  check_size <- function(size) {
    check_posterior_size(size, request, method, list(
      is_by_pair = any(!is.null(dim(edge_prior)), is_pathway(edge_prior)),
      is_exact = correction == "exact", has_no_rows = inherits(given$data, "cov_data")
    ))
  }
  tables <- read_tables(given$data, request$roles, na, check_size, takes_latent = TRUE)
  tables <- with_amounts(tables, asked_margins(request$asked$margins, tables[[1L]]), groups)
  request$amounts <- tables[[1L]]$amounts$kind
  request$is_wide <- is_wide_request(tables[[1L]]$size, request)
  samples <- settled_samples(tables, request, stored$request$choices)
  fewest <- if (request$checks_data) min(vapply(samples, `[[`, 0, "df")) else Inf
  is_listed <- if (is_pathway(edge_prior)) listed_pairs(edge_prior, samples[[1L]]$variables)
  prior <- list(
    delta = delta %||% default_delta, D = D, effect_size = effect_size,
    edges = (if (is.null(is_listed)) edge_prior) %||%
      default_edge_prior(samples[[1L]]$size, fewest, request$amounts, request$is_wide),
    is_default = is.null(edge_prior) & defaults$uses_data
  )
  specs <- for_groups(groups, function(sample) {
    if (needs_fixed_scatter(sample, method, D)) {
      sample <- with_fixed_scatter(sample, request, threads)
    }
    new_spec(sample, request$family, prior, request$prior_only)
  }, samples)
  if (all(is.null(graphs), is.null(D), method == "enumerate")) check_homogeneous(specs[[1L]])
  method <- choose_method(method, specs[[1L]], request)
  lengths_for <- function(specs) {
    lengths <- lapply(specs, run_length, iter, warmup, chains, thin)
    lengths[[which.min(vapply(lengths, `[[`, 0L, "thin"))]]
  }
  # A run that is out of reach is refused before any pilot.
  lengths <- lengths_for(specs)
  specs <- with_learned_effects(specs, effect_size, is_learned, stored$request, threads)
  specs <- with_pathways(specs, is_listed, threads)
  if (is_learned || has_slab(specs[[1L]])) lengths <- lengths_for(specs)
  fits <- if (method == "enumerate") {
    list(enumerate_posterior(specs[[1L]], lengths, min(enumeration_se, target_se), threads))
  } else {
    sample_posterior(specs, lengths, correction, target_se, checkpoint, stored, threads)
  }
  reported_fits(fits, target_se)
}

# Of covariance graphs, only the homogeneous ones can be enumerated.
check_homogeneous <- function(spec) {
  is_homogeneous <- family_terms(spec$family)$is_homogeneous
  if (is_homogeneous && !spec$prior_only && any(homogeneous_clashes(spec, TRUE)$clashes)) {
    abort(
      "data", "Enumeration takes only homogeneous covariance graphs, and the correlations of ",
      "`data` do not form one. Leave `method` out, to use all graphs, or add ",
      "`graphs = \"homogeneous\"`."
    )
  }
}

check_posterior_size <- function(size, request, method, prior) {
  if (size < 2L) {
    abort(
      "data", "`data` has 1 variable, and a graph needs at least 2. If its file has more, ",
      reader_remedy, "."
    )
  }
  if (method == "enumerate") check_enumeration_size(size)
  check_variable_limit(size, family_terms(request$family)$max_chain_size)
  check_lag_limit(size, request$roles$lags)
  if (is_wide_request(size, request)) check_wide_request(size, request, prior)
}

choose_method <- function(method, spec, request) {
  request$tails <- request$asked$tails
  fault <- enumeration_fault(spec, row_arguments(request))
  if (method == "enumerate" && !is.null(fault)) do.call(abort, fault)
  if (method != "auto") {
    return(method)
  }
  if (is.null(fault) && length(spec$variables) <= max_enumeration_size) "enumerate" else "mcmc"
}

# The fit, or those of the groups, after any warnings about them.
reported_fits <- function(fits, target_se) {
  for_groups(fits[[1L]]$spec$parts$group$column, function(fit) {
    if (fit$run$method == "mcmc") warn_if_unconverged(fit)
    warn_each(posterior_doubts(fit))
    warn_if_target_missed(fit, target_se)
  }, fits)
  if (length(fits) == 1L) fits[[1L]] else structure(fits, class = "group_posterior")
}

#' @rdname learn_graph
#' @export
update.graph_posterior <- function(object, iter = NULL, ..., target_se = NULL, checkpoint = NULL,
                                   threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  fits <- all_fits_of(object, "object")
  if (fits[[1L]]$run$method != "mcmc") {
    abort(
      "argument", "`object` is an enumeration, so there is no chain to continue. For more draws, ",
      "call learn_graph() with a larger `iter`."
    )
  }
  target_se <- check_target_se(target_se)
  if (!is.null(iter) || is.null(target_se)) {
    iter <- check_count(iter %||% kept_sweeps(fits[[1L]]), "iter", most = 1e7)
  }
  checkpoint <- check_checkpoint_path(checkpoint)
  fits <- continue_posterior(fits, iter, target_se, checkpoint, check_threads(threads))
  reported_fits(fits, target_se)
}

#' @rdname summary.group_posterior
#' @export
update.group_posterior <- update.graph_posterior
