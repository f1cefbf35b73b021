# Every stored object and checkpoint passes through this file on its way in, and comes out in the
# latest format. No other code knows of older ones. docs/releasing.md lists the formats.

latest_format <- 3L

upgraded <- function(x, arg) {
  format <- x$format_version %||% latest_format
  if (format > latest_format) {
    abort("format", "`", arg, "` was made by a later version of wishgraph. Update the package.")
  }
  migrate <- switch(class(x)[1L],
    graph_posterior = upgraded_posterior, gaussian_fit = upgraded_gaussian_fit,
    skew_normal_fit = upgraded_skew_fit
  )
  if (format == latest_format || is.null(migrate)) x else replace(migrate(x), "format_version", 3L)
}

# Objects ----

# In formats 1 and 2, a fit has its fields side by side, and a `model` with a `design` and `latent`
# cells in place of a spec. Format 1 has no design, and keeps no complete rows.
upgraded_posterior <- function(old) {
  model <- old$model
  size <- length(model$variables)
  spec <- c(upgraded_rows(model), list(
    family = model$type, prior_only = model$prior_only, unit_variances = diag(model$D),
    prior = list(
      delta = model$delta, D = model$D, edges = model$edge_prior,
      shares = model$scale_shares %||% if (model$has_default_scale) rep(1, size),
      effect_size = model$effect_size, base_scale = model$base_scale %||% diag(model$D)
    ),
    findings = lapply(model$doubts, function(kind) list(kind = kind, cause = kind))
  ))
  shown <- c(
    old[intersect(c("skewed", "skewed_mcse"), names(old))],
    design_effect = 1, effect_size = model$effect_size %||% (1 / sqrt(model$delta + 1))
  )
  structure(c(list(spec = spec), upgraded_blocks(old), shown), class = class(old))
}

upgraded_blocks <- function(old) {
  fields <- function(...) unclass(old)[intersect(c(...), names(old))]
  indicators <- function(name) {
    own <- lapply(fields(paste0(name, c("", "_mcse", "_rhat"))), unname)
    if (length(own) > 0L) stats::setNames(own, c("probability", "mcse", "rhat"))
  }
  Filter(length, list(
    draws = c(old[["draws"]], fields("log_weights")),
    imputed = without_null(list(cells = old[["imputed"]], log_weights = old$imputed_log_weights)),
    edges = fields("log_odds", "mcse", "rhat", "prior_log_odds"),
    indicators = without_null(lapply(c(temporal = "temporal", skewed = "skewed"), indicators)),
    graphs = old$graphs,
    run = without_null(fields(
      "method", "chains", "warmup", "thin", "correction", "constants", "batch_sizes", "edge_means",
      "weight_ess", "diagnostics", "bias", "complete_graph_lead"
    )),
    state = Filter(length, list(
      latent = old$latent, rows = old$row_states,
      fixed = fields("shape", "offsets", "tilt", "powers")
    )),
    link = fields("factor_sums", "scatters")
  ))
}

upgraded_rows <- function(model) {
  latent <- model$latent
  design <- model$design
  request <- design$request
  values <- latent$values %||% model$centred
  count <- if (is.null(design)) NROW(values) else length(design$subject)
  parts <- without_null(list(
    group = if (!is.null(request$groups)) {
      list(column = request$groups, label = request$own_label, labels = request$labels)
    },
    cells = latent[c("ranked", "kinds", "frame")], means = upgraded_means(model, count),
    lags = if (isTRUE(request$lags > 0L)) {
      list(count = request$lags, column = request$time, is_indexed = FALSE)
    },
    tails = if (identical(request$tails, "t")) list(row_names = design$row_names),
    skew = if (identical(model$type, "skew_normal")) list()
  ))
  has_means <- !is.null(design$subjects) || !is.null(request$terms)
  rows <- list(
    counts = model$rows, places = design$places %||% seq_len(count), total = design$table_rows,
    series = design$series %||% list(rows = seq_len(count), depth = seq_len(count) - 1L),
    are_needed = any(c("cells", "lags", "tails", "skew") %in% names(parts)),
    are_modelled = any(c("lags", "tails") %in% names(parts)) || (!is.null(latent) && has_means),
    # cov_data() took no means, so such a fit still predicts for rows that are far from zero.
    only_warns = TRUE
  )
  c(model[c("variables", "is_named", "n")], list(
    df = model$df, scatter = model$scatter, centres = latent$centres %||% model$means,
    values = values, rows = rows, parts = parts
  ))
}

