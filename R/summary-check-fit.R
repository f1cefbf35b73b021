#' Does the model fit the rows?
#'
#' Posterior predictive checks of the faults that most often give false edges. The ranges allow
#' for the number of checks: data from the model get any flag at all about once in 35 times.
#'
#' * `"tails"`: each variable's L-kurtosis, which is 0.12 for a normal one; and for `"all"`,
#'   Mardia's kurtosis over its normal value.
#' * `"skewness"`: each variable's L-skewness, which is 0 for a symmetric one (Hosking 1990).
#' * `"curvature"`: for each variable, the largest z score of another's square, given the linear
#'   terms. The row names that pair.
#' * `"serial dependence"`: each variable's autocorrelation within subjects, in the order of `time`
#'   or else of the rows. With `lags`, it is the largest at up to one lag more than was fitted.
#' * `"cycle"`: with `time`, the largest share of each variable's variance that a wave of any period
#'   explains, in step over all subjects. The remedy gives the period.
#'
#' What the printout notes of the table has a row too, without a statistic: an `"identifier"`,
#' `"nominal"` codes, a `"trend"`, a `"course"` that the subjects share, or `"hidden factors"`.
#'
#' One fault can set off the check of another: skewed data have long tails, and rows that were
#' sorted look serially dependent. Apply one remedy, and check again. With many rows, a fault may be
#' real and yet too small to move an edge, so compare the fits.
#'
#' The checks use up to 5,000 of the rows that [a fit holds][wishgraph-tables], and 100,000 values.
#' They are cautious where many cells are missing or ranked. A ranked variable has no tails or
#' skewness of its own to check.
#'
#' @param fit A `graph_posterior`, from [learn_graph()].
#' @param vars `NULL` for all variables, or a character or numeric vector of some. The limit is 200.
#' @param x A `fit_check`.
#' @inheritParams plot.ugraph
#' @return A data frame of class `fit_check`, with a row for each check: its kind `check`, its
#'   `variables`, the `observed` statistic, the range from `lower` to `upper` that the model allows,
#'   whether it is `flagged` as outside that, and the `remedy`. `plot()` shows up to 15 of a kind.
#' @references Hosking, J. R. M. (1990). L-moments: analysis and estimation of distributions using
#'   linear combinations of order statistics. *Journal of the Royal Statistical Society B* 52,
#'   105-124.
#' @seealso [loo.graph_posterior()] to compare the fits before and after a remedy.
#' @examples
#' checks <- check_fit(learn_graph(trees))
#' checks
#' plot(checks)
#' @export
check_fit <- function(fit, vars = NULL) {
  fit <- check_posterior(fit)
  spec <- fit$spec
  check_not_wide(spec, "check_fit()")
  check_has_rows(spec, "check_fit()")
  size <- length(spec$variables)
  columns <- if (is.null(vars)) seq_len(size) else kept_variables(vars, spec$variables, size)
  if (length(columns) > max_checked_size) {
    abort(
      "limit", "check_fit() takes up to ", max_checked_size, " variables, and the fit has ",
      with_commas(length(columns)), ". Choose some with `vars`."
    )
  }
  rows <- residual_rows(fit, columns)
  statistics <- check_statistics(rows, is_ranked(spec)[columns], lags_of(spec))
  draws <- posterior_draws(fit)
  replicates <- lapply(round(seq(1, draw_count(draws), length.out = replicate_count)), function(d) {
    statistics(replicated_rows(nrow(rows$x), subset_draws(draws, d), spec, columns))
  })
  observed <- statistics(rows$x)
  table <- do.call(rbind, lapply(names(observed), function(check) {
    simulated <- do.call(cbind, lapply(replicates, function(x) c(x[[check]])))
    judged <- judge_check(observed[[check]], simulated, spec$variables[columns], check)
    if (check == "cycle" && !is.null(judged)) {
      return(cbind(judged, remedy = cycle_remedy(attr(observed$cycle, "periods"), spec)))
    }
    if (!is.null(judged)) cbind(judged, remedy = check_remedy(check, judged, spec))
  }))
  noted <- lapply(noted_findings(spec), noted_check, spec, columns)
  table <- do.call(rbind, c(list(table), noted, list(suspected_factors_check(fit))))
  rownames(table) <- NULL
  structure(table, class = c("fit_check", "data.frame"), rows = c(nrow(rows$x), rows$available))
}

