# Running and continuing the Markov chains over graphs.

max_chain_sizes <- c(concentration = 2000L, covariance = 200L)

sample_posterior <- function(model, run, correction, checkpoint, threads) {
  check_chain_request(model, run)
  is_covariance <- model$type == "covariance"
  stored <- read_checkpoint(checkpoint)
  model <- under_stored_default(model, stored$request)
  job <- new_job(c(request_of(model), run, correction = correction), checkpoint, threads, stored)
  on.exit(end_progress(job))
  sampler <- new_sampler(model, job)
  start_progress(job, "Sampling", run$warmup + as.double(run$iter) * run$thin)
  states <- dispersed_states(sampler, run$chains)
  warm <- warm_up(sampler, states, run, if (is_covariance) "none" else correction)
  fit <- new_object(
    "graph_posterior",
    method = "mcmc", model = model, chains = run$chains, warmup = run$warmup, thin = run$thin,
    correction = if (is_covariance) "not needed" else warm$correction, tilt = warm$tilt
  )
  fit <- extend_chains(fit, sampler, warm$states, run$iter)
  fit$prior_log_odds <- if (is_covariance) {
    homogeneous_prior_log_odds(model, run, job)
  } else {
    free_prior_log_odds(model)
  }
  save_job(job)
  if (correction == "auto") warn_if_uncorrected(fit)
  fit
}

check_chain_request <- function(model, run) {
  needs_diagonal <- model$type != "covariance" || !is.null(model$latent)
  if (needs_diagonal && any(model$D[upper.tri(model$D)] != 0)) {
    abort(
      "argument", "The Markov chain needs a diagonal `D`. Pass `diag(diag(D))`, or use `method = ",
      "\"enumerate\"`, which takes any `D` for up to ", max_enumeration_size, " variables."
    )
  }
  check_result_size(
    run$chains * 6 * (choose(length(model$variables), 2L) + length(model$latent$values)),
    paste("The state of", run$chains, "chains"), "Run fewer `chains`, or use less data."
  )
}

# The parts of a model, under the names that a user would know them by. Imputed cells are stored on
# the data's scale, so the origin counts too.
request_of <- function(model) {
  data <- list(
    model$variables, model$n, model$df, model$scatter, model$latent[c("values", "ranked")]
  )
  c(
    list(data = data, means = as.double(model$latent$centres), model = model$type),
    model[c("delta", "D", "edge_prior", "prior_only")], default_scale = "capped"
  )
}

#' @rdname learn_graph
#' @export
update.graph_posterior <- function(object, iter = NULL, ..., checkpoint = NULL,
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
  states <- states_from(object$draws, object$latent)
  job <- new_job(
    c(request_of(object$model), list(iter = iter, "starting states" = states)),
    check_checkpoint_path(checkpoint), check_threads(threads)
  )
  on.exit(end_progress(job))
  start_progress(job, "Sampling", as.double(iter) * object$thin)
  fit <- extend_chains(object, new_sampler(object$model, job), states, iter)
  save_job(job)
  warn_about_posterior(fit)
}

kept_sweeps <- function(fit) sum(fit$batch_sizes)

# Batches for each chain: enough for a standard error, in at most about 64 MB.
batch_count <- function(size, chains) {
  2L * min(max(floor(4e6 / (choose(size, 2L) * chains)), 1L), 8L)
}

extend_chains <- function(fit, sampler, states, iter) {
  size <- length(fit$model$variables)
  current <- state_draws(states)
  check_draws_fit(kept_sweeps(fit) + iter, fit$chains, size, mean(current$edge_counts))
  if (fit$correction == "exact") check_weights_possible(fit$model, current, iter * fit$chains)
  batch_sizes <- split_evenly(iter, batch_count(size, fit$chains))
  added <- advance(sampler, states, batch_sizes, fit$thin, fit$tilt)
  fit$latent <- lapply(added$states, `[[`, "latent")
  if (fit$correction == "auto") {
    work <- weight_work(fit$model, state_draws(added$states)) * draw_count(added$draws)
    fit$correction <- if (work > affordable_work) "none" else "exact"
  }
  added$states <- NULL
  added$batch_sizes <- batch_sizes
  if (fit$correction == "exact") {
    added$log_weights <- weigh_draws(sampler, added$draws, TRUE) + tilt_at(
      fit$tilt, added$draws$edge_counts
    )
    added$imputed_log_weights <- added$log_weights[cumsum(rep(batch_sizes, fit$chains))]
  }
  if (kept_sweeps(fit) > 0) added <- append_run(fit, added)
  fit[names(added)] <- added
  estimates <- chain_estimates(fit)
  fit[names(estimates)] <- estimates
  if (nrow(fit$imputed) > 0L) fit$model$means <- completed_means(fit)
  fit$complete_graph_lead <- with_seed(1L, complete_graph_lead(fit))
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
    draws = subset_draws(bind_draws(list(old$draws, new$draws)), order),
    imputed = cbind(old$imputed, new$imputed),
    batch_sizes = c(old$batch_sizes, new$batch_sizes),
    edge_means = cbind(old$edge_means, new$edge_means)[
      , interleaved(length(old$batch_sizes), length(new$batch_sizes)),
      drop = FALSE
    ]
  )
  joined$imputed_log_weights <- c(old$imputed_log_weights, new$imputed_log_weights)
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