upgraded_means <- function(model, count) {
  size <- length(model$variables)
  part <- list(
    basis = matrix(0, count, 0L), to_coefficients = rbind("(Intercept)" = 1),
    subject = rep(1L, count), column = NULL, subjects = NULL, counts = model$n, covariates = NULL,
    means = matrix(0, 1L, size), slopes = matrix(0, 0L, size)
  )
  design <- model$design
  own <- intersect(c(names(part), "spreads", "covariate_means"), names(design))
  part[own] <- design[own]
  part["column"] <- list(design$request$subject)
  if (is.null(design$request$terms)) {
    return(part)
  }
  columns <- rownames(design$to_coefficients)[-1L]
  part$covariates <- upgraded_recipe(design, model$rows[["given"]])
  c(part, list(
    is_kept = stats::setNames(rep(TRUE, length(columns)), columns),
    aliases = matrix(0, length(columns), 0L)
  ))
}

# The terms had an environment. Those of a skew-normal fit did not list their columns, some of which
# could be vectors there with a value for each of the `rows`.
upgraded_recipe <- function(design, rows) {
  terms <- design$request$terms
  classes <- attr(terms, "dataClasses")
  columns <- attr(terms, "columns") %||% Filter(function(name) {
    value <- get0(name, environment(terms))
    is.null(value) || NROW(value) == rows || name %in% names(classes)
  }, free_names(attr(terms, "predvars"))$variables)
  list(
    terms = bare_terms(terms, columns, most = Inf), columns = columns,
    units = design$key_units[intersect(columns, names(design$key_units))],
    unmade = if (isFALSE(design$is_row_wise)) deparse1(terms[[2L]]), classes = classes,
    levels = design$levels, contrasts = design$contrasts
  )
}

upgraded_ml_spec <- function(fit, sample, design) {
  names <- fit$graph$names
  upgraded_rows(list(
    variables = default_names(names, fit$graph$size), is_named = !is.null(names), n = sample$n,
    df = sample$df, means = sample$means, rows = (fit$problem %||% sample)$rows, design = design
  ))
}

upgraded_gaussian_fit <- function(fit) {
  fit$sample$spec <- upgraded_ml_spec(fit, fit$sample, fit$sample$design)
  fit$sample[c("design", "rows")] <- NULL
  fit
}

# Its design had only the terms, with their levels and contrasts.
upgraded_skew_fit <- function(fit) {
  problem <- fit$problem
  design <- problem$design
  map <- problem$to_coefficients
  design <- if (nrow(map) > 1L) {
    c(design, list(
      request = design["terms"], to_coefficients = map,
      basis = problem$basis[0L, -1L, drop = FALSE],
      covariate_means = -map[1L, -1L] %*% solve(map[-1L, -1L, drop = FALSE]),
      slopes = problem$least_squares[-1L, , drop = FALSE]
    ))
  }
  fit$problem$sample$spec <- upgraded_ml_spec(fit, problem$sample, design)
  fit$gaussian[c("sample", "format_version")] <- list(fit$problem$sample, 3L)
  fit$problem[c("design", "rows", "doubts")] <- NULL
  fit
}

# Checkpoints ----

upgraded_checkpoint <- function(stored, format) {
  if (format == latest_format) {
    return(stored)
  }
  old <- stored$request
  request <- upgraded_request(old)
  request$groups <- lapply(old[["groups"]], function(own) upgraded_request(own)[1:10])
  has_groups <- length(request$groups) > 0L
  # Groups of labelled codes were named by the codes.
  request$unrecorded <- c(
    setdiff(c("means", "stopping rule"), names(old)), if (has_groups) "groups' labels"
  )
  if (!is.null(old$chains)) request$defaults <- old$defaults %||% format_1_defaults(old)
  if (!has_groups && !is.null(old[["starting states"]])) {
    request[["starting states"]] <- list(old[["starting states"]])
  }
  request$is_textbook <- TRUE
  request$default_scale <- old$default_scale %||% "variances"
  replace(stored, c("request", "runs"), list(request, lapply(stored$runs, upgraded_format_2_run)))
}

