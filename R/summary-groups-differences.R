#' Where do the networks of groups differ?
#'
#' Compares each edge between the groups of `learn_graph(groups = )`. An edge *differs* if its
#' partial correlation does (or its correlation, for covariance graphs), whether it is missing in
#' one group or only weaker. Means, scales and the thresholds of ratings do not count.
#'
#' @section What is approximate:
#' The estimates and intervals come from the joint posterior of the groups. Like any intervals, they
#' do not allow for the number of edges: with many, some exclude zero by chance.
#'
#' The `probability` does allow for that, by a normal approximation to Fisher's z in each group.
#' Many differences that are each far below 0.1 will be missed, but may show in the total strength,
#' whose interval is for large samples. Dependent rows count as fewer, by each group's
#' [design effect][wishgraph-choices].
#'
#' @section The same people in both groups:
#' If the fit has a `subject` who is in both, the errors allow for the pairing, which makes them
#' smaller. The estimates and intervals are then the plain ones, which no graph has shrunk. An edge
#' is also `"different"` if a paired test finds it so, whatever its probability. That test calls any
#' edge different in at most 5% of studies without a change.
#'
#' @param fit A `group_posterior`, from [learn_graph()] with `groups`.
#' @param level A number from 0 to 1: the probability of the intervals.
#' @param type A string: `"contemporaneous"`, or `"temporal"` for the standardised slopes of a fit
#'   with `lags`. That table has a `lag` too, and no total strength. Its estimates are always from
#'   the posterior.
#' @param fdr `NULL`, or a number from 0 to 1: a false discovery rate. The `"different"` rows are
#'   then the most whose mean probability of being equal is within it, of those above 0.5.
#' @return A data frame with a row for each pair of variables, `from` and `to`, and each pair of
#'   groups, `first` and `second`. It has the `probability` that the edge differs; the `estimate` of
#'   its value in the first group less that in the second, with an interval from `lower` to `upper`;
#'   the probability's Monte Carlo error `mcse`; and a `verdict`. That is `"different"` above 0.9.
#'   It is `"same"` below 0.1, if the edge's own data favour that and rule out a difference of 0.2,
#'   which takes over 300 rows in each group for most edges. Otherwise it is `"undecided"`.
#'
#'   The attribute `"overall"` has a row for each pair of groups: the expected number of edges that
#'   are `differing`, with `differing_lower` and `differing_upper`; the probability that `none` is;
#'   and the difference in total `strength`, the sum of the absolute values of the edges, with
#'   `strength_lower` and `strength_upper`.
#' @seealso `vignette("groups")`
#' @examples
#' changes <- differences(learn_graph(iris, groups = "Species", iter = 1000))
#' head(changes[order(-changes$probability), ])
#' @export
differences <- function(fit, level = 0.95, type = "contemporaneous", fdr = NULL) {
  fits <- check_groups(fit)
  level <- check_probability(level, "level")
  type <- check_choice(type, "type", c("contemporaneous", "temporal"))
  if (!is.null(fdr)) fdr <- check_probability(fdr, "fdr")
  compare <- if (type == "temporal") {
    check_has_arrows(fits[[1L]]$spec)
    function(two, k) compare_arrows(fits[two], length(fits), level)
  } else {
    edge_comparer(fits, level)
  }
  compared <- pairs_by_rows(length(fits))
  parts <- lapply(seq_len(nrow(compared)), function(k) {
    part <- compare(compared[k, ], k)
    groups <- list(first = names(fits)[compared[k, 1L]], second = names(fits)[compared[k, 2L]])
    is_name <- names(part$edges) %in% c("from", "to", "lag")
    list(
      edges = data.frame(part$edges[is_name], groups, part$edges[!is_name]),
      overall = data.frame(groups, part$overall)
    )
  })
  bound <- function(field) do.call(rbind, c(lapply(parts, `[[`, field), make.row.names = FALSE))
  structure(at_rate(bound("edges"), fdr), overall = bound("overall"))
}

# The table, with those as different that a false discovery `rate` allows, if one is given.
at_rate <- function(edges, rate) {
  if (!is.null(rate)) {
    doubts <- signif(1 - edges$probability, 12L)
    edges$verdict[edges$verdict == "different"] <- "undecided"
    edges$verdict[doubts <= max(within_rate(doubts[doubts < 0.5], rate), -1)] <- "different"
  }
  edges
}

# A function that compares `two` groups, which are the k-th of pairs_by_rows().
edge_comparer <- function(fits, level) {
  draws <- lapply(fits, effect_draws)
  scores <- group_scores(fits)
  first <- fits[[1L]]
  pairs <- fit_pairs(first)
  names <- list(from = first$spec$variables[pairs[, 1L]], to = first$spec$variables[pairs[, 2L]])
  function(two, k) {
    own <- paired_scores(scores[two], first$spec, k)
    part <- compare_two(draws[two], own, first$run$chains, length(fits), level)
    replace(part, "edges", list(data.frame(names, part$edges)[table_order(first), ]))
  }
}

# The `pairs` and `values` of the edges' effects, and the `owners`: the draw of each.
effect_draws <- function(fit, most = Inf) {
  draws <- spread_draws(posterior_draws(fit), most)
  list(
    pairs = draws$pairs, values = edge_effects(draws, fit$spec$family),
    owners = draw_of_edges(draws), count = draw_count(draws), pair_count = count_pairs(fit)
  )
}

