# The corrections to the chain's surrogate for the prior constant. docs/methods.md derives them.

# Up to this many variables, the draws share most of their prime components, so weights are cheap.
always_exact_size <- 12L

# With a smaller `delta`, draws from the prior are too often singular for a probe to measure them.
# The default then weighs as many variables as it can afford.
least_probed_delta <- 1
unprobed_exact_size <- 30L

can_probe <- function(spec) spec$prior$delta >= least_probed_delta

# The correction to use, under the name that a fit records.
choose_correction <- function(correction, spec) {
  if (family_terms(spec$family)$is_homogeneous || has_slab(spec)) {
    return("not needed")
  }
  if (correction != "auto") {
    return(correction)
  }
  if (is_wide(spec)) {
    return("none")
  }
  size <- length(spec$variables)
  if (can_probe(spec)) {
    return(if (size <= always_exact_size) "exact" else "edge by edge")
  }
  if (size <= unprobed_exact_size) {
    return("exact")
  }
  warn(
    "accuracy", "With `delta` below ", least_probed_delta, " and over ", unprobed_exact_size,
    " variables, the default cannot correct the prior constant, so edges may be too probable. ",
    "Raise `delta`, or choose `correction = \"exact\"` or `\"none\"`."
  )
  "none"
}

# A probe costs about four of the graph's sweeps, so one in 48 keeps both its noise and its cost
# small. A short warm-up probes more often, so as to have about `least_warmup_probes`.
max_probe_interval <- 48L
least_warmup_probes <- 6L

probe_interval <- function(warmup, graph_sweeps) {
  interval <- min(warmup %/% least_warmup_probes, max_probe_interval %/% graph_sweeps)
  as.integer(max(interval, least_warmup_probes))
}

# Weights need one target that stays as it is, so the chains take the mean of what they learned.
with_shared_correction <- function(member, ...) {
  for (name in c("shape", "offsets", "tilt")) {
    learned <- Filter(length, lapply(member$chains, function(chain) chain$memory[[name]]))
    if (length(learned) == 0L) next
    shared <- rowMeans(do.call(cbind, learned))
    member$fit$state$fixed[[name]] <- shared
    for (i in seq_along(member$chains)) member$chains[[i]]$memory[[name]] <- shared
  }
  member
}

# An edge's error in J_G varies between graphs, and its offset removes only the mean. What is left
# moves the edge's conditional log odds by about that standard deviation, and so its probability q
# by at most q (1 - q) times as much.
bias_bound <- function(fit, memories, earlier) {
  variance <- mean(vapply(memories, `[[`, 0, "leftover"))
  latest <- max(sqrt(max(variance, 0)) * max(stats::dlogis(fit$edges$log_odds)), least_bias_bound)
  # The earlier fit's bound and this round's count by their shares of the sweeps.
  bounds <- c(earlier$run$bias %||% NA, if (variance < Inf) latest else NA)
  sweeps <- diff(c(0, kept_sweeps(earlier), kept_sweeps(fit)))
  if (all(is.na(bounds))) NA_real_ else stats::weighted.mean(bounds, sweeps, na.rm = TRUE)
}

# The probes' own noise hides any smaller bias.
least_bias_bound <- 0.001

# Work is in nanoseconds on a typical core. A step of weights takes about two seconds, and all of
# them at most an hour.
weighing_step_work <- 2e9
hopeless_work <- 3.6e12
# The fewest and the most draws to weigh in a step. Fewer would leave threads idle, and more would
# share no further components.
weighing_step_draws <- c(64, 8192)

# Adds log J_G - log I_G for some more draws of the first member that lacks its weights. Those draws
# share the work on their common components.
weigh_round <- function(run, sampler) {
  g <- Position(function(member) is.null(member$added$draws$log_weights), run$members)
  if (is.na(g)) {
    return(replace(run, "stage", "joining"))
  }
  spec <- sampler$specs[[g]]
  member <- run$members[[g]]
  added <- member$added
  fixed <- member$fit$state$fixed
  count <- draw_count(added$draws)
  done <- length(added$log_ratios)
  if (done < count) {
    show_progress(sampler$job, "Exact correction", done, count)
    affordable <- weighing_step_work / weight_work(spec, last_draws(member$chains))
    size <- min(max(affordable, weighing_step_draws[1L]), weighing_step_draws[2L], count - done)
    seed <- c(sampler$seed, if (is_group(spec)) g, 0, run$last_discarded, done)
    control <- list(seed = seed, threads = sampler$job$threads)
    control$shape <- fixed$shape
    draws <- subset_draws(added$draws, done + seq_len(size))
    ratios <- from_core(core_prior_weights(spec$prior$delta, draws, control), spec)
    added$log_ratios <- c(added$log_ratios, ratios)
  } else {
    added$draws$log_weights <- added$log_ratios + log_correction(fixed, added$draws)
  }
  run$members[[g]]$added <- added
  run
}

# What the chain's target added to log J_G for each draw.
log_correction <- function(fixed, draws) {
  tilt <- fixed$tilt[draws$edge_counts + 1L] %||% 0
  if (is.null(fixed$offsets)) {
    return(tilt)
  }
  tilt - sum_by(fixed$offsets[draws$pairs], draw_of_edges(draws), draw_count(draws))
}

check_weights_possible <- function(spec, draws, count) {
  if (weight_work(spec, draws) * count > hopeless_work) {
    abort(
      "limit", "The exact correction would take more than an hour for graphs with ",
      count_of(max(draws$edge_counts), "edge"), ". Lower `iter` and raise `thin`, or use ",
      "`correction = \"auto\"`."
    )
  }
}