# A row for what the printout notes of the table. It has no statistic.
noted_check <- function(finding, spec, columns) {
  if (any(finding$columns %in% columns)) {
    data.frame(
      check = finding$kind, variables = toString(spec$variables[finding$columns]), observed = NA,
      lower = NA, upper = NA, flagged = TRUE, remedy = note_remedies[[finding$kind]]
    )
  }
}

max_checked_size <- 200L
least_checked_rows <- 10L
# Each kind of statistic is flagged if the data are among the `flagged_rank` most
# extreme of all 500 sets, simulated and real. For sound data, that has the chance 3 / 500.
replicate_count <- 499L
flagged_rank <- 3L

check_has_rows <- function(spec, what) {
  if (spec$prior_only) abort("argument", what, " needs a fit to data, not one with `prior_only`.")
  if (is.null(spec$values)) {
    abort(
      "argument", what, " needs the rows of the data, which this fit has not kept. A fit to ",
      "cov_data() never has them: call learn_graph() on the rows."
    )
  }
}

# The innovations `x` of the rows to check, their `subject` and `basis`, and their `times`, which
# are 1 apart for neighbours. They are taken from the `available` number of rows.
residual_rows <- function(fit, columns) {
  spec <- fit$spec
  series <- spec$rows$series
  lags <- lags_of(spec)
  at <- spaced_rows(which(series$depth >= lags), length(columns))
  windows <- series_windows(series, lags, seq_along(series$rows) %in% at)
  subject <- spec$parts$means$subject[windows[, 1L]]
  # Without lags, a change of subject breaks a series, but a gap in time does not.
  breaks <- if (lags > 0L) cumsum(series$depth == 0L)[at] else cumsum(c(0, diff(subject) != 0L))
  list(
    x = innovations(fit, windows)[, columns, drop = FALSE],
    subject = match(subject, unique(subject)), times = at + (lags + 1) * breaks,
    ticks = series$ticks$at[at],
    basis = spec$parts$means$basis[windows[, 1L], , drop = FALSE],
    available = if (lags > 0L) sum(series$depth >= lags) else spec$n
  )
}

# Those of some `windows` in a chain's last state, but for their subjects' means.
innovations <- function(fit, windows, chain = 1L) {
  spec <- fit$spec
  x <- if (needs_rows(spec)) completed_rows(fit, chain) else spec$values
  present <- x[windows[, 1L], , drop = FALSE]
  if (lags_of(spec) == 0L) {
    return(present)
  }
  state <- fit$state$rows[[chain]]
  past <- past_rows(x, windows)
  present <- present - past %*% matrix(state$rows.arrows, ncol = ncol(x))
  series <- match(spec$parts$means$subject[windows[, 1L]], spec$parts$own_slopes$subjects)
  for (own in split(seq_along(series), series)) {
    cells <- (series[own[1L]] - 1) * length(state$rows.arrows) + seq_along(state$rows.arrows)
    deviations <- matrix(state$rows.own.deviations[cells], ncol = ncol(x))
    present[own, ] <- present[own, , drop = FALSE] - past[own, , drop = FALSE] %*% deviations
  }
  present
}

