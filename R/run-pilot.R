# Learning the size of effects before the run, so that the chains have one target.
#
# What is *learned* is the `effect_size`, with any attributes, and for each group any `slabs`. A
# slab and the size of temporal slopes need a *pilot*: short chains, between whose rounds the prior
# is fitted again. Their seed is fixed, so that the prior is a function of the data.

pilot_chains <- 2L
# The first half of the rounds settle, and the rest are averaged.
pilot_rounds <- 8L
# A pilot's chain has this share of the sweeps that one of a default run begins with, within limits.
pilot_share <- 0.06
pilot_sweeps <- c(least = 64, most = 1200)
# A round surveys about this many pairs, or each pair once in each chain.
surveyed_pairs <- 2e4

# `effect_size` is the user's, and `stored` the request of any checkpoint.
with_learned_effects <- function(specs, effect_size, is_learned, stored, threads) {
  has_mixture <- !is.null(attr(effect_size, "mixture")) && can_have_slab(specs[[1L]])
  if (!is_learned && !has_mixture) {
    return(specs)
  }
  learned <- stored_effects(stored, specs, effect_size) %||%
    learn_effects(specs, effect_size, threads)
  lapply(under_effects(specs, learned), function(spec) {
    spec$prior$is_learned <- is_learned
    spec
  })
}

under_effects <- function(specs, learned) {
  Map(with_effect_size, specs, list(learned$effect_size), learned$slabs %||% list(NULL))
}

learn_effects <- function(specs, given, threads) {
  spec <- specs[[1L]]
  if (can_have_slab(spec)) {
    learned <- run_pilot(specs, first_slabs(specs, given), is.null(given), threads)
    estimator <- learned$estimator
    arrows <- attr(learned$effect_size, "temporal")
    if (!is.null(given) || shows_mixture(estimator)) {
      size <- given %||% structure(estimated_effect_size(estimator, estimator$chances), temporal = arrows)
      return(list(effect_size = size, slabs = learned$slabs))
    }
    return(list(effect_size = structure(wishart_effect_size(specs), temporal = arrows)))
  }
  learned <- list(effect_size = wishart_effect_size(specs))
  if (lags_of(spec) > 0L) run_pilot(specs, learned, TRUE, threads) else learned
}

# The groups share their signs, and the `estimator` of their slab.
first_slabs <- function(specs, given) {
  df <- vapply(specs, `[[`, 0, "df")
  pooled <- Reduce(`+`, lapply(specs, function(spec) spec$df * stats::cov2cor(spec$scatter)))
  signs <- suggested_signs(pooled, sum(df))
  estimator <- new_slab_estimator(slab_sizes(mean(df)), signs, specs[[1L]])
  slabs <- lapply(unname(specs), function(spec) {
    shares <- residual_variances(spec) * spec$df / diag(spec$scatter)
    list(keys = signs$keys, residual_shares = pmin(shares, 1))
  })
  list(effect_size = given %||% estimated_effect_size(estimator), slabs = slabs, estimator = estimator)
}

# Without `is_refitted`, only the slabs' units are learned.
run_pilot <- function(specs, learned, is_refitted, threads) {
  spec <- specs[[1L]]
  for (own in specs) check_chain_request(own, pilot_chains * length(specs))
  degrees <- seq(0, min(length(spec$variables) - 1, sparse_start_degree), length.out = pilot_chains)
  chains <- lapply(seq_len(pilot_chains), function(i) new_chain(i, NULL, list(), degrees[i]))
  chains <- rep(chains, each = length(specs))
  job <- list2env(list(threads = threads, seed = with_fixed_stream(draw_seed())))
  on.exit(end_progress(job))
  firsts <- under_effects(specs, learned)
  for (round in seq_len(pilot_rounds)) {
    show_progress(job, "Learning the prior", round - 1L, pilot_rounds)
    # The chains' states are in the units of D, which must stay as they are.
    tried <- Map(function(own, first) {
      with_prior(own, replace(own$prior, "D", list(first$prior$D)))
    }, under_effects(specs, learned), firsts)
    sampler <- new_sampler(tried, job, "pilot")
    control <- c(pilot_schedule(spec, round), list(seed = sampler$seed, threads = threads))
    chains <- lapply(chains, without_records)
    chains <- from_core(step_on_threads(chains, sampler$models, control), spec)
    # The weight of this round against all before it.
    gain <- 1 / max(round - pilot_rounds / 2, 1)
    learned <- relearned(learned, split(chains, seq_along(specs)), specs, gain, is_refitted)
  }
  learned
}

pilot_schedule <- function(spec, round) {
  default <- default_sweeps(spec)
  sweeps <- min(max(pilot_share * default, pilot_sweeps[["least"]]), pilot_sweeps[["most"]])
  sweeps <- sweeps %/% pilot_rounds
  draws <- min(ceiling(surveyed_pairs / pilot_chains / choose(length(spec$variables), 2L)), sweeps / 2)
  thin <- sweeps %/% ceiling(draws)
  until <- round * sweeps
  c(if (can_have_slab(spec)) list(surveys = TRUE), list(
    until = until, last_discarded = until - thin * floor(draws), batch_ends = until, thin = thin,
    graph_sweeps = graph_sweeps(spec), probe_interval = 0L, seconds = Inf
  ))
}

# `chains` has those of each group.
relearned <- function(learned, chains, specs, gain, is_refitted) {
  gathered <- function(own, field) unlist(lapply(own, `[[`, field), recursive = FALSE)
  arrows <- attr(learned$effect_size, "temporal")
  if (!is.null(learned$slabs)) {
    first <- seq_along(specs[[1L]]$variables)
    surveys <- lapply(unname(chains), function(own) do.call(cbind, gathered(own, "surveys")))
    learned$slabs <- Map(function(slab, survey) {
      latest <- 1 / rowMeans(survey[first, , drop = FALSE])
      replace(slab, "residual_shares", list((1 - gain) * slab$residual_shares + gain * latest))
    }, learned$slabs, surveys)
    if (is_refitted) {
      pairs <- do.call(cbind, surveys)[-first, , drop = FALSE]
      learned$estimator <- with_survey(learned$estimator, pairs, length(specs), gain)
      learned$effect_size <- estimated_effect_size(learned$estimator)
    }
  }
  if (is_refitted && lags_of(specs[[1L]]) > 0L) {
    latest <- arrow_size(lapply(chains, function(own) bind_draws(gathered(own, "draws"))), specs)
    attr(learned$effect_size, "temporal") <- signif((1 - gain) * (arrows %||% 0) + gain * latest, 2L)
  }
  learned
}

# A smaller spread than so many standard errors would let tiny arrows stand in for none.
least_arrow_errors <- 3

# One step of the EM algorithm for the spread of the standardised slopes between variables, from
# the draws of each group as the core gives them. The prior is worth one arrow of the largest size.
arrow_size <- function(draws, specs) {
  sums <- rowSums(mapply(function(own, spec) {
    ends <- arrow_ends(spec)[own$arrows, ]
    spreads <- spec$parts$means$spreads
    slopes <- arrows_on_data_scale(own, spec)$arrow_values * spreads[ends$from] / spreads[ends$to]
    c(sum(slopes[ends$from != ends$to]^2), sum(ends$from != ends$to)) / draw_count(own)
  }, draws, specs))
  size <- sqrt((sums[1L] + largest_effect_size^2) / (sums[2L] + 1))
  least <- least_arrow_errors / sqrt(mean(vapply(specs, `[[`, 0, "df")))
  min(max(size, least, least_effect_size), largest_effect_size)
}
