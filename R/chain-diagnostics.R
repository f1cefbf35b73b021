# Edge probabilities from the chains, their errors, and whether to trust them.

# An edge's probability is the mean of its conditional probabilities. The exact correction then
# multiplies its odds by the mean weight of the draws with the edge over that of the draws without.
chain_estimates <- function(fit, model) {
  shown <- model_terms(model$type)$shown_draws(fit$draws)
  sizes <- rep(fit$batch_sizes, fit$chains)
  means <- fit$edge_means
  log_odds <- stats::qlogis(pooled_mean(means, sizes, seq_along(sizes)))
  weight_ess <- NULL
  if (!is.null(fit$log_weights)) {
    weights <- draw_weights(fit)
    weight_ess <- length(weights) / mean(weights^2)
    draws <- shown_indicators(shown, length(model$variables))
    log_odds <- log_odds + weight_log_ratio(draws, weights, nrow(means))
    means <- means + weight_influence(draws, weights, sizes, stats::plogis(log_odds))
  }
  traces <- scalar_draws(shown)
  if (covariate_count(model$design) > 0L && !is.null(shown$parameters)) {
    traces$worst_coefficient <- least_settled(shown$parameters, 2L * fit$chains)
  }
  traces <- lapply(traces, matrix, ncol = fit$chains)
  mcse <- batch_means_error(means, sizes, fit$chains)
  if (fit$correction == "edge by edge") mcse <- mcse * slow_noise(means, sizes, fit$chains, mcse)
  estimates <- list(
    log_odds = log_odds, mcse = mcse,
    rhat = edge_rhat(fit$edge_means, fit$batch_sizes, fit$chains), weight_ess = weight_ess,
    diagnostics = data.frame(
      quantity = names(traces),
      rhat = vapply(traces, quietly(posterior::rhat), 0),
      ess = vapply(traces, quietly(posterior::ess_bulk), 0), row.names = NULL
    )
  )
  with_others_apart(estimates, model)
}

# The row of `x` whose means differ most between so many parts of its draws.
least_settled <- function(x, parts) {
  x <- x - rowMeans(x)
  sums <- rowsum(t(x), ceiling(seq_len(ncol(x)) * parts / ncol(x)))
  x[c(which.max(colSums(sums^2) / rowSums(x^2)), 1L)[1L], ]
}

scalar_draws <- function(draws) {
  Filter(Negate(is.null), list(
    edges = draws$edge_counts, log_det = draws$log_det, temporal_edges = draws$arrow_counts,
    nu = draws[["nu"]]
  ))
}

# Whether each draw has each edge, and then whether it has each skewed variable or each arrow: the
# rows of `edge_means`. Only `edge_counts` and `pairs` are set.
shown_indicators <- function(shown, size) {
  others <- if (!is.null(shown$slopes)) {
    which(shown$slopes != 0, arr.ind = TRUE)
  } else if (!is.null(shown$arrows)) {
    cbind(shown$arrows, rep.int(seq_along(shown$arrow_counts), shown$arrow_counts))
  }
  if (is.null(others)) {
    return(shown)
  }
  owners <- c(draw_of_edges(shown), others[, 2L])
  pairs <- c(shown$pairs, choose(size, 2L) + others[, 1L])
  list(edge_counts = tabulate(owners, draw_count(shown)), pairs = as.integer(pairs[order(owners)]))
}

# Moves the probabilities that follow those of the edges into fields of their own, such as `skewed`,
# `skewed_mcse` and `skewed_rhat`.
with_others_apart <- function(estimates, model) {
  edges <- seq_len(choose(length(model$variables), 2L))
  if (length(estimates$log_odds) == length(edges)) {
    return(estimates)
  }
  fields <- c("log_odds", "mcse", "rhat")
  others <- lapply(estimates[fields], `[`, -edges)
  others$log_odds <- stats::plogis(others$log_odds)
  kind <- if (lags_of(model$design) > 0L) "temporal" else "skewed"
  if (kind == "skewed") others <- lapply(others, stats::setNames, model$variables)
  estimates[fields] <- lapply(estimates[fields], `[`, edges)
  c(estimates, stats::setNames(others, paste0(kind, c("", "_mcse", "_rhat"))))
}

