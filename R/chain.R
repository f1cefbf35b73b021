# Starting and continuing the Markov chains over graphs.

sample_posterior <- function(model, run, correction, target_se, checkpoint, threads) {
  check_chain_request(model, run)
  stored <- read_checkpoint(checkpoint)
  model <- under_stored_default(model, stored$request)
  run <- with_stored_lengths(run, stored$request)
  request <- c(request_of(model), run_request(run, correction, target_se))
  sampler <- new_sampler(model, new_job(request, checkpoint, threads, stored))
  on.exit(end_progress(sampler$job))
  goal <- first_goal(model, run, target_se)
  begun <- first_run(sampler, run, choose_correction(correction, model), goal)
  fit <- finish_run(sampler, "posterior", with_format_1_results(begun, sampler))
  fit$prior_log_odds <- model_terms(model$type)$prior_log_odds(sampler, run)
  completed(fit)
}

run_request <- function(run, correction, target_se) {
  c(run, list(
    correction = correction, target_se = target_se,
    "stopping rule" = "thin" %in% run$defaults && is.null(target_se)
  ))
}

first_goal <- function(model, run, target_se) {
  run_goal(target_se, if ("thin" %in% run$defaults) default_goal(model))
}

# Chains start from the empty graph to the complete one. Beyond this many variables a dense graph is
# slow to leave, so they start at up to this mean degree.
max_dense_start <- 30L
sparse_start_degree <- 8

first_run <- function(sampler, run, correction, goal = NULL) {
  size <- length(sampler$model$variables)
  densest <- if (size <= max_dense_start) size - 1 else sparse_start_degree
  degrees <- seq(0, densest, length.out = run$chains)
  memory <- list(powers = model_terms(sampler$model$type)$powers(sampler$model))
  chains <- lapply(seq_along(degrees), function(i) new_chain(i, NULL, memory, degrees[i]))
  fit <- new_object(
    "graph_posterior",
    method = "mcmc", chains = run$chains, warmup = run$warmup, thin = run$thin,
    correction = correction
  )
  fit$format_version <- chain_format_version
  new_run(sampler, fit, chains, run$warmup, run$iter, goal)
}

completed <- function(fit) {
  if (nrow(fit$imputed) > 0L && !has_row_means(fit$model$design) && !has_modelled_rows(fit$model)) {
    fit$model$means <- completed_means(fit)
  }
  fit$complete_graph_lead <- with_seed(1L, complete_graph_lead(fit))
  fit
}

check_chain_request <- function(model, run) {
  needs_diagonal <- model_terms(model$type)$has_surrogate || !has_fixed_scatter(model)
  if (needs_diagonal && any(model$D[upper.tri(model$D)] != 0)) {
    abort(
      "argument", "The Markov chain needs a diagonal `D`. Pass `diag(diag(D))`, or use `method = ",
      "\"enumerate\"`, which takes any `D` for up to ", max_enumeration_size, " variables."
    )
  }
  # A chain's state is copied a few times on its way between R and the core.
  check_result_size(
    run$chains * 6 * (length(model$variables)^2 + length(chain_rows(model))),
    paste("The state of", run$chains, "chains"), "Run fewer `chains`, or use less data."
  )
}

# The parts of a model, under the names that a user would know them by. Imputed cells are stored on
# the data's scale, so the origin counts too.
request_of <- function(model) {
  data <- list(
    model$variables, model$n, model$df, model$scatter, model$latent[c("values", "ranked")]
  )
  if (needs_rows(model)) data$centred <- model$centred
  design <- model$design
  rows <- if (needs_rows(model) && !is.null(design)) {
    # Settings are compared relative to their size. Adding 1, the basis's root mean square, keeps
    # entries near zero from differing by rounding alone.
    list(
      design$request[c("lags", "tails")], design$subject, design$series[1:2], abs(design$basis) + 1
    )
  }
  c(
    list(data = data, means = as.double(model$latent$centres), model = model$type),
    list("kinds of row" = rows, "groups' labels" = design$request$labels),
    model[c("delta", "D", "edge_prior", "prior_only")], default_scale = "capped"
  )
}

# A fit does not keep what its chains learned of the correction, so they learn it again from this
# many probes before they keep more draws.
relearning_probes <- 3L

#' @rdname learn_graph
#' @export
update.graph_posterior <- function(object, iter = NULL, ..., target_se = NULL, checkpoint = NULL,
                                   threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  check_posterior(object, "object")
  if (object$method != "mcmc") {
    abort(
      "argument", "`object` is an enumeration, so there is no chain to continue. For more draws, ",
      "call learn_graph() with a larger `iter`."
    )
  }
  if (is_group(object$model)) {
    abort("argument", "The groups' chains run together. Call update() on the fit of all of them.")
  }
  target_se <- check_target_se(target_se)
  has_length <- !is.null(iter) || is.null(target_se)
  iter <- added_iter(iter, object)
  starts <- chain_starts(object)
  request <- list(iter = iter, "starting states" = starts, target_se = target_se)
  job <- new_job(
    c(request_of(object$model), request), check_checkpoint_path(checkpoint), check_threads(threads)
  )
  on.exit(end_progress(job))
  sampler <- new_sampler(object$model, job)
  sampler$earlier_sweeps <- kept_sweeps(object) * object$thin
  run <- continued_run(object, starts, sampler, iter, target_se, has_length)
  if (!has_length) run <- next_round(run, sampler)
  fit <- finish_run(sampler, "posterior", with_format_1_results(run, sampler))
  warn_if_target_missed(warn_about_posterior(completed(fit)), target_se)
}

added_iter <- function(iter, fit) {
  check_count(if (is.null(iter)) kept_sweeps(fit) else iter, "iter", most = 1e7)
}

continued_run <- function(fit, starts, sampler, iter, target_se, has_length) {
  warmup <- (fit$correction == "edge by edge") * relearning_probes * probe_interval(fit$warmup)
  run <- new_run(sampler, fit, chains_from(starts, fit), warmup, iter, run_goal(target_se))
  if (has_length) check_round_fits(run, fit$model)
  run
}

chain_starts <- function(fit) {
  last <- chain_states(fit$draws, fit$chains)
  lapply(seq_len(fit$chains), function(chain) {
    start <- list(number = chain, draw = subset_draws(last, chain), latent = fit$latent[[chain]])
    start$rows <- fit$row_states[[chain]]
    start
  })
}

# Chains that go on from `starts`, with any correction and replicas that `fit` has fixed.
chains_from <- function(starts, fit) {
  fixed <- fit[intersect(c(correction_fields, "powers"), names(fit))]
  lapply(starts, function(start) {
    new_chain(start$number, start$draw, c(list(latent = c(start$latent)), start$rows, fixed))
  })
}
