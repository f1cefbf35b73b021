# The warm-up, which also decides on the exact correction and tunes the chain for it.
#
# Much of the error of the approximate prior constant is a smooth function of the number of edges.
# The chain takes that function, the tilt, into its target, which leaves the weights nearly even.
# The tilt is fixed before any draw is kept, and the weights account for it.

always_exact_size <- 30L
# In nanoseconds on a typical core.
affordable_work <- 6e10
hopeless_work <- 3.6e12
# With log weights more spread out than this, under a tenth of the draws would be effective.
max_weight_spread <- 1.5

warm_up <- function(sampler, states, run, correction) {
  stages <- diff(round(c(0, 0.4, 0.6, 0.8, 1) * run$warmup))
  states <- skip_sweeps(sampler, states, stages[1L])
  correction <- affordable_correction(sampler$model, states, run, correction)
  if (correction == "none") {
    return(list(states = skip_sweeps(sampler, states, sum(stages[-1L])), correction = "none"))
  }
  probes <- list(edges = numeric(), errors = numeric())
  tilt <- NULL
  for (sweeps in stages[-1L][stages[-1L] > 0]) {
    count <- min(sweeps, 16L)
    draws <- advance(sampler, states, count, ceiling(sweeps / count), tilt)$draws
    states <- chain_states(draws, run$chains)
    probes <- Map(c, probes, list(draws$edge_counts, -sampler$weigh(draws)))
    tilt <- fit_tilt(probes$edges, probes$errors, choose(nrow(states$diagonals), 2L))
  }
  spread <- stats::sd(probes$errors - tilt_at(tilt, probes$edges))
  if (correction == "auto" && isTRUE(spread > max_weight_spread)) {
    return(list(states = states, correction = "none"))
  }
  list(states = states, correction = "exact", tilt = tilt)
}

skip_sweeps <- function(sampler, states, sweeps) {
  if (sweeps == 0) states else advance(sampler, states, 1L, sweeps, NULL)$draws
}

# Returns "auto" if the correction is affordable but may yet prove too uneven.
affordable_correction <- function(model, states, run, correction) {
  if (correction == "none") {
    return("none")
  }
  if (length(model$variables) <= always_exact_size) {
    return("exact")
  }
  densest <- draw_graph(states, which.max(states$edge_counts), model)
  work <- core(core_prior_weight_work(model$delta, densest)) * (run$iter + 48) * run$chains
  if (correction == "exact" && work > hopeless_work) {
    abort(
      "limit", "The exact correction would take more than an hour for graphs with ",
      graph_size_text(densest), ". Lower `iter` and raise `thin`, or use `correction = \"none\"`."
    )
  }
  if (correction == "auto" && work > affordable_work) "none" else correction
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