# The "mcse" or "rhat" of the edges, and then of any skewed variables or arrows.
all_probabilities <- function(fit, field) {
  unlist(unclass(fit)[paste0(c("", "skewed_", "temporal_"), field)], use.names = FALSE)
}

# The posterior package warns when it caps the effective size of antithetic draws.
quietly <- function(diagnostic) function(x) as.double(suppressWarnings(diagnostic(x)))

# Exactly 0 or 1 where every batch is.
pooled_mean <- function(means, sizes, batches) {
  total <- 0
  for (batch in batches) total <- total + sizes[batch] * means[, batch]
  pmin(total / sum(sizes[batches]), 1)
}

weight_log_ratio <- function(draws, weights, pair_count) {
  visits <- tabulate(draws$pairs, pair_count)
  with_edge <- sum_by(weights[draw_of_edges(draws)], draws$pairs, pair_count)
  without <- pmax(length(weights) - with_edge, min(weights))
  ratio <- (with_edge / visits) / (without / (length(weights) - visits))
  ifelse(visits > 0L & visits < length(weights), log(ratio), 0)
}

# To first order, the weights add the mean of (weight - 1)(indicator - probability) to each batch.
weight_influence <- function(draws, weights, sizes, probabilities) {
  batch <- rep.int(seq_along(sizes), sizes)
  excess <- (weights - 1) / sizes[batch]
  owner <- draw_of_edges(draws)
  count <- length(probabilities)
  cells <- draws$pairs + count * (batch[owner] - 1L)
  influence <- sum_by(excess[owner], cells, count * length(sizes)) -
    outer(probabilities, sum_by(excess, batch, length(sizes)))
  influence * (probabilities > 0 & probabilities < 1)
}

# Batches are compared with the mean of all chains, so that disagreement between chains counts. Any
# correlation between neighbouring batches inflates the error further.
batch_means_error <- function(means, sizes, chains) {
  count <- length(sizes)
  centre <- drop(means %*% sizes) / sum(sizes)
  squares <- products <- previous <- numeric(nrow(means))
  for (batch in seq_len(count)) {
    deviation <- sqrt(sizes[batch]) * (means[, batch] - centre)
    if ((batch - 1L) %% (count / chains) > 0L) products <- products + deviation * previous
    squares <- squares + deviation^2
    previous <- deviation
  }
  correlation <- ifelse(squares > 0, pmin(pmax(products / squares, 0), 0.8), 0)
  error <- sqrt(squares / (count - 1L) / sum(sizes) * (1 + correlation) / (1 - correlation))
  replace(error, error < 1e-15, 0)
}

# The noise of the correction can outlast several batches, but is independent between chains. A few
# chains say little about one edge's error, but over all edges they show what the batches miss, and
# slow_noise() gives the factor by which to raise the errors. With fewer than `least_parts` chains,
# the run is cut into that many parts.
least_parts <- 4L

slow_noise <- function(means, sizes, chains, errors) {
  count <- min(max(chains, least_parts), length(sizes))
  part <- ceiling(seq_along(sizes) * count / length(sizes))
  totals <- sum_by(sizes, part, count)
  parts <- means %*% (outer(part, seq_len(count), `==`) * sizes / totals[part])
  ratios <- batch_means_error(parts, totals, count) / errors
  sqrt(max(mean(ratios[which(errors > 0)]^2), 1, na.rm = TRUE))
}

# The error of a summary comes from 8 to 32 batches. Within that range a batch has at least
# `summary_batch_draws` draws, since with fewer the ends of its interval vary too little, and all
# batches together hold at most `max_batch_summaries` summaries.
summary_batches <- c(8L, 32L)
summary_batch_draws <- 125
max_batch_summaries <- 4e6

