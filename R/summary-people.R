# The network between subjects, and each subject's own networks.

# Without lags, the network between subjects gets a run of its own, with a fixed seed.
between_run <- list(iter = 1000L, warmup = 200L, chains = 4L, thin = 1L, defaults = character())

# A fit that has the part.
between_fit <- function(fit) {
  spec <- fit$spec
  fault <- between_fault(spec)
  if (!is.null(fault)) abort("argument", "The fit has no network between subjects: ", fault, ".")
  if (has_between_graph(spec)) {
    return(fit)
  }
  check_has_all_rows(spec, "The network between subjects")
  spec$parts$group <- NULL
  spec$parts$between <- TRUE
  spec$rows[c("are_needed", "are_modelled")] <- TRUE
  fit <- with_fixed_stream(
    sample_posterior(list(spec), between_run, "none", NULL, NULL, NULL, default_threads())
  )[[1L]]
  if (!isTRUE(max(fit$indicators$between$mcse) <= max_trusted_error)) {
    warn("accuracy", "The subjects' means are hard to draw, so see the column `mcse`.")
  }
  fit
}

check_has_all_rows <- function(spec, what) {
  check_has_rows(spec, what)
  if (!has_all_rows(spec)) abort("limit", what, " needs every row, and the fit was too large to keep them.")
}

between_table <- function(fit, draws, level) {
  fit <- between_fit(fit)
  between_edges(fit, posterior_draws(fit), level)
}

# `wanted` are numbers of subjects.
subject_table <- function(fit, draws, level, wanted = NULL) {
  spec <- fit$spec
  level <- check_probability(level, "level")
  check_own_networks(spec)
  labels <- spec$parts$means$subjects
  wanted <- wanted %||% match(sorted_labels(labels), labels)
  size <- length(spec$variables)
  check_result_size(10 * length(wanted) * size^2 * (1 + lags_of(spec)), "The table", "Fit fewer subjects.")
  temporal <- if (lags_of(spec) > 0L) own_arrows(fit, draws, level)
  contemporaneous <- own_edges(fit, draws, level)
  bind_rows(lapply(wanted, function(s) {
    tables <- without_null(list(temporal = if (!is.null(temporal)) temporal(s), contemporaneous = contemporaneous(s)))
    rows <- vapply(tables, nrow, 0L)
    list2DF(c(list(subject = rep(labels[s], sum(rows)), type = rep(names(tables), rows)), bind_rows(tables)))
  }))
}

# With fewer rows, every subject's network would only repeat the common one.
least_network_rows <- 6L

check_own_networks <- function(spec) {
  fault <- if (!has_subjects(spec)) {
    "it needs `subject`, and with lags three rows each"
  } else if (lags_of(spec) > 0L && !has_own_slopes(spec)) {
    spec$parts$lags$sharing %||% "it is from an earlier version"
  } else if (stats::median(spec$parts$means$counts) < least_network_rows) {
    paste("the typical subject has too few rows, and needs", least_network_rows)
  }
  if (!is.null(fault)) abort("argument", "The fit has no network for each subject: ", fault, ".")
  check_has_all_rows(spec, "Each subject's network")
}

# A function that gives the table of subject `s`.
own_arrows <- function(fit, draws, level) {
  slopes <- subject_slopes(fit, draws)
  function(s) {
    estimate <- slopes$means[, s]
    reach <- stats::qnorm((1 + level) / 2) * slopes$sds[, s]
    table <- arrow_table(
      fit$spec, list(estimate = estimate, lower = estimate - reach, upper = estimate + reach)
    )
    table[c("from", "to", "estimate", "lower", "upper", "lag")]
  }
}

own_draws <- 200L
# Subjects whose networks do not differ still get this many rows' worth of the common one, no more.
max_common_rows <- 1e4

# Likewise. A subject's covariance matrix is inverse Wishart about a draw of the common one, but for
# their own variances.
own_edges <- function(fit, draws, level) {
  spec <- fit$spec
  own <- subject_correlations(fit)
  commons <- lapply(precision_draws(spread_draws(draws, own_draws), spec), function(K) {
    stats::cov2cor(chol2inv(chol(K)))
  })
  rows <- common_rows(own, Reduce(`+`, commons) / length(commons))
  size <- length(spec$variables)
  pairs <- pairs_by_rows(size)
  is_partial <- family_terms(spec$family)$matrix == "precision"
  function(s) {
    effects <- with_fixed_stream(vapply(rep_len(commons, own_draws), function(common) {
      scale <- chol2inv(chol(rows * common + own$df[s] * own$correlations[[s]]))
      K <- stats::rWishart(1L, rows + own$df[s] + size + 1, scale)[, , 1L]
      if (is_partial) -stats::cov2cor(K)[pairs] else stats::cov2cor(chol2inv(chol(K)))[pairs]
    }, numeric(nrow(pairs))))
    list2DF(c(
      list(from = spec$variables[pairs[, 1L]], to = spec$variables[pairs[, 2L]]),
      summarise_rows(matrix(effects, nrow(pairs)), level)[c("estimate", "lower", "upper")],
      list(lag = integer(nrow(pairs)))
    ))
  }
}

# The `correlations` of each subject's innovations, over the last states of the chains, and their
# `df`.
subject_correlations <- function(fit) {
  spec <- fit$spec
  size <- length(spec$variables)
  windows <- series_windows(spec$rows$series, lags_of(spec))
  subject <- factor(spec$parts$means$subject[windows[, 1L]], seq_along(spec$parts$means$counts))
  rows <- list(subject = match(subject, unique(subject)))
  rows$basis <- spec$parts$means$basis[windows[, 1L], , drop = FALSE]
  residuals <- lapply(seq_len(if (needs_rows(spec)) fit$run$chains else 1L), function(chain) {
    x <- residual_maker(rows)(innovations(fit, windows, chain))
    if (has_heavy_tails(spec)) x * sqrt(row_average(fit, "weights")) else x
  })
  members <- unname(split(seq_along(subject), subject))
  list(df = pmax(lengths(members) - 1, 0), correlations = lapply(members, function(own) {
    scatter <- Reduce(`+`, lapply(residuals, function(x) crossprod(x[own, , drop = FALSE])))
    stats::cov2cor(scatter + diag(least_ridge, size))
  }))
}

# How many of a subject's own rows the `common` correlations are worth, from how much more the
# subjects' partial correlations vary than luck would make them.
common_rows <- function(own, common) {
  K <- chol2inv(chol(common))
  is_pair <- upper.tri(K)
  has_rows <- own$df > 1
  found <- vapply(own$correlations[has_rows], function(r) {
    stats::cov2cor(K %*% r %*% K)[is_pair]
  }, numeric(sum(is_pair)))
  found <- matrix(found, sum(is_pair))
  df <- own$df[has_rows]
  means <- drop(found %*% df) / sum(df)
  excess <- sum(((found - means) / (1 - means^2))^2 %*% df) / nrow(found) / max(length(df) - 1, 1) - 1
  min(max(mean(df) / max(excess, 0) - nrow(K), 1), max_common_rows)
}

# The number of the subject with this label.
subject_number <- function(subject, spec) {
  check_own_networks(spec)
  labels <- spec$parts$means$subjects
  found <- if (length(subject) == 1L) match(label_text(subject), label_text(labels))
  if (!isTRUE(found > 0L)) {
    refuse(subject, "subject", paste("one of", list_of(sorted_labels(labels), 6L, last = "or")))
  }
  found
}
