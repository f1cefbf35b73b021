# The corrections to the chain's surrogate for the prior constant. docs/methods.md derives them.

# Up to this many variables, the draws share most of their prime components, so weights are cheap.
always_exact_size <- 12L

# With a smaller `delta`, draws from the prior are too often singular for a probe to measure them.
# The default then weighs as many variables as it can afford.
least_probed_delta <- 1
unprobed_exact_size <- 30L

can_probe <- function(model) model$delta >= least_probed_delta

# The correction to use, under the name that a fit records.
choose_correction <- function(correction, model) {
  if (!model_terms(model$type)$has_surrogate) {
    return("not needed")
  }
  if (correction != "auto") {
    return(correction)
  }
  size <- length(model$variables)
  if (can_probe(model)) {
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

# A probe costs about four sweeps, so one in 48 keeps both its noise and its cost small. A short
# warm-up probes more often, so as to have about `least_warmup_probes`.
max_probe_interval <- 48L
least_warmup_probes <- 6L

probe_interval <- function(warmup) {
  as.integer(min(max(warmup %/% least_warmup_probes, least_warmup_probes), max_probe_interval))
}

correction_fields <- c("shape", "offsets", "tilt")

# Weights need one target that stays as it is, so the chains take the mean of what they learned.
with_shared_correction <- function(run) {
  for (name in correction_fields) {
    learned <- Filter(length, lapply(run$chains, function(chain) chain$memory[[name]]))
    if (length(learned) == 0L) next
    run$fit[[name]] <- rowMeans(do.call(cbind, learned))
    for (i in seq_along(run$chains)) run$chains[[i]]$memory[[name]] <- run$fit[[name]]
  }
  run
}

# An edge's error in J_G varies between graphs, and its offset removes only the mean. What is left
# moves the edge's conditional log odds by about that standard deviation, and so its probability q
# by at most q (1 - q) times as much.
bias_bound <- function(fit, chains, earlier) {
  variance <- mean(vapply(chains, function(chain) chain$memory$leftover, 0))
  latest <- max(sqrt(max(variance, 0)) * max(stats::dlogis(fit$log_odds)), least_bias_bound)
  # The earlier fit's bound and this round's count by their shares of the sweeps.
  bounds <- c(if (is.null(earlier$bias)) NA else earlier$bias, if (variance < Inf) latest else NA)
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

# Adds log J_G - log I_G for some more draws, which share the work on their common components.
weigh_round <- function(run, sampler) {
  added <- run$added
  count <- draw_count(added$draws)
  done <- length(added$log_ratios)
  if (done < count) {
    show_progress(sampler$job, "Exact correction", done, count)
    affordable <- weighing_step_work / weight_work(sampler$model, last_draws(run$chains))
    size <- min(max(affordable, weighing_step_draws[1L]), weighing_step_draws[2L], count - done)
    seed <- c(sampler$seed, 0, run$last_discarded, done)
    control <- list(seed = seed, threads = sampler$job$threads)
    control$shape <- run$fit$shape
    draws <- subset_draws(added$draws, done + seq_len(size))
    ratios <- from_core(core_prior_weights(sampler$model$delta, draws, control), sampler)
    run$added$log_ratios <- c(added$log_ratios, ratios)
    return(run)
  }
  log_weights <- added$log_ratios + log_correction(run$fit, added$draws)
  run$added$log_ratios <- NULL
  run$added$log_weights <- log_weights
  run$added$imputed_log_weights <- log_weights[cumsum(rep(added$batch_sizes, length(run$chains)))]
  run$stage <- "joining"
  run
}

# What the chain's target added to log J_G for each draw.
log_correction <- function(fit, draws) {
  tilt <- if (is.null(fit$tilt)) 0 else fit$tilt[draws$edge_counts + 1L]
  if (is.null(fit$offsets)) {
    return(tilt)
  }
  tilt - sum_by(fit$offsets[draws$pairs], draw_of_edges(draws), draw_count(draws))
}

# The work of one weight, for the densest of some draws.
weight_work <- function(model, draws) {
  graph <- draw_graph(draws, which.max(draws$edge_counts), with_hidden_named(model))
  core(core_prior_weight_work(model$delta, graph))
}

check_weights_possible <- function(model, draws, count) {
  if (weight_work(model, draws) * count > hopeless_work) {
    abort(
      "limit", "The exact correction would take more than an hour for graphs with ",
      count_of(max(draws$edge_counts), "edge"), ". Lower `iter` and raise `thin`, or use ",
      "`correction = \"auto\"`."
    )
  }
}

describe_correction <- function(fit) {
  paste0("Correction: ", switch(fit$correction,
    exact = paste(
      "exact; the weights have an effective size of", with_commas(round(fit$weight_ess)), "in",
      count_of(draw_count(fit$draws), "draw")
    ),
    "edge by edge" = paste(
      "edge by edge; the errors include its noise,",
      if (is.na(fit$bias)) {
        "but the run is too short to bound the bias that is left"
      } else {
        sprintf("and it leaves an estimated bias of at most %.3f", ceiling(1000 * fit$bias) / 1000)
      }
    ),
    none = paste0(
      "none, so the prior constant is approximate",
      if (!is.null(fit$tilt)) " (but calibrated for the number of edges)"
    ),
    "not needed, since the evidence is exact"
  ))
}
