# How long the chains run: the first round, and the doublings that bring its error down.

# The first round of a default run, for up to `size` variables.
default_runs <- list(
  size = c(8, 12, 20, 50, 150, 400, 2000, Inf),
  iter = c(2500, 2500, 2500, 1000, 1000, 1000, 300, 100)
)
# Beyond 2,000 variables, the draws would fill the memory if every sweep were kept.
widest_thin <- 3
# Chains from the most distant starts meet within this many sweeps on the data in bench/.
least_warmup <- 100
warmup_share <- 0.1

# Where latent cells make a sweep slow, a chain's first round is thinned only as far as this work
# allows; see R/run-work.R.
latent_round_work <- 3e9
# The same where the rows have t weights or lags but no latent cells. Those add little noise, so the
# round can be shorter.
modelled_round_work <- 2e8

default_row <- function(spec) which(length(spec$variables) <= default_runs$size)[1L]

default_thin <- function(spec) {
  row <- default_row(spec)
  if (row == length(default_runs$size)) {
    return(widest_thin)
  }
  work <- latent_work(spec) + part_work(spec) + dense_work(spec)
  thin <- family_terms(spec$family)$default_thin[row] / sweep_cost(spec)
  if (!has_cells(spec) || has_tied_rows(spec)) thin <- thin / graph_sweeps(spec)
  is_modelled <- !has_cells(spec) && has_modelled_rows(spec)
  allowed <- if (is_modelled) modelled_round_work else latent_round_work
  max(floor(min(thin, allowed / (default_runs$iter[row] * work))), 1)
}

default_sweeps <- function(spec) default_runs$iter[default_row(spec)] * default_thin(spec)

# `defaults` names the settings that were left to us, which a checkpoint may have had otherwise.
run_length <- function(spec, iter, warmup, chains, thin) {
  size <- length(spec$variables)
  run <- list(
    iter = check_count(iter %||% default_runs$iter[default_row(spec)], "iter", most = 1e7),
    chains = check_count(chains, "chains", most = 64L),
    defaults = c("thin", "warmup")[c(is.null(iter) && is.null(thin), is.null(warmup))]
  )
  if ("thin" %in% run$defaults) {
    thin <- default_thin(spec)
    if (isTRUE(spec$prior$slab$is_dense)) {
      sweeps <- dense_sweeps(spec, dense_runs[["slab_degree"]])
      thin <- ceiling(sweeps / run$iter)
      run$iter <- sweeps %/% thin
    }
    run$iter <- min(run$iter, joined_parts("most_draws", spec, spec))
    if (is_wishart_by_choice(spec)) run$iter <- min(run$iter, dense_sweeps(spec, typical_degree))
    if (has_tied_rows(spec)) run$iter <- min(run$iter, tied_draws(spec))
    run$iter <- affordable_iter(run, dense_work(spec))
  }
  run$thin <- check_count(thin %||% 1L, "thin", most = 1e5)
  warmup <- warmup %||% min(max(least_warmup, ceiling(warmup_share * run$iter * run$thin)), 1e6)
  run$warmup <- check_count(warmup, "warmup", least = 0L)
  check_draws_fit(run$iter, run$chains, size, edges = 0)
  run
}

# Where a sweep on tied rows has many of the graph's, the first round keeps fewer, down to this
# many.
least_tied_draws <- 400

tied_draws <- function(spec) {
  repeats <- graph_sweeps(spec)
  work <- repeats * sweep_work(spec, typical_degree) + cell_work(spec) * row_updates(spec, repeats)
  if (repeats > 1L) max(latent_round_work %/% work, least_tied_draws) else Inf
}

# Beyond this size, the sweeps of a chain whose learned prior needs dense steps fall smoothly from
# the most to the least, so that they take about this work. A slab needs them where its graphs have
# about this degree, and a Wishart prior for its correction.
dense_runs <- c(size = 400, most = 1000, least = 100, work = 3.3e10, slab_degree = 20)

dense_sweeps <- function(spec, degree) {
  sweeps <- dense_runs[["work"]] %/% sweep_work(spec, degree)
  min(max(sweeps, dense_runs[["least"]]), dense_runs[["most"]])
}

