#' Which conclusions depend on the prior?
#'
#' Fits the same data under several other priors, and says how far each edge's probability moves.
#'
#' @section The priors that are tried:
#' By default there are eight: every combination of these three changes to the fit's own prior.
#'
#' * Larger or smaller effects are expected. A learned effect size is multiplied by 2/3 or by 3/2,
#'   but a Wishart prior's goes no further than 0.58. Otherwise `delta` and `D` are both multiplied
#'   by 2/3 or by 3, which takes a `delta` of 3 from an effect size of 0.5 to 0.58 or to 0.32.
#' * `D` is halved or doubled besides.
#' * The prior odds of every edge are halved or doubled. Under [beta_bernoulli()], these are the
#'   odds of the density that the fit learned, and are then held fixed.
#'
#' `D` plays no part for ranked columns or under `graphs = "all"`. Where it plays none at all, there
#' are four priors.
#'
#' If you give any of `delta`, `scale`, `effect_size` and `edge_prior`, the priors are instead every
#' combination of your values, up to 64, and whatever you leave out stays as in the fit.
#'
#' The default takes about three times as long as the fit. With `lags`, only the contemporaneous
#' edges are reported, and the prior on temporal edges stays as it is.
#'
#' @inheritParams node_centrality
#' @param delta,effect_size `NULL`, or a numeric vector of values for that argument of
#'   [learn_graph()]. `effect_size` takes the place of `delta`.
#' @param scale `NULL`, or a numeric vector of multiples of the fit's `D`, after any change by
#'   `effect_size`.
#' @param edge_prior `NULL`, a numeric vector of probabilities, or a list of such priors.
#' @param threshold A number from 0 to 1: the probability that an edge needs in order to be in the
#'   graph.
#' @inheritParams learn_graph
#' @param x A `prior_sensitivity` object.
#' @param n A whole number: how many edges to show. Those that move most come first.
#' @inheritParams plot.ugraph
#' @return A data frame of class `prior_sensitivity`, with a row for each pair, `from` and `to`, and
#'   a first column `group` if the fit has `groups`.
#'
#' * `probability` is that of the fit. `lowest` and `highest` are its extremes over all the priors
#'   and the fit's own, and `mcse` is the larger of their Monte Carlo errors.
#' * `verdict` is `"in"` if the probability stays above `threshold`, and `"out"` if it stays below,
#'   by at least two Monte Carlo errors. Otherwise it is `"depends"`.
#' * `evidence` is [what the data show][edge_probs] under all the priors: `"present"`, `"absent"` or
#'   `"inconclusive"`. It is `"depends"` if they differ.
#'
#' The attribute `"priors"` has a row for each prior, the fit's own first, with any `effect_size`,
#' its `delta`, `scale` and `edge_prior`, and the number of `edges` above `threshold`. The attribute
#' `"probabilities"` has a column for each of those. `plot()` returns the rows that it shows,
#' invisibly.
#' @examples
#' moves <- prior_sensitivity(learn_graph(swiss))
#' moves
#' plot(moves)
#' @order 1
#' @export
prior_sensitivity <- function(fit, delta = NULL, scale = NULL, edge_prior = NULL,
                              effect_size = NULL, threshold = 0.5,
                              threads = getOption("wishgraph.threads", 2)) {
  fits <- all_fits_of(fit)
  check_not_wide(fits[[1L]]$spec, "prior_sensitivity()")
  threshold <- check_probability(threshold, "threshold")
  threads <- check_threads(threads)
  priors <- if (is.null(c(delta, scale, edge_prior, effect_size))) {
    default_priors(fits)
  } else {
    given_priors(fits[[1L]]$spec, delta, scale, edge_prior, effect_size)
  }
  results <- c(list(edge_results(fits)), results_under(priors, fits, threads))
  result <- sensitivity_table(fit, results, threshold)
  attr(result, "priors") <- prior_table(
    c(list(own_prior(fits[[1L]]$spec)), priors),
    colSums(is_selected(attr(result, "probabilities"), threshold))
  )
  warn_if_noisy(result)
}

# Beyond this many pairs, a refit is large enough to be worth freeing before the next begins.
collected_pairs <- 1e5

results_under <- function(priors, fits, threads) {
  listed <- NULL
  lapply(priors, function(prior) {
    if (count_pairs(fits[[1L]]) > collected_pairs) gc()
    refits <- refitted(fits, prior, listed, threads)
    if (refits[[1L]]$run$method == "enumerate") listed <<- refits[[1L]]
    edge_results(refits)
  })
}