# A chain's last state, in the units of the core, less any slopes and hidden effects that it drew.
completed_rows <- function(fit, chain) {
  spec <- fit$spec
  size <- length(spec$variables)
  x <- fit$state$latent[[chain]]
  x <- (if (NROW(x) > 0L) x else core_rows(spec)$values)[, seq_len(size)]
  x <- x - hidden_effects(fit, chain)
  if (lags_of(spec) == 0L || covariate_count(spec) == 0L) {
    return(x)
  }
  x - tcrossprod(spec$parts$means$basis, matrix(fit$state$rows[[chain]]$rows.slopes, size))
}

replicated_rows <- function(count, draw, spec, columns) {
  factor <- chol(precision_draws(draw, spec)[[1L]])
  if (length(columns) < nrow(factor) && is.null(draw$slopes)) {
    whitened <- backsolve(factor, diag(nrow(factor))[, columns], transpose = TRUE)
    return(simulated_innovations(count, draw, chol(chol2inv(chol(crossprod(whitened)))), spec))
  }
  simulated_innovations(count, draw, factor, spec)[, columns, drop = FALSE]
}

# The range of each statistic is a multiple of its spread about its centre. The multiple is that of
# the most extreme statistic of the kind, in each simulated data set. `observed` is a vector, or a
# matrix of which each row is one check; `simulated` has a column for each data set.
judge_check <- function(observed, simulated, variables, check) {
  is_checked <- !is.na(c(observed))
  if (!any(is_checked)) {
    return(NULL)
  }
  simulated <- simulated[is_checked, , drop = FALSE]
  centres <- rowMeans(simulated)
  spreads <- sqrt(rowMeans((simulated - centres)^2)) + 1e-12
  extremes <- apply(abs(simulated - centres) / spreads, 2L, max)
  reach <- sort(extremes, decreasing = TRUE)[flagged_rank] * spreads
  cells <- which(as.matrix(!is.na(observed)), arr.ind = TRUE)
  values <- c(observed)[is_checked]
  worst <- order(cells[, 1L], -abs(values - centres) / spreads)
  worst <- worst[!duplicated(cells[worst, 1L])]
  names <- c(variables, "all")[cells[, 1L]]
  if (check == "curvature") names <- paste0(names, " ~ ", variables[cells[, 2L]], "^2")
  # Mardia's kurtosis is judged by its log.
  shown <- function(x) ifelse(cells[, 1L] > length(variables), exp(x), x)
  data.frame(
    check = check, variables = names, observed = shown(values), lower = shown(centres - reach),
    upper = shown(centres + reach), flagged = abs(values - centres) > reach
  )[worst, ]
}

check_remedy <- function(check, judged, spec) {
  by_rank <- "margins = \"rank\""
  is_skewed <- !is.null(spec$parts$skew)
  if (is_skewed) by_rank <- paste("model = \"concentration\" with", by_rank)
  can_skew <- all(names(spec$parts) %in% c("cells", "means"), !is_ranked(spec), !has_subjects(spec))
  switch(check,
    tails = ifelse(
      judged$observed < (judged$lower + judged$upper) / 2 | has_heavy_tails(spec), by_rank,
      paste0(if (is_skewed) "model = \"concentration\" with ", "tails = \"t\"")
    ),
    skewness = paste0(if (can_skew) "model = \"skew_normal\", or ", by_rank),
    curvature = paste0(
      if (!all(is_ranked(spec))) paste0(by_rank, ", or "), "covariates = ~ poly(",
      sub("^.* ~ (.*)\\^2$", "\\1", judged$variables), ", 2)"
    ),
    paste0(
      "lags = ", lags_of(spec) + 1L,
      if (lags_of(spec) > 0L) ", or a trend or season in covariates",
      if (lags_of(spec) == 0L && !has_subjects(spec)) ", or subject for repeated measures"
    )
  )
}

# `periods` are in ticks.
cycle_remedy <- function(periods, spec) {
  ticks <- spec$rows$series$ticks
  periods <- vapply(signif(periods, 3L) * ticks$length, interval_text, "", ticks$unit)
  paste("covariates for a cycle of about", periods)
}
