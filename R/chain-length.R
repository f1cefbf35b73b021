# How long the chains run: the first round, and the doublings that bring its error down.

# The first round of a default run, for up to `size` variables.
default_runs <- list(
  size = c(8, 12, 20, 50, 150, 400, Inf), iter = c(2500, 2500, 2500, 1000, 1000, 1000, 300)
)
# Chains from the most distant starts meet within this many sweeps, on all the data that we tried.
least_warmup <- 100
warmup_share <- 0.1

# Where latent cells make a sweep slow, a chain's first round is thinned only as far as this work
# allows; see R/chain-work.R.
latent_round_work <- 3e9
# The same where the rows have t weights or lags but no latent cells. Those add little noise, so the
# round can be shorter.
modelled_round_work <- 2e8

# `defaults` names the settings that were left to us, which a checkpoint may have had otherwise.
run_length <- function(type, data, iter, warmup, chains, thin) {
  row <- which(data$size <= default_runs$size)[1L]
  run <- list(
    iter = check_count(if (is.null(iter)) default_runs$iter[row] else iter, "iter", most = 1e7),
    chains = check_count(chains, "chains", most = 64L),
    defaults = c("thin", "warmup")[c(is.null(iter) && is.null(thin), is.null(warmup))]
  )
  if ("thin" %in% run$defaults) {
    terms <- model_terms(type)
    dense_work <- terms$dense_work(data)
    work <- latent_work(data) + data$n * terms$row_work(data$size) + dense_work
    thin <- terms$default_thin[row] / if (is_group(data)) linked_sweep_cost else 1
    if (is.null(data$latent)) thin <- thin / graph_sweeps(c(data, type = type, prior_only = FALSE))
    is_modelled <- is.null(data$latent) && has_modelled_rows(data)
    allowed <- if (is_modelled) modelled_round_work else latent_round_work
    thin <- max(floor(min(thin, allowed / (run$iter * work))), 1)
    run$iter <- affordable_iter(run, dense_work)
  }
  run$thin <- check_count(if (is.null(thin)) 1L else thin, "thin", most = 1e5)
  if (is.null(warmup)) {
    warmup <- min(max(least_warmup, ceiling(warmup_share * run$iter * run$thin)), 1e6)
  }
  run$warmup <- check_count(warmup, "warmup", least = 0L)
  check_draws_fit(run$iter, run$chains, data$size, edges = 0)
  run
}

# On dense graphs, a chain's first round is cut to about this work, but not below its warm-up.
dense_round_work <- 1e10

affordable_iter <- function(run, work) {
  iter <- min(run$iter, max(floor(dense_round_work / work), least_warmup))
  total <- work * (iter + least_warmup) * run$chains
  if (total > hopeless_work) {
    abort(
      "limit", "So many pairs in `data` are correlated that a default run would take about ",
      count_of(round(total / 3.6e12), "hour"), " of one core. Select fewer variables, use `model ",
      "= \"concentration\"`, whose graphs are sparser, or give `iter` to run it all the same."
    )
  }
  as.integer(iter)
}

check_target_se <- function(target_se) {
  if (!is.null(target_se) && !(is_number(target_se) && target_se > 0 && target_se < 1)) {
    refuse(target_se, "target_se", "NULL, or one number between 0 and 1")
  }
  if (!is.null(target_se)) as.double(target_se)
}

# A default run doubles no further than this much work, over all its chains. With the warm-up, the
# probes and the moves for correlated variables, it can take twice as long.
default_work <- 6e10
# A run goes on to its goal's `cheap_se` only while it would stay within this much work.
cheap_work <- 2e9
max_doublings <- 8L
# A short run can overstate by this factor how much longer it must be. So it gives up early only if
# it seems to need this many times what its doublings allow.
forecast_margin <- 4

# Temporal edges mix more slowly than the others.
default_goal <- function(model) {
  if (lags_of(model$design) > 0L) {
    list(se = 0.01, cheap_se = 0.005)
  } else {
    model_terms(model$type)$default_goal
  }
}

# What a run doubles towards: the user's target, or else the default one if its length is left to
# us.
run_goal <- function(target_se, default_goal = NULL) {
  if (!is.null(target_se)) {
    list(se = target_se, work = Inf, doublings = max_doublings)
  } else if (!is.null(default_goal)) {
    c(default_goal, work = default_work, doublings = max_doublings)
  }
}