# Adds Monte Carlo errors to summarise(index), which gives an `estimate` and perhaps a `lower` and
# an `upper` for some of `count` draws. They come from the same summaries of batches of the draws.
with_errors <- function(summarise, count) {
  summaries <- summarise(seq_len(count))
  fields <- c(mcse = "estimate", mcse_lower = "lower", mcse_upper = "upper")
  fields <- fields[fields %in% names(summaries)]
  wanted <- min(count / summary_batch_draws, max_batch_summaries / length(summaries$estimate))
  sizes <- split_evenly(count, min(max(wanted, summary_batches[1L]), summary_batches[2L]))
  batches <- lapply(split(seq_len(count), rep(seq_along(sizes), sizes)), function(index) {
    summarise(index)[fields]
  })
  c(summaries, lapply(fields, function(field) {
    batch_means_error(do.call(cbind, lapply(batches, `[[`, field)), sizes, 1L)
  }))
}

# Split R-hat of each edge's indicator, from its conditional probabilities. NA for a constant edge.
edge_rhat <- function(means, batch_sizes, chains) {
  half <- cumsum(batch_sizes) - batch_sizes / 2 > sum(batch_sizes) / 2
  groups <- split(seq_len(ncol(means)), list(rep(half, chains), rep(1:chains, each = length(half))))
  sizes <- rep(batch_sizes, chains)
  total <- squares <- 0
  for (batches in groups) {
    probability <- pooled_mean(means, sizes, batches)
    total <- total + probability
    squares <- squares + probability^2
  }
  within <- (total - squares) / length(groups)
  between <- pmax(squares - total^2 / length(groups), 0) / (length(groups) - 1L)
  ifelse(within + between > 1e-12, sqrt(1 + between / pmax(within, 0)), NA_real_)
}

# The number of independent graphs that would give each edge's probability as precisely.
edge_ess <- function(fit) {
  ifelse(fit$mcse > 0, stats::dlogis(fit$log_odds) / fit$mcse^2, NA_real_)
}

worst_diagnostics <- function(fit) {
  extreme <- function(f, x) if (all(is.na(x))) NA_real_ else f(x, na.rm = TRUE)
  list(
    rhat = extreme(max, c(all_probabilities(fit, "rhat"), fit$diagnostics$rhat)),
    ess = extreme(min, fit$diagnostics$ess), mcse = extreme(max, all_probabilities(fit, "mcse"))
  )
}

# What the chains disagree on, from the worst down.
disputed_labels <- function(fit) {
  variables <- fit$model$variables
  rhat <- all_probabilities(fit, "rhat")
  disputed <- which(rhat > 1.05)
  if (length(disputed) == 0L) {
    return(character())
  }
  arrows <- arrow_ends(fit$model)
  labels <- c(
    pair_labels(variables, fit_pairs(fit)),
    paste("whether", names(fit$skewed), "is skewed", recycle0 = TRUE),
    pair_labels(variables, cbind(arrows$from, arrows$to), "->")
  )
  labels[disputed[order(-rhat[disputed])]]
}

# With a larger Monte Carlo error, an edge's probability is not good to one digit.
max_trusted_error <- 0.05

convergence_problems <- function(fit) {
  worst <- worst_diagnostics(fit)
  disputed <- disputed_labels(fit)
  c(
    if (isTRUE(worst$rhat > 1.05)) {
      paste0(
        "the chains disagree (R-hat up to ", sprintf("%.2f", worst$rhat),
        if (length(disputed) > 0L) ", on ", list_of(disputed, 3L), ")"
      )
    },
    if (!isTRUE(worst$ess >= 100)) {
      paste("the effective size is", if (is.na(worst$ess)) "unknown" else round(worst$ess))
    },
    if (isTRUE(worst$mcse > max_trusted_error)) {
      sprintf("an edge's Monte Carlo error is %.2f", worst$mcse)
    },
    if (isTRUE(fit$weight_ess < 100)) {
      paste("the weights of the exact correction leave", round(fit$weight_ess), "effective draws")
    }
  )
}

warn_if_unconverged <- function(fit) {
  problems <- convergence_problems(fit)
  advice <- model_terms(fit$model$type)$modes_advice
  if (length(problems) > 0L) {
    warn(
      "convergence", "The run is too short to trust: ", list_of(problems), ". Continue it with ",
      "`update(fit, iter = ", max(3 * kept_sweeps(fit), 500), ")`. If the trace plot shows ",
      "a trend, start again with a longer `warmup`.",
      if (isTRUE(worst_diagnostics(fit)$rhat > 1.05) && !is.null(advice)) paste("", advice)
    )
  }
}