upgraded_request <- function(old) {
  data <- old$data
  values <- data[[5L]]$values %||% data$centred
  rows <- old[["kinds of row"]]
  lags <- rows[[1L]]$lags %||% 0L
  order <- rows[[3L]]$rows %||% seq_len(data[[2L]])
  parts <- without_null(list(
    cells = data[[5L]]$ranked,
    means = list(rows[[2L]] %||% rep(1L, length(order)), order, rows[[4L]] %||% numeric()),
    lags = if (lags > 0L) list(lags, rows[[3L]]$depth),
    tails = if (identical(rows[[1L]]$tails, "t")) TRUE
  ))
  request <- c(list(
    data = c(stats::setNames(data[1:4], c("variables", "n", "df", "scatter")), list(values)),
    means = if (length(old$means) > 0L) old$means, model = old$model,
    "kinds of row" = if (!is.null(values)) parts
  ), old[c("delta", "D", "edge_prior", "prior_only")])
  request[c("design_effect", "edges' odds", "effect_size")] <- list(1, NULL, NULL)
  c(request, old[setdiff(names(old), names(request))])
}

# One population had a run of its own, and groups a list of those.
upgraded_format_2_run <- function(old) {
  runs <- unname(old$members %||% list(old))
  shared <- c("last_discarded", "owed", "goal", "graph_sweeps", "batch_sizes", "check_at")
  run <- c(old["stage"], runs[[1L]][intersect(shared, names(runs[[1L]]))])
  run$batch_sizes <- runs[[1L]]$added$batch_sizes %||% run$batch_sizes
  run$members <- lapply(runs, function(own) {
    added <- own$added[names(own$added) %in% c("draws", "edge_means", "imputed", "log_ratios")]
    added$draws$log_weights <- own$added$log_weights
    Filter(length, list(fit = upgraded_blocks(own$fit), chains = own$chains, added = added))
  })
  run
}

# A checkpoint that was begun before anything was chosen from the data, or refused for what those
# show, continues so. `arguments` are those of learn_graph() that now have other defaults.
as_begun <- function(arguments, stored) {
  if (!isTRUE(stored$is_textbook)) {
    return(arguments)
  }
  asked <- arguments$asked
  if (identical(asked$margins, "auto")) asked$margins <- "gaussian"
  if (asked$tails == "auto") asked$tails <- "normal"
  asked$design_effect <- asked$design_effect %||% 1
  list(asked = asked, needs_homogeneous = TRUE, uses_data = FALSE)
}

# A checkpoint that was begun when the default D was the variances continues under that default.
# One from a release gave a hidden variable the `delta` of any effect size.
under_stored_prior <- function(spec, stored) {
  if (isTRUE(stored$is_textbook)) spec$prior$hidden_delta <- NULL
  shares <- spec$prior$shares
  variances <- spec$unit_variances / shares
  is_earlier <- identical(stored$default_scale, "variances") && any(shares < 1) &&
    isTRUE(all.equal(diag(stored$D) / variances[seq_len(nrow(stored$D))], rep(1, length(shares))))
  if (!is_earlier) {
    return(spec)
  }
  inform(
    "checkpoint", "The checkpoint was begun under the earlier default, `D = \"variances\"`, and ",
    "continues under it. Give another path to use the present default."
  )
  spec$prior[c("D", "shares", "base_scale")] <- list(stored$D, 1 + 0 * shares, diag(stored$D))
  replace(spec, "unit_variances", list(diag(stored$D)))
}

# The run of this name that a checkpoint holds, or else the one that was `begun`.
#
# Format 1 holds no runs, but the latest `value` of each sequence of steps, in this order:
#
#   the starting draws; the states after 40% of the warm-up;
#   the states after the rest, or else for up to three stages of it their records and log J / I;
#   the records of the kept draws; their log J / I.
#
# One from update() has only the last two. A sequence without steps leaves a NULL. Those of a run
# for the prior odds of covariance graphs may follow, and that run is made afresh.
upgraded_run <- function(stored, name, begun, spec) {
  if (is.null(stored$results) || name != "posterior") {
    return(stored$runs[[name]] %||% begun)
  }
  values <- lapply(stored$results, `[[`, "value")
  fit <- begun$members[[1L]]$fit
  if (is.null(fit$draws)) {
    stages <- sum(diff(round(c(0.4, 0.6, 0.8, 1) * fit$run$warmup)) > 0)
    has_probes <- length(values) > 2L && !is.null(values[[3L]]$means)
    warming <- seq_len(if (has_probes) 2L + 2L * stages else 3L)
    if (length(values) <= length(warming)) {
      return(from_format_1_warmup(begun, values))
    }
    probes <- if (has_probes) values[warming[-(1:2)]]
    values <- values[-warming]
    fit <- with_format_1_correction(fit, probes, values, stored$request, spec)
  }
  if (length(values) == 0L) begun else from_format_1_draws(begun, fit, values)
}

