# A *chain* is a list. Its state is its `number`, its count of `sweeps`, its last `draw` or else a
# `starting_degree`, and the core's `memory`. It gathers `draws` in pieces, and for each batch its
# `edge_means`, `imputed` cells and any `scatters`. In a pilot, each draw has one of its `surveys`.

record_fields <- c("draws", "edge_means", "imputed", "scatters", "surveys")

new_chain <- function(number, draw = NULL, memory = list(), starting_degree = 0) {
  chain <- list(number = number, sweeps = 0, starting_degree = starting_degree)
  c(chain, without_null(list(draw = draw, memory = Filter(length, memory))))
}

without_records <- function(chain) chain[setdiff(names(chain), record_fields)]

# One of the `record_fields`, for one chain after another.
gathered <- function(chains, field) unlist(lapply(chains, `[[`, field), recursive = FALSE)

is_behind <- function(chains, until) vapply(chains, `[[`, 0, "sweeps") < until

have_local_steps <- function(chains) {
  any(vapply(chains, function(chain) !is.null(chain$memory$local), NA))
}

last_draws <- function(chains) bind_draws(lapply(chains, `[[`, "draw"))

# Chains that go on from `starts`, with any correction and replicas that were `fixed`.
chains_from <- function(starts, fixed) {
  lapply(starts, function(start) {
    new_chain(start$number, start$draw, c(list(latent = c(start$latent)), start$rows, fixed))
  })
}

# The work of one exact weight, for the densest of some draws.
weight_work <- function(spec, draws) {
  size <- nrow(draws$diagonals)
  ends <- pair_ends(subset_draws(draws, which.max(draws$edge_counts))$pairs)
  graph <- list(size = size, edges = ends[order(ends[, 1L]), , drop = FALSE])
  core(core_prior_weight_work(spec$prior$delta, graph))
}
