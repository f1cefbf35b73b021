# Each subject's own networks, shrunk towards the common ones.

# `wanted` are numbers of subjects.
subject_table <- function(fit, draws, level, wanted = NULL) {
  spec <- fit$spec
  level <- check_probability(level, "level")
  check_own_networks(spec)
  labels <- spec$parts$means$subjects
  wanted <- wanted %||% seq_along(labels)
  cells <- 10 * length(wanted) * length(spec$variables)^2 * (1 + lags_of(spec))
  check_result_size(cells, "The table", "Fit fewer subjects.")
  makers <- without_null(list(
    temporal = if (lags_of(spec) > 0L) own_arrows(fit, draws, level),
    contemporaneous = own_edges(fit, draws, level)
  ))
  bind_rows(lapply(wanted, function(s) {
    tables <- lapply(makers, function(table_of) table_of(s))
    rows <- vapply(tables, nrow, 0L)
    keys <- list(subject = rep(labels[s], sum(rows)), type = rep(names(tables), rows))
    list2DF(c(keys, bind_rows(tables)))
  }))
}

# With fewer rows, every subject's network would only repeat the common one.
least_network_rows <- 6L

check_own_networks <- function(spec) {
  fault <- if (!has_subjects(spec)) {
    no_means_text(spec)
  } else if (lags_of(spec) > 0L && !has_own_slopes(spec)) {
    spec$parts$lags$sharing %||% "it is from an earlier version"
  } else if (stats::median(spec$parts$means$counts) < least_network_rows) {
    paste("the typical subject has too few rows, and needs", least_network_rows)
  }
  if (!is.null(fault)) refuse_network(spec, "for each subject", fault)
  check_has_all_rows(spec, "Each subject's network")
}

# The number of the subject with this label.
subject_number <- function(subject, spec) {
  check_own_networks(spec)
  labels <- spec$parts$means$subjects
  found <- if (length(subject) == 1L) match(label_text(subject), label_text(labels))
  if (!isTRUE(found > 0L)) {
    refuse(subject, "subject", paste("one of", list_of(labels, 6L, last = "or")))
  }
  found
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

own_draws <- 400L

# Likewise. A subject's covariance matrix is inverse Wishart about a draw of the common one, but for
# their own variances.
own_edges <- function(fit, draws, level) {
  spec <- fit$spec
  commons <- lapply(precision_draws(spread_draws(draws, own_draws), spec), function(K) {
    stats::cov2cor(chol2inv(chol(K)))
  })
  own <- subject_innovations(fit)
  weight <- common_rows(own, Reduce(`+`, commons) / length(commons))
  size <- length(spec$variables)
  pairs <- pairs_by_rows(size)
  is_partial <- family_terms(spec$family)$matrix == "precision"
  function(s) {
    rows <- own$members[[s]]
    df <- max(length(rows) - 1, 0)
    scatters <- lapply(own$states, function(x) {
      crossprod(x[rows, , drop = FALSE]) * df / max(length(rows), 1)
    })
    effects <- with_fixed_stream(mapply(function(common, scatter) {
      scale <- chol2inv(chol(weight * common + scatter))
      K <- stats::rWishart(1L, weight + df + size + 1, scale)[, , 1L]
      if (is_partial) -stats::cov2cor(K)[pairs] else stats::cov2cor(chol2inv(chol(K)))[pairs]
    }, rep_len(commons, own_draws), rep_len(scatters, own_draws)))
    list2DF(c(
      list(from = spec$variables[pairs[, 1L]], to = spec$variables[pairs[, 2L]]),
      summarise_rows(matrix(effects, nrow(pairs)), level)[c("estimate", "lower", "upper")],
      list(lag = integer(nrow(pairs)))
    ))
  }
}

# The innovations in the last `states` of the chains, in each subject's own standard units; and the
# rows that are the `members` of each subject.
subject_innovations <- function(fit) {
  spec <- fit$spec
  windows <- series_windows(spec$rows$series, lags_of(spec))
  subject <- spec$parts$means$subject[windows[, 1L]]
  rows <- list(
    subject = match(subject, unique(subject)),
    basis = spec$parts$means$basis[windows[, 1L], , drop = FALSE]
  )
  members <- split(seq_along(subject), factor(subject, seq_along(spec$parts$means$counts)))
  states <- lapply(seq_len(if (needs_rows(spec)) fit$run$chains else 1L), function(chain) {
    x <- residual_maker(rows)(innovations(fit, windows, chain))
    if (has_heavy_tails(spec)) x <- x * sqrt(row_average(fit, "weights"))
    in_own_units(x, rows$subject)
  })
  list(states = states, members = unname(members), subject = rows$subject)
}

# A variable that is constant for a subject has no covariances there, and keeps its zeros.
in_own_units <- function(x, subject) {
  squares <- rowsum(x^2, subject) / tabulate(subject)
  squares <- squares + rep(least_ridge * colMeans(x^2), each = nrow(squares))
  x / sqrt(squares)[subject, , drop = FALSE]
}

# Subjects whose networks do not differ still get this many rows' worth of the common one, no more.
max_common_rows <- 1e4

# How many of a subject's own rows the `common` correlations are worth, from how much more the
# subjects' partial correlations vary than their rows' fourth moments would make them.
common_rows <- function(own, common) {
  K <- chol2inv(chol(common))
  counts <- tabulate(own$subject)
  excess <- mean(vapply(own$states, function(x) {
    x <- in_own_units(spaced_columns(x %*% K, max_paired_columns), own$subject)
    r <- core_crossprod(x) / nrow(x)
    of_row <- variance_inflation(list(x = x, r = r)) * (1 - r[upper.tri(r)]^2)^2
    sums <- summed_influences(x, own$subject, length(counts))
    mean(colSums(sums^2 * (counts - 1) / counts^2) / of_row) / max(sum(counts > 1L) - 1, 1)
  }, 0)) - 1
  min(max(mean(counts - 1) / max(excess, 0) - nrow(K), 1), max_common_rows)
}