# No draw was kept yet, so the chains warm up afresh from where they stood.
from_format_1_warmup <- function(run, values) {
  for (value in Filter(is.list, values[-1L])) {
    run$members[[1L]]$chains <- chains_from(value$states %||% value, NULL)
  }
  run
}

# Format 1 does not say which lengths were defaults, so these are the ones that could have been.
format_1_defaults <- function(stored) {
  size <- length(stored$data[[1L]])
  iter <- if (size <= 20L) 2500 else if (size <= 400L) 1000 else 300
  warmup <- min(max(100, ceiling(stored$iter / 4 * stored$thin)), 1e6)
  c("iter", "thin", "warmup")[c(stored$iter == iter, stored$iter == iter, stored$warmup == warmup)]
}

# The kept draws become a round of their own, and the run owes the rest.
from_format_1_draws <- function(run, fit, values) {
  records <- values[[1L]]
  draws <- format_1_draws(records)
  chains <- length(records$states)
  done <- draw_count(draws) / chains
  iter <- sum(run$batch_sizes)
  halves <- min(max(floor(4e6 / (choose(nrow(draws$diagonals), 2L) * chains)), 1L), 8L)
  sizes <- diff(c(0, pmin(cumsum(split_evenly(iter, 2L * halves))[seq_along(records$means)], done)))
  by_chain <- function(batches) {
    do.call(cbind, batches)[, chain_major(length(batches), chains), drop = FALSE]
  }
  states <- chains_from(records$states, fit$state$fixed)
  is_exact <- fit$run$correction == "exact"
  added <- list(
    draws = draws, edge_means = by_chain(Map(`/`, records$means, sizes)),
    imputed = by_chain(records$imputed), log_ratios = if (is_exact) unlist(values[2L])
  )
  list(
    stage = if (is_exact) "weighing" else "joining", last_discarded = 0, owed = iter - done,
    graph_sweeps = run$graph_sweeps, batch_sizes = sizes,
    members = list(list(fit = fit, chains = states, added = added))
  )
}

chain_major <- function(count, chains) c(t(matrix(seq_len(count * chains), chains)))

format_1_draws <- function(records) {
  order <- chain_major(length(records$draws), length(records$states))
  bind_draws(unlist(records$draws, recursive = FALSE)[order])
}

# The target of the kept draws was not stored, so it is found as release 0.1.0 found it, with that
# release's constants.
with_format_1_correction <- function(fit, probes, kept, request, spec) {
  if (fit$run$correction == "not needed") {
    return(fit)
  }
  size <- length(spec$variables)
  spread <- NA
  if (length(probes) > 0L) {
    draws <- bind_draws(lapply(probes[c(TRUE, FALSE)], format_1_draws))
    errors <- -unlist(probes[c(FALSE, TRUE)])
    fit$state$fixed$tilt <- format_1_tilt(draws$edge_counts, errors, choose(size, 2L))
    spread <- stats::sd(errors - fit$state$fixed$tilt[draws$edge_counts + 1L])
  }
  fit$run$correction <- request$correction
  if (request$correction == "auto") {
    work <- weight_work(spec, last_draws(kept[[1L]]$states)) * request$iter * request$chains
    is_affordable <- !is.null(probes) && !isTRUE(spread > 1.5) && work <= 6e10
    fit$run$correction <- if (size <= 30L || length(kept) > 1L || is_affordable) "exact" else "none"
  }
  fit
}

# A smooth curve through the errors log I_G - log J_G, for 0 to `most` edges.
format_1_tilt <- function(edges, errors, most) {
  knots <- unique(round(seq(min(edges), max(edges), length.out = 12L)))
  heights <- mean(errors)
  if (length(knots) > 2L) {
    basis <- apply(diag(length(knots)), 2L, function(hat) stats::approx(knots, hat, edges)$y)
    bends <- diff(diff(diag(length(knots))) / diff(knots))
    penalty <- (0.3 / (0.002 * mean(diff(knots))))^2
    heights <- solve(crossprod(basis) + penalty * crossprod(bends), crossprod(basis, errors))
  }
  ends <- setdiff(c(0, most), knots)
  stats::approx(c(knots, ends), c(rep_len(heights, length(knots)), 0 * ends), 0:most)$y
}