is_wishart_by_choice <- function(spec) {
  length(spec$variables) > dense_runs[["size"]] && isTRUE(spec$prior$is_learned) && !has_slab(spec)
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

# Four of these errors are the 0.02 that no edge should be off by. A part that must aim higher goes
# on to a `cheap_se` while that costs little.
default_goal <- function(spec) part_or("goal", spec, list(se = 0.005))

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
  sum(lengths(fit$draws[c("values", "diagonals", "arrow_values", "between_values")]))
}

has_room_to_double <- function(fit) {
  fit$run$correction != "exact" || 2 * stored_numbers(fit) <= max_weighted_draws
}

# The work that the fit so far has taken, in its sweeps and in its weights.
work_done <- function(member, spec, graph_sweeps) {
  fit <- member$fit
  size <- length(spec$variables)
  degree <- 2 * mean(fit$draws$edge_counts) / size
  passes <- graph_sweeps * max(length(fit$state$fixed$powers), 1L)
  sweep <- passes * sweep_work(spec, degree) + cell_work(spec) * row_updates(spec, graph_sweeps)
  is_dear <- fit$run$correction == "exact" && size > always_exact_size
  weight <- if (is_dear) weight_work(spec, last_draws(member$chains)) else 0
  c(sweeps = sweep * fit$run$thin, weights = weight) * draw_count(fit$draws)
}

# How many times as long a run would reach the error `se`. One draw has no error to go by.
length_needed <- function(fit, se) if (anyNA(fit$edges$mcse)) 2 else (worst_error(fit) / se)^2

is_worth_doubling <- function(member, spec, run) {
  goal <- run$goal
  work <- work_done(member, spec, run$graph_sweeps)
  needed <- length_needed(member$fit, min(goal$se, if (2 * sum(work) <= cheap_work) goal$cheap_se))
  needed > 1 && needed < forecast_margin * 2^goal$doublings &&
    2 * sum(work) <= goal$work && work[["weights"]] <= hopeless_work
}

# The run at the start of its next round, or else done.
next_round <- function(run, sampler) {
  fits <- lapply(run$members, `[[`, "fit")
  if (!isTRUE(run$owed > 0)) {
    can_double <- isTRUE(run$goal$doublings > 0L) && all(vapply(fits, has_room_to_double, NA))
    if (!can_double || !any(mapply(is_worth_doubling, run$members, sampler$specs, list(run)))) {
      return(list(stage = "done", members = lapply(run$members, `[`, "fit")))
    }
    run <- with_growth(run, fits)
  }
  count <- batch_count(sampler$specs[[1L]], fits[[1L]]$run$chains)
  sizes <- split_evenly(run$owed, count)
  replace(run, c("stage", "batch_sizes", "owed"), list("sampling", sizes, 0))
}

# The worst group holds up all the others, so a run of several that is near its goal does not
# double. It grows to this many times the length that it seems to need, and by at least this share.
growth_margin <- 1.25
least_growth <- 0.25

with_growth <- function(run, fits) {
  needed <- vapply(fits, length_needed, 0, min(run$goal$se, run$goal$cheap_se))
  growth <- if (length(fits) > 1L) min(max(growth_margin * needed - 1, least_growth), 1) else 1
  settings <- fits[[1L]]$run
  thins <- growth == 1 && settings$correction != "exact" && min(settings$batch_sizes) > 1 &&
    2 * max(vapply(fits, stored_numbers, 0)) > max_growing_draws
  for (g in seq_len(thins * length(fits))) run$members[[g]]$fit <- with_half_the_draws(fits[[g]])
  run$goal$doublings <- run$goal$doublings - 1L
  replace(run, "owed", ceiling(growth * kept_sweeps(run$members[[1L]]$fit)))
}

# Chains start from the empty graph to the complete one. Beyond this many variables a dense graph is
# slow to leave, so they start at up to this mean degree.
max_dense_start <- 30L
sparse_start_degree <- 8

starting_degrees <- function(spec, chains) {
  size <- length(spec$variables)
  # A dense graph can stand in for hidden effects, and is then slow to give them up.
  if (has_hidden(spec)) {
    return(seq(0, 1, length.out = chains))
  }
  seq(0, if (size <= max_dense_start) size - 1 else sparse_start_degree, length.out = chains)
}