# Each refit takes this share of the fit's sweeps, so that eight stay within five times its cost.
# Two chains show when a run is stuck, and pay for fewer warm-ups than four.
refit_share <- 0.35
refit_chains <- 2L
# Enumeration need be no more precise than a chain.
refit_enumeration_se <- 0.002

# The `fits`, one for each group, under another prior. `listed` is any earlier enumeration. Their
# doubts about the data were raised by the fit itself, and their errors are reported.
refitted <- function(fits, prior, listed, threads) {
  specs <- lapply(fits, function(fit) under_prior(fit$spec, prior))
  fit <- fits[[1L]]
  correction <- c(intersect(fit$run$correction, c("exact", "none")), "auto")[1L]
  suppressWarnings(classes = "wishgraph_warning", if (fit$run$method == "mcmc") {
    sample_posterior(specs, refit_run(fit), correction, NULL, NULL, NULL, threads)
  } else if (lists_same_evidence(listed$spec, specs[[1L]])) {
    list(with_edge_odds(listed, specs[[1L]]))
  } else {
    run <- list(iter = 1L, chains = 1L)
    list(enumerate_posterior(specs[[1L]], run, refit_enumeration_se, threads))
  })
}

refit_run <- function(fit) {
  run <- fit$run
  sweeps <- refit_share * run$chains / refit_chains * (run$warmup + kept_sweeps(fit) * run$thin)
  warmup <- max(min(run$warmup, round(warmup_share * sweeps)), least_warmup)
  list(
    iter = as.integer(ceiling(max(sweeps - warmup, least_warmup) / run$thin)),
    chains = refit_chains, defaults = character(), thin = run$thin, warmup = as.integer(warmup)
  )
}

# What is compared between priors, for one group after another, in the order of the edge table.
edge_results <- function(fits) {
  order <- table_order(fits[[1L]])
  gathered <- function(f) unlist(lapply(fits, function(fit) f(fit)[order]), use.names = FALSE)
  list(
    probability = gathered(function(fit) pair_probabilities(fit)),
    mcse = gathered(function(fit) fit$edges$mcse),
    evidence = gathered(function(fit) as.integer(edge_evidence(fit)))
  )
}

sensitivity_table <- function(fit, results, threshold) {
  across <- function(f, get) Reduce(f, lapply(results, get))
  probabilities <- do.call(cbind, lapply(results, `[[`, "probability"))
  rows <- seq_len(nrow(probabilities))
  extremes <- lapply(c(-1, 1), function(side) cbind(rows, max.col(side * probabilities, "first")))
  errors <- do.call(cbind, lapply(results, `[[`, "mcse"))
  stays <- function(is_clear) across(`&`, is_clear) %in% TRUE
  stays_in <- stays(function(x) is_selected(x$probability - 2 * x$mcse, threshold))
  stays_out <- stays(function(x) !is_selected(x$probability + 2 * x$mcse, threshold))
  evidence <- results[[1L]]$evidence
  kinds <- c(evidence_levels, "depends")
  evidence[!across(`&`, function(x) x$evidence == evidence)] <- length(kinds)
  table <- group_table(fit, function(own) {
    pair_table(spec_graph(own$spec), pairs_by_rows(length(own$spec$variables)))
  })
  structure(
    list2DF(c(table, list(
      probability = probabilities[, 1L], lowest = probabilities[extremes[[1L]]],
      highest = probabilities[extremes[[2L]]],
      mcse = pmax(errors[extremes[[1L]]], errors[extremes[[2L]]]),
      verdict = factor(2L - stays_in + stays_out, 1:3, c("in", "depends", "out")),
      evidence = factor(evidence, seq_along(kinds), kinds)
    ))),
    class = c("prior_sensitivity", "data.frame"), probabilities = probabilities,
    threshold = threshold
  )
}

warn_if_noisy <- function(result) {
  if (!isTRUE(max(result$mcse) <= max_trusted_error)) {
    warn(
      "accuracy", "The ends of a range have a Monte Carlo error of ", round(max(result$mcse), 2L),
      ", so some of the movement is noise. The runs follow the length of the fit: continue that ",
      "with update(), and call prior_sensitivity() again."
    )
  }
  result
}
