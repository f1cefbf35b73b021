# Learning the size of effects before the run, so that the chains have one target.
#
# What is *learned* is the `effect_size`, with any attributes, for each group any `slabs`, and for a
# wide table the pairs that are `listed`. Those two and the size of temporal slopes need a *pilot*:
# short chains, between whose rounds the prior is fitted again. Their seed is fixed, so that the
# prior is a function of the data.

pilot_chains <- 2L
# Up to the first of these rounds, a slab is all but flat, and gives the variables' units. From the
# second on, the rounds are averaged.
pilot_rounds <- c(flat = 3L, averaged = 6L, last = 8L)
# A pilot's chain has this share of the sweeps that one of a default run begins with, within limits.
pilot_share <- 0.06
pilot_sweeps <- c(least = 80, most = 1200)
# A round surveys about this many pairs, and each chain at least so often.
surveyed_pairs <- 2e4
least_surveys <- 2
# This has about the density at zero of the textbook prior.
flat_slab <- list(sizes = 0, spreads = 1.5, weights = 1)

# `effect_size` is the user's, and `stored` the request of any checkpoint.
with_learned_effects <- function(specs, effect_size, is_learned, stored, threads) {
  has_mixture <- !is.null(attr(effect_size, "mixture")) && can_have_slab(specs[[1L]])
  if (!is_learned && !has_mixture) {
    return(if (is_wide(specs[[1L]])) with_listed_pairs(specs, stored, threads) else specs)
  }
  learned <- stored_effects(stored, specs, effect_size) %||%
    learn_effects(specs, effect_size, threads)
  lapply(under_effects(specs, learned), function(spec) {
    spec$prior$is_learned <- is_learned
    spec
  })
}

with_listed_pairs <- function(specs, stored, threads) {
  listed <- stored_listed(stored, specs) %||% run_pilot(specs, list(), FALSE, threads)$listed
  under_effects(specs, list(listed = listed))
}

under_effects <- function(specs, learned) {
  if (!is.null(learned$listed)) specs[[1L]]$listed <- learned$listed
  Map(with_effect_size, specs, list(learned$effect_size), learned$slabs %||% list(NULL))
}

learn_effects <- function(specs, given, threads) {
  if (!can_have_slab(specs[[1L]])) {
    learned <- list(effect_size = wishart_effect_size(specs))
    return(if (lags_of(specs[[1L]]) > 0L) run_pilot(specs, learned, TRUE, threads) else learned)
  }
  learned <- run_pilot(specs, first_slabs(specs, given), is.null(given), threads)
  if (!is.null(given)) {
    return(list(effect_size = learned$effect_size, slabs = learned$slabs, listed = learned$listed))
  }
  is_mixed <- shows_mixture(learned$estimator) &&
    !any(learned$has_hub, mapply(has_sum, specs, learned$precisions))
  size <- if (is_mixed) learned$effect_size else largest_effect_size
  attr(size, "temporal") <- attr(learned$effect_size, "temporal")
  list(effect_size = size, slabs = if (is_mixed) learned$slabs, listed = learned$listed)
}

# The groups share their signs, and the `estimator` of their slab.
first_slabs <- function(specs, given) {
  df <- vapply(specs, `[[`, 0, "df")
  signs <- suggested_signs(specs)
  estimator <- new_slab_estimator(slab_grid(mean(df), specs[[1L]]), signs, specs[[1L]])
  list(
    effect_size = given %||% estimated_effect_size(estimator),
    slabs = lapply(unname(specs), function(spec) {
      list(keys = signs$keys, residual_shares = regressed_shares(spec))
    }),
    estimator = estimator, has_hub = logical()
  )
}

# Without `is_refitted`, only the slabs' units are learned.
run_pilot <- function(specs, learned, is_refitted, threads) {
  spec <- specs[[1L]]
  for (own in specs) check_chain_request(own, pilot_chains * length(specs))
  degrees <- starting_degrees(spec, pilot_chains)
  chains <- lapply(seq_len(pilot_chains), function(i) new_chain(i, NULL, list(), degrees[i]))
  chains <- rep(chains, each = length(specs))
  job <- list2env(list(seed = with_fixed_stream(draw_seed())))
  on.exit(end_progress(job))
  firsts <- under_effects(specs, learned)
  has_arrows <- is_refitted && lags_of(spec) > 0L
  last <- pilot_rounds[[if (is_refitted) "last" else "flat"]]
  for (round in seq_len(last)) {
    show_progress(job, "Learning the prior", round - 1L, last)
    models <- Map(pilot_model, unname(under_effects(specs, learned)), firsts, round)
    control <- c(pilot_schedule(spec, round), list(seed = job$seed, threads = threads))
    chains <- from_core(step_on_threads(lapply(chains, without_records), models, control), spec)
    if (is_wide(spec)) {
      learned <- with_listed_learned(learned, chains, spec, last - round)
      chains <- lapply(chains, without_sums)
    }
    groups <- unname(split(chains, seq_along(specs)))
    if (!is.null(learned$slabs)) learned <- with_slabs_learned(learned, groups, round, is_refitted)
    if (has_arrows) learned <- with_arrows_learned(learned, groups, round, specs)
    if (is_refitted && is_settled_by_hub(learned, spec, round)) break
  }
  with_density_noted(learned, chains, spec)
}