# Once the draws hold half this many numbers, a doubling thins them instead of adding to them. Exact
# weights would then get no more precise, so their draws are all kept, up to the second limit.
max_growing_draws <- 2e6
max_weighted_draws <- 2e7

stored_numbers <- function(fit) {
  sum(lengths(fit$draws[c("values", "diagonals", "arrow_values")]))
}

has_room_to_double <- function(fit) {
  fit$correction != "exact" || 2 * stored_numbers(fit) <= max_weighted_draws
}

# The work that the fit so far has taken, in its sweeps and in its weights.
work_done <- function(run, sampler) {
  fit <- run$fit
  size <- length(sampler$model$variables)
  degree <- 2 * mean(fit$draws$edge_counts) / size
  passes <- run$graph_sweeps * max(length(fit$powers), 1L)
  sweep <- passes * sweep_work(sampler$model, degree) + cell_work(sampler$model)
  is_dear <- fit$correction == "exact" && size > always_exact_size
  weight <- if (is_dear) weight_work(sampler$model, last_draws(run$chains)) else 0
  c(sweeps = sweep * fit$thin, weights = weight) * draw_count(fit$draws)
}

# How many times as long a run would reach the error `se`. One draw has no error to go by.
length_needed <- function(fit, se) if (anyNA(fit$mcse)) 2 else (worst_error(fit) / se)^2

worst_error <- function(fit) max(all_probabilities(fit, "mcse"))

is_worth_doubling <- function(run, sampler) {
  goal <- run$goal
  if (is.null(goal) || goal$doublings == 0L || !has_room_to_double(run$fit)) {
    return(FALSE)
  }
  work <- work_done(run, sampler)
  needed <- length_needed(run$fit, min(goal$se, if (2 * sum(work) <= cheap_work) goal$cheap_se))
  needed > 1 && needed < forecast_margin * 2^goal$doublings &&
    2 * sum(work) <= goal$work && work[["weights"]] <= hopeless_work
}

next_round <- function(run, sampler) {
  # A run from a checkpoint of format 1 may still owe some of its draws.
  iter <- run$owed
  run$owed <- NULL
  if (isTRUE(iter > 0)) {
    with_round(run, iter, sampler)
  } else {
    next_rounds(list(run), list(sampler))[[1L]]
  }
}

# For runs that go in step, all of which go on if any should.
next_rounds <- function(runs, samplers) {
  fits <- lapply(runs, `[[`, "fit")
  have_room <- all(vapply(fits, has_room_to_double, NA))
  if (!have_room || !any(unlist(Map(is_worth_doubling, runs, samplers)))) {
    return(lapply(fits, function(fit) list(stage = "done", fit = fit)))
  }
  growth <- if (length(runs) > 1L) groups_growth(runs) else 1
  thins <- growth == 1 && fits[[1L]]$correction != "exact" && min(fits[[1L]]$batch_sizes) > 1 &&
    2 * max(vapply(fits, stored_numbers, 0)) > max_growing_draws
  Map(function(run, sampler) {
    run$goal$doublings <- run$goal$doublings - 1L
    if (thins) run$fit <- with_half_the_draws(run$fit)
    with_round(run, ceiling(growth * kept_sweeps(run$fit)), sampler)
  }, runs, samplers)
}

missed_target_advice <- function(fit, target_se) {
  needed <- length_needed(fit, target_se)
  paste0(
    "That would take a run about ", with_commas(signif(needed, 2L)), " times as long. ",
    if (!has_room_to_double(fit)) {
      "Its weighted draws are at their limit: raise `target_se`, or start again with more `thin`."
    } else if (needed > 2^max_doublings) {
      paste("One call lengthens a run at most", 2^max_doublings, "times: raise `target_se`.")
    } else {
      paste0("Raise `target_se`, or go on with `update(fit, target_se = ", format(target_se), ")`.")
    }
  )
}

warn_if_target_missed <- function(fit, target_se) {
  worst <- worst_error(fit)
  if (isTRUE(worst > target_se)) {
    warn(
      "accuracy", sprintf("An edge's Monte Carlo error is %.2g, above `target_se` = ", worst),
      format(target_se), ". ",
      if (fit$method == "mcmc") {
        missed_target_advice(fit, target_se)
      } else {
        "The constants are at their limit of draws: raise `target_se`."
      }
    )
  }
  fit
}
