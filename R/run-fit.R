# A *fit* is a spec and these named blocks:
#
#   draws        see R/base-draws.R
#   imputed      the missing `cells` at the end of each batch, and any `log_weights` of those
#   edges        for each pair: its `log_odds`, their `mcse` and `rhat`, and the `prior_log_odds`.
#                That of a wide table has only some `pairs`: see R/run-listed.R
#   indicators   the `probability`, `mcse` and `rhat` of what a part adds, such as arrows
#   graphs       of an enumeration: each one's `code`, probability and evidence
#   run          how it was obtained: the `method` and its settings, the `batch_sizes` and their
#                `edge_means`, and the diagnostics
#   state        what the chains need to go on: their `latent` cells, their memory of the `rows`,
#                and what was `fixed` of the correction and the replicas
#   link         of a group: the `factor_sums` behind its Bayes factors, and some `scatters`
#
# For users, it has the `design_effect`, the `effect_size`, and any `fields` of its parts.

new_fit <- function(spec, blocks) {
  fit <- do.call(new_object, c(list("graph_posterior", spec = spec), blocks, format_version = 3L))
  fields <- c(joined_parts("fields", spec, fit), list(
    design_effect = design_effect_of(spec), effect_size = effect_size_of(spec)
  ))
  replace(fit, names(fields), fields)
}

fit_blocks <- function(fit) {
  blocks <- c("draws", "imputed", "edges", "indicators", "run", "state", "link")
  unclass(fit)[intersect(blocks, names(fit))]
}

kept_sweeps <- function(fit) sum(fit$run$batch_sizes)

# The size of each batch, for one chain after another.
batch_sizes <- function(fit) rep(fit$run$batch_sizes, fit$run$chains)

# The "mcse" or "rhat" of the edges, and then of the indicators.
all_probabilities <- function(fit, field) {
  unlist(lapply(c(list(fit$edges), fit$indicators), `[[`, field), use.names = FALSE)
}

worst_error <- function(fit) max(all_probabilities(fit, "mcse"))

# The last draw and the memory of each chain.
chain_starts <- function(fit) {
  last <- chain_states(fit$draws[names(fit$draws) != "log_weights"], fit$run$chains)
  lapply(seq_len(fit$run$chains), function(i) {
    start <- list(number = i, draw = subset_draws(last, i), latent = fit$state$latent[[i]])
    start$rows <- fit$state$rows[[i]]
    start
  })
}