# A hub rules out the slab, and most pilots have nothing else to learn.
is_settled_by_hub <- function(learned, spec, round) {
  round == pilot_rounds[["flat"]] && any(learned$has_hub) && !is_wide(spec) && lags_of(spec) == 0L
}

# They are of the pairs that were listed before.
without_sums <- function(chain) {
  chain$memory$sums <- NULL
  chain
}

with_density_noted <- function(learned, chains, spec) {
  if (length(spec$variables) > dense_runs[["size"]] && !have_local_steps(chains)) {
    for (g in seq_along(learned$slabs)) learned$slabs[[g]]$is_dense <- TRUE
  }
  learned
}

# The chains' states are in the units of the `first` spec's D, which must stay as they are.
pilot_model <- function(spec, first, round) {
  model <- core_model(with_prior(spec, replace(spec$prior, "D", list(first$prior$D))))
  if (round <= pilot_rounds[["flat"]] && has_slab(spec)) model$slab[names(flat_slab)] <- flat_slab
  model
}

pilot_schedule <- function(spec, round) {
  sweeps <- pilot_share * default_sweeps(spec)
  sweeps <- min(max(sweeps, pilot_sweeps[["least"]]), pilot_sweeps[["most"]]) %/%
    pilot_rounds[["last"]]
  wanted <- ceiling(surveyed_pairs / pilot_chains / choose(length(spec$variables), 2L))
  draws <- min(max(wanted, if (!is_wide(spec)) least_surveys), sweeps %/% 2)
  thin <- sweeps %/% (draws + 1)
  until <- round * sweeps
  c(if (can_have_slab(spec)) list(surveys = TRUE), list(
    until = until, last_discarded = until - thin * draws, batch_ends = until, thin = thin,
    graph_sweeps = graph_sweeps(spec), probe_interval = 0L, seconds = Inf
  ))
}

# The weight of a round against all before it.
round_weight <- function(round) 1 / max(round - pilot_rounds[["averaged"]] + 1, 1)

averaged <- function(earlier, latest, weight) (1 - weight) * (earlier %||% 0) + weight * latest

# `groups` has the chains of each. Also keeps, for R/run-slab-check.R, each one's `precisions` and
# whether it `has_hub`.
with_slabs_learned <- function(learned, groups, round, is_refitted) {
  first <- seq_along(learned$slabs[[1L]]$keys)
  surveys <- lapply(groups, gathered, "surveys")
  latest <- lapply(surveys, function(own) rowMeans(do.call(cbind, lapply(own, `[`, first))))
  is_flat <- round <= pilot_rounds[["flat"]]
  weight <- if (round == pilot_rounds[["flat"]]) 1 / 2 else round_weight(round)
  learned$precisions <- Map(averaged, learned$precisions %||% list(NULL), latest, weight)
  for (g in seq_len(is_flat * length(groups))) {
    learned$slabs[[g]]$residual_shares <- 1 / learned$precisions[[g]]
    draws <- bind_draws(gathered(groups[[g]], "draws"))
    learned$has_hub[g] <- has_hub(draws, 1 / learned$precisions[[g]])
  }
  if (is_refitted) {
    surveyed <- learned$surveyed %||%
      dense_surveys(do.call(cbind, do.call(c, surveys))[-first, , drop = FALSE], length(groups))
    learned$estimator <- with_survey(learned$estimator, surveyed, weight)
    temporal <- attr(learned$effect_size, "temporal")
    learned$effect_size <- structure(estimated_effect_size(learned$estimator), temporal = temporal)
  }
  learned
}

with_arrows_learned <- function(learned, groups, round, specs) {
  latest <- arrow_size(groups, specs)
  size <- averaged(attr(learned$effect_size, "temporal"), latest, round_weight(round))
  attr(learned$effect_size, "temporal") <- signif(size, 2L)
  learned
}

# A smaller spread than so many standard errors would let tiny arrows stand in for none.
least_arrow_errors <- 3

# One step of the EM algorithm for the spread of the standardised slopes between variables, from
# the chains of each group. The prior is worth one arrow of the largest size.
arrow_size <- function(groups, specs) {
  sums <- rowSums(mapply(function(chains, spec) {
    draws <- bind_draws(gathered(chains, "draws"))
    units <- arrow_units(spec) * standard_units(spec)
    is_cross <- arrow_ends(spec)$from != arrow_ends(spec)$to
    slopes <- (draws$arrow_values * units[draws$arrows])[is_cross[draws$arrows]]
    memory <- chains[[1L]]$memory
    errors <- memory$rows.sum.errors / memory$rows.sum.estimate_count * units
    c(c(sum(slopes^2), length(slopes)) / draw_count(draws), stats::median(errors[is_cross]))
  }, groups, specs))
  size <- sqrt((sums[1L] + largest_effect_size^2) / (sums[2L] + 1))
  least <- least_arrow_errors * sums[3L] / length(specs)
  min(max(size, least, least_effect_size), largest_effect_size)
}