# The draws of the first group's effects less the second's, wherever either has the edge.
difference_draws <- function(first, second) {
  keys <- c(first$pairs, second$pairs) + first$pair_count * (c(first$owners, second$owners) - 1)
  is_new <- !duplicated(keys)
  values <- c(first$values, -second$values)
  twins <- match(keys[!is_new], keys)
  values[twins] <- values[twins] + values[!is_new]
  utils::modifyList(first, list(
    pairs = c(first$pairs, second$pairs)[is_new], values = values[is_new],
    owners = c(first$owners, second$owners)[is_new]
  ))
}

# A real difference in Fisher's z has a density proportional to its square times a normal density
# with this standard deviation (Johnson and Rossell 2010). So it is typically 0.2, and seldom below
# 0.06. With the normal density alone, edges that do not differ were counted as differing a little.
difference_spread <- 0.15

# For a difference that is estimated as `gap`, with this variance.
log_difference_factors <- function(gap, variance) {
  kept <- variance / (variance + difference_spread^2)
  explained <- gap^2 / variance * (1 - kept)
  (3 * log(kept) + explained) / 2 + log1p(explained)
}

verdict_limits <- c(same = 0.1, different = 0.9)

# No edge is the same in two groups unless the estimate of its difference falls short of this one by
# so many standard errors. Where neither group is likely to have the edge, each group's own estimate
# must. Such a difference then passes in about 4% of samples at most, whatever their size.
mattering_difference <- 0.2
ruling_scores <- c(difference = 1.8, own = 2.2)

# Cells that the chain filled in only repeat what it believed, so a pair counts by the rows that
# show both its ends.
rules_out_difference <- function(pooled, scores, either) {
  seen <- pmin(scores[[1L]]$seen, scores[[2L]]$seen)
  reach <- function(z, variance, kind) abs(z) / seen + ruling_scores[[kind]] * sqrt(variance)
  z <- lapply(pooled, `[[`, "z")
  variances <- Map(function(x, own) pmax(x$variance, own$within / own$seen), pooled, scores)
  mattering_difference > ifelse(
    either < verdict_limits[["same"]],
    pmax(reach(z[[1L]], variances[[1L]], "own"), reach(z[[2L]], variances[[2L]], "own")),
    reach(z[[1L]] - z[[2L]], variances[[1L]] + variances[[2L]], "difference")
  )
}

verdicts_of <- function(differing) {
  is_same <- differing$probability < verdict_limits[["same"]] & differing$looks_same
  is_different <- differing$probability > verdict_limits[["different"]] | differing$is_significant
  factor(ifelse(is_different, 1L, 2L + is_same), 1:3, c("different", "undecided", "same"))
}

# differing_edges() for these estimated `gaps` between two of the `groups`, with `either`, and
# whether each edge's own data `favour_same`. `pairs` is any paired_test().
judged_gaps <- function(gaps, variances, either, groups, pairs = NULL) {
  log_factors <- log_difference_factors(gaps, variances)
  judged <- list(favour_same = log_factors + log(either) < 0, is_significant = FALSE)
  shares <- 1
  # The share of edges that differ has a beta(shape, 1) prior.
  shape <- 1 / (2 * (groups - 1))
  if (!is.null(pairs)) {
    shares <- pmax(either, least_paired_share) * pairs$are_allowed
    shape <- shape * paired_shape
    either <- as.double(shares > 0)
    limits <- 1 - (1 - paired_chance)^(shares / sum(shares) / choose(groups, 2L))
    judged$is_significant <- 2 * stats::pt(-abs(gaps) / sqrt(variances), pairs$df) < limits
  }
  c(differing_edges(log_factors, either, shape, shares), judged, list(either = either))
}

# A function that gives judged_gaps(), with whether each edge `looks_same`, from
# one of so many parts of the draws. `changes` are the difference_draws() of two of the `groups`.
edge_comparison <- function(changes, scores, groups) {
  loadings <- error_loadings(scores, tabulate(changes$pairs, changes$pair_count) / changes$count)
  function(part, parts) {
    part_of <- function(draws) ceiling(draws * parts / changes$count)
    either <- tabulate(changes$pairs[part_of(changes$owners) == part], changes$pair_count) /
      max(sum(part_of(seq_len(changes$count)) == part), 1L)
    pooled <- lapply(scores, pooled_scores, part, parts)
    variance <- gap_variances(pooled, scores)
    own <- without_common_error(pooled[[1L]]$z - pooled[[2L]]$z, variance, loadings)
    judged <- judged_gaps(own$gaps, own$variances, either, groups, scores[[1L]]$pairs)
    c(judged, list(looks_same = rules_out_difference(pooled, scores, either) & judged$favour_same))
  }
}

compare_two <- function(draws, scores, chains, groups, level) {
  changes <- difference_draws(draws[[1L]], draws[[2L]])
  in_part <- edge_comparison(changes, scores, groups)
  whole <- in_part(1L, 1L)
  parts <- max(chains, least_parts)
  spread <- vapply(
    seq_len(parts), function(part) in_part(part, parts)$probability, whole$probability
  )
  spread <- matrix(spread, ncol = parts)
  effects <- if (!is.null(scores[[1L]]$pairs)) {
    paired_changes(scores, level)
  } else {
    summarise_sparse(changes$pairs, changes$values, changes$pair_count, changes$count, level)
  }
  list(
    edges = data.frame(
      probability = whole$probability, effects[c("estimate", "lower", "upper")],
      mcse = sqrt(rowSums((spread - rowMeans(spread))^2) / parts / (parts - 1)),
      verdict = verdicts_of(whole)
    ),
    overall = data.frame(
      count_differing(whole, level), strength_difference(scores, whole$probability, level)
    )
  )
}
