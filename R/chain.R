# Running and continuing the Markov chains over graphs.

max_chain_sizes <- c(concentration = 2000L, covariance = 200L)
max_dense_start <- 30L

sample_posterior <- function(model, run, correction, threads) {
  is_covariance <- model$type == "covariance"
  if (!is_covariance && any(model$D[upper.tri(model$D)] != 0)) {
    abort(
      "argument", "The Markov chain needs a diagonal `D`. Pass `diag(diag(D))`, or use `method = ",
      "\"enumerate\"`, which takes any `D` for up to ", max_enumeration_size, " variables."
    )
  }
  size <- length(model$variables)
  check_result_size(
    choose(size, 2L) * 2 * run$chains * 3, paste("The sums of", run$chains, "chains"),
    "Run fewer `chains`."
  )
  sampler <- new_sampler(model, threads)
  warm <- warm_up(
    sampler, dispersed_states(sampler, run$chains), run, if (is_covariance) "none" else correction
  )
  fit <- new_object(
    "graph_posterior",
    method = "mcmc", model = model, chains = run$chains, warmup = run$warmup, thin = run$thin,
    correction = if (is_covariance) "not needed" else warm$correction, tilt = warm$tilt,
    prior_log_odds = if (is_covariance) {
      homogeneous_prior_log_odds(model, run, threads)
    } else {
      free_prior_log_odds(model)
    }
  )
  fit <- extend_chains(fit, sampler, warm$states, run$iter)
  if (correction == "auto") warn_if_uncorrected(fit)
  fit
}

# From the empty graph to the complete one, or to as dense a graph as a large problem affords.
dispersed_states <- function(sampler, chains) {
  size <- length(sampler$model$variables)
  densest <- if (size <= max_dense_start) size - 1 else 8
  sampler$call(core_starting_states, seq(0, densest, length.out = chains))
}

#' @rdname learn_graph
#' @export
update.graph_posterior <- function(object, iter = NULL, ...,
                                   threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  check_posterior(object, "object")
  if (object$method != "mcmc") {
    abort(
      "argument", "`object` is an enumeration, so there is no chain to continue. For more draws, ",
      "call learn_graph() with a larger `iter`."
    )
  }
  iter <- check_count(if (is.null(iter)) kept_sweeps(object) else iter, "iter", most = 1e7)
  sampler <- new_sampler(object$model, check_threads(threads))
  extend_chains(object, sampler, chain_states(object$draws, object$chains), iter)
}

kept_sweeps <- function(fit) sum(fit$batch_sizes)

# The calls into the core for one model. Each takes a fresh seed from R.
new_sampler <- function(model, threads) {
  standardised <- core_model(model)
  checked <- function(result) core(result, model_graph(model), "data")
  control <- function(...) list(seed = draw_seed(), threads = threads, ...)
  list(
    model = model,
    call = function(routine, input, ...) checked(routine(standardised, input, control(...))),
    weigh = function(draws) checked(core_prior_weights(model$delta, draws, control()))
  )
}

advance <- function(sampler, states, batch_sizes, thin, tilt) {
  sampler$call(
    core_run_chains, states,
    batch_sizes = as.integer(batch_sizes), thin = as.integer(thin), tilt = as.double(tilt)
  )
}

# `total` split into at most `parts` nearly equal whole numbers.
split_evenly <- function(total, parts) {
  diff(round(seq(0, total, length.out = min(parts, total) + 1L)))
}

# Batches for each chain: enough for a standard error, in at most about 64 MB.
batch_count <- function(size, chains) {
  2L * min(max(floor(4e6 / (choose(size, 2L) * chains)), 1L), 8L)
}

extend_chains <- function(fit, sampler, states, iter) {
  size <- length(fit$model$variables)
  check_draws_fit(kept_sweeps(fit) + iter, fit$chains, size, mean(states$edge_counts))
  if (fit$correction == "exact") check_weights_possible(fit$model, states, iter * fit$chains)
  batch_sizes <- split_evenly(iter, batch_count(size, fit$chains))
  added <- advance(sampler, states, batch_sizes, fit$thin, fit$tilt)
  added$batch_sizes <- batch_sizes
  if (fit$correction == "auto") {
    work <- weight_work(fit$model, chain_states(added$draws, fit$chains)) * draw_count(added$draws)
    fit$correction <- if (work > affordable_work) "none" else "exact"
  }
  if (fit$correction == "exact") {
    added$log_weights <- sampler$weigh(added$draws) + tilt_at(fit$tilt, added$draws$edge_counts)
  }
  if (kept_sweeps(fit) > 0) added <- append_run(fit, added)
  fit[names(added)] <- added
  estimates <- chain_estimates(fit)
  fit[names(estimates)] <- estimates
  fit$complete_graph_lead <- complete_graph_lead(fit)
  warn_if_unconverged(fit)
  if (!is.null(missed_mode_text(fit))) warn("missed_mode", missed_mode_text(fit))
  fit
}

# The old run followed by the new, chain by chain.
append_run <- function(old, new) {
  interleaved <- function(before, after) {
    index <- function(count) matrix(seq_len(count * old$chains), count)
    c(rbind(index(before), before * old$chains + index(after)))
  }
  order <- interleaved(kept_sweeps(old), kept_sweeps(new))
  joined <- list(
    draws = subset_draws(bind_draws(old$draws, new$draws), order),
    batch_sizes = c(old$batch_sizes, new$batch_sizes),
    edge_means = cbind(old$edge_means, new$edge_means)[
      , interleaved(length(old$batch_sizes), length(new$batch_sizes)),
      drop = FALSE
    ]
  )
  joined$log_weights <- c(old$log_weights, new$log_weights)[order]
  merge_batches(joined, old$chains, batch_count(length(old$model$variables), old$chains))
}

# Joins the shortest neighbouring batches, so that batches lengthen as a run does.
merge_batches <- function(run, chains, most) {
  while (length(run$batch_sizes) > most) {
    sizes <- run$batch_sizes
    first <- which.min(sizes[-1L] + sizes[-length(sizes)])
    columns <- first + length(sizes) * (seq_len(chains) - 1L)
    share <- sizes[first + 1L] / (sizes[first] + sizes[first + 1L])
    means <- run$edge_means
    means[, columns] <- means[, columns] + share * (means[, columns + 1L] - means[, columns])
    run$edge_means <- means[, -(columns + 1L), drop = FALSE]
    sizes[first] <- sizes[first] + sizes[first + 1L]
    run$batch_sizes <- sizes[-(first + 1L)]
  }
  run
}
