# Differences between groups in their temporal edges, in standard units.

# `fits` are two of the `groups`.
compare_arrows <- function(fits, groups, level) {
  spec <- fits[[1L]]$spec
  either <- 1 - Reduce(`*`, lapply(fits, function(fit) 1 - fit$indicators$temporal$probability))
  draws <- lapply(fits, posterior_draws)
  pairing <- paired_slopes(fits, draws)
  pairs <- if (!is.null(pairing)) paired_test(spec$choices$pairing)
  judged <- function(chains) {
    own <- lapply(fits, free_slopes, chains)
    gaps <- own[[1L]]$estimate - own[[2L]]$estimate
    variances <- own[[1L]]$variance + own[[2L]]$variance -
      2 * (pairing %||% 0) * sqrt(own[[1L]]$variance * own[[2L]]$variance)
    result <- judged_gaps(gaps, variances, either, groups, pairs)
    reach <- abs(gaps) + ruling_scores[["difference"]] * sqrt(variances)
    c(result, list(looks_same = reach < mattering_difference & result$favour_same))
  }
  chains <- seq_len(fits[[1L]]$run$chains)
  whole <- judged(chains)
  spread <- vapply(chains, function(chain) judged(chain)$probability, either)
  arrows <- Map(standard_arrows, draws, lapply(fits, `[[`, "spec"))
  changes <- difference_draws(arrows[[1L]], arrows[[2L]])
  effects <- summarise_sparse(changes$pairs, changes$values, length(either), changes$count, level)
  list(
    edges = arrow_table(spec, c(
      whole["probability"], effects[c("estimate", "lower", "upper")],
      list(mcse = apply(spread, 1L, stats::sd) / sqrt(length(chains)), verdict = verdicts_of(whole))
    )),
    overall = data.frame(count_differing(whole, level))
  )
}

# As effect_draws().
standard_arrows <- function(draws, spec) {
  list(
    pairs = draws$arrows, values = draws$arrow_values * standard_units(spec)[draws$arrows],
    owners = arrows_of_draws(draws)[, 2L], count = draw_count(draws),
    pair_count = nrow(arrow_ends(spec))
  )
}

# Each slope's `estimate` and its `variance` before any shrinkage, by Rubin's rules over the draws
# of these `chains`.
free_slopes <- function(fit, chains) {
  fit$state$rows <- fit$state$rows[chains]
  average <- function(name) row_average(fit, name, "estimate_count")
  if (is.null(average("estimates"))) {
    abort("argument", "The fit is from before temporal edges were compared. update() it first.")
  }
  units <- arrow_units(fit$spec) * standard_units(fit$spec)
  between <- pmax(average("squared_estimates") - average("estimates")^2, 0)
  list(
    estimate = average("estimates") * units,
    variance = (average("squared_errors") + between) * units^2
  )
}
