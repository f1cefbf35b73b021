# The warm-up, which also decides on the exact correction and tunes the chain for it.
#
# Much of the error of the approximate prior constant is a smooth function of the number of edges.
# The chain takes that function, the tilt, into its target, which leaves the weights nearly even.
# The tilt is fixed before any draw is kept, and the weights account for it.

always_exact_size <- 30L
probes_per_stage <- 16L
# In nanoseconds on a typical core.
affordable_work <- 6e10
hopeless_work <- 3.6e12
# With log weights more spread out than this, under a tenth of the draws would be effective.
max_weight_spread <- 1.5

# The correction that it returns is "auto" if only the cost of the kept draws is left to decide it.
warm_up <- function(sampler, states, run, correction) {
  size <- length(sampler$model$variables)
  stages <- diff(round(c(0, 0.4, 0.6, 0.8, 1) * run$warmup))
  states <- skip_sweeps(sampler, states, stages[1L])
  if (correction == "auto" && size <= always_exact_size) correction <- "exact"
  current <- state_draws(states)
  if (correction == "exact") check_weights_possible(sampler$model, current, run$iter * run$chains)
  probe_budget <- affordable_work / 4 / (3 * probes_per_stage * run$chains)
  if (correction == "auto" && weight_work(sampler$model, current) > probe_budget) {
    correction <- "none"
  }
  if (correction == "none") {
    return(list(states = skip_sweeps(sampler, states, sum(stages[-1L])), correction = "none"))
  }
  probes <- list(edges = numeric(), errors = numeric())
  tilt <- NULL
  for (sweeps in stages[-1L][stages[-1L] > 0]) {
    count <- min(sweeps, probes_per_stage)
    stage <- advance(sampler, states, count, ceiling(sweeps / count), tilt)
    states <- stage$states
    probes <- Map(c, probes, list(stage$draws$edge_counts, -weigh_draws(sampler, stage$draws)))
    tilt <- fit_tilt(probes$edges, probes$errors, choose(size, 2L))
  }
  spread <- stats::sd(probes$errors - tilt_at(tilt, probes$edges))
  if (correction == "auto" && isTRUE(spread > max_weight_spread)) correction <- "none"
  list(states = states, correction = correction, tilt = tilt)
}

# The work of one weight, for the densest of some draws.
weight_work <- function(model, states) {
  core(
    core_prior_weight_work(model$delta, draw_graph(states, which.max(states$edge_counts), model))
  )
}

check_weights_possible <- function(model, states, count) {
  if (weight_work(model, states) * count > hopeless_work) {
    abort(
      "limit", "The exact correction would take more than an hour for graphs with ",
      count_of(max(states$edge_counts), "edge"), ". Lower `iter` and raise `thin`, or use ",
      "`correction = \"none\"`."
    )
  }
}

# An edge of a random graph is in about degree^3 / size four-cycles, each of which adds some
# hundredths to its log odds.
warn_if_uncorrected <- function(fit) {
  size <- length(fit$model$variables)
  degree <- 2 * mean(fit$draws$edge_counts) / size
  if (fit$correction == "none" && is.null(fit$tilt) && degree^3 > 2 * size) {
    warn(
      "accuracy", "The graphs are too large and dense for the exact correction, and without it ",
      "edges are somewhat too probable. Use fewer variables or a sparser `edge_prior`, or accept ",
      "the approximation with `correction = \"none\"`."
    )
  }
}

# A smooth curve through the errors log I_G - log J_G, for 0 to `most` edges. Beyond the probes it
# runs straight to zero at the empty and the complete graph, where there is no error.
fit_tilt <- function(edges, errors, most) {
  knots <- unique(round(seq(min(edges), max(edges), length.out = 12L)))
  heights <- mean(errors)
  if (length(knots) > 2L) {
    basis <- apply(diag(length(knots)), 2L, function(hat) stats::approx(knots, hat, edges)$y)
    bends <- diff(diff(diag(length(knots))) / diff(knots))
    # The errors scatter by about 0.3, and the curve's slope changes by about 0.002 for each edge.
    penalty <- (0.3 / (0.002 * mean(diff(knots))))^2
    heights <- solve(crossprod(basis) + penalty * crossprod(bends), crossprod(basis, errors))
  }
  ends <- setdiff(c(0, most), knots)
  stats::approx(c(knots, ends), c(rep_len(heights, length(knots)), 0 * ends), 0:most)$y
}

tilt_at <- function(tilt, edges) if (is.null(tilt)) 0 else tilt[edges + 1L]
