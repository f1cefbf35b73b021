#' Does the model fit the rows?
#'
#' Posterior predictive checks of the four faults that most often give false edges. Each statistic
#' of the residuals is set against the same statistic of 499 data sets that are simulated from the
#' posterior. The ranges allow for the number of checks: data from the model get any flag at all
#' about once in 40 times.
#'
#' * `"tails"`: each variable's L-kurtosis, which is 0.12 for a normal one; and for `"all"`,
#'   Mardia's kurtosis over its normal value.
#' * `"skewness"`: each variable's L-skewness, which is 0 for a symmetric one (Hosking 1990).
#' * `"curvature"`: for each variable, the largest z score of another's square, given the linear
#'   terms. The row names that pair.
#' * `"serial dependence"`: each variable's autocorrelation within subjects, in the order of `time`
#'   or else of the rows. With `lags`, it is the largest at up to one lag more than was fitted.
#'
#' One fault can set off the check of another: skewed data have long tails, and rows that were
#' sorted look serially dependent. Apply one remedy, and check again. With many rows, a fault may be
#' real and yet too small to move an edge, so compare the fits.
#'
#' Missing and ranked cells take the values of one draw. That makes the checks cautious where such
#' cells are many. A ranked variable has no tails or skewness of its own to check.
#'
#' @section What a fit keeps:
#' A fit keeps its rows up to 50,000 of them and a million values, which is 8 MB. Beyond that it
#' keeps only those that the checks use, unless its chain needs them all anyway. The checks use up
#' to 5,000 rows and 100,000 values, in evenly spaced stretches. A fit to [cov_data()], or one saved
#' by release 0.1.0 without missing or ranked values, has no rows to check.
#'
#' @param fit A `graph_posterior`, from [learn_graph()].
#' @param vars `NULL` for all variables, or a character or numeric vector of some. The limit is 200.
#' @param x A `fit_check`.
#' @param main A string or `NULL`: the title.
#' @param ... Unused; an unknown argument is an error.
#' @return A data frame of class `fit_check`, with a row for each check: its kind `check`, its
#'   `variables`, the `observed` statistic, the range from `lower` to `upper` that the model allows,
#'   whether it is `flagged` as outside that, and the `remedy`. It prints the flags, and `plot()`
#'   shows up to 15 checks of each kind. `set.seed()` fixes the result.
#' @references Hosking, J. R. M. (1990). L-moments: analysis and estimation of distributions using
#'   linear combinations of order statistics. *Journal of the Royal Statistical Society B* 52,
#'   105-124.
#' @seealso [loo.graph_posterior()] to compare the fits before and after a remedy.
#' @examples
#' returns <- 100 * diff(log(EuStockMarkets))[1:300, ]
#' fit <- suppressWarnings(learn_graph(returns), classes = "wishgraph_warning_outliers")
#' checks <- check_fit(fit)
#' checks
#' plot(checks)
#' @export
check_fit <- function(fit, vars = NULL) {
  model <- check_posterior(fit)$model
  check_has_rows(model, "check_fit()")
  size <- length(model$variables)
  columns <- if (is.null(vars)) seq_len(size) else kept_variables(vars, model$variables, size)
  if (length(columns) > max_checked_size) {
    abort(
      "limit", "check_fit() takes up to ", max_checked_size, " variables, and the fit has ",
      with_commas(length(columns)), ". Choose some with `vars`."
    )
  }
  rows <- residual_rows(fit, columns)
  statistics <- check_statistics(rows, is_ranked(model)[columns], lags_of(model$design))
  draws <- posterior_draws(fit)
  replicates <- lapply(round(seq(1, draw_count(draws), length.out = replicate_count)), function(d) {
    statistics(replicated_rows(nrow(rows$x), subset_draws(draws, d), model, columns))
  })
  observed <- statistics(rows$x)
  table <- do.call(rbind, lapply(names(observed), function(check) {
    simulated <- do.call(cbind, lapply(replicates, function(x) c(x[[check]])))
    judged <- judge_check(observed[[check]], simulated, model$variables[columns], check)
    if (!is.null(judged)) cbind(judged, remedy = check_remedy(check, judged, model))
  }))
  rownames(table) <- NULL
  structure(table, class = c("fit_check", "data.frame"), rows = c(nrow(rows$x), rows$available))
}

max_checked_size <- 200L
max_checked_rows <- 5000
max_checked_values <- 1e5
least_checked_rows <- 10L
# Each of the four kinds of statistic is flagged if the data are among the `flagged_rank` most
# extreme of all 500 sets, simulated and real. For sound data, that has the chance 3 / 500.
replicate_count <- 499L
flagged_rank <- 3L

check_has_rows <- function(model, what) {
  if (model$prior_only) abort("argument", what, " needs a fit to data, not one with `prior_only`.")
  if (is.null(model_rows(model))) {
    abort(
      "argument", what, " needs the rows of the data. A fit to cov_data() has none, nor has one ",
      "that an earlier version saved: call learn_graph() on the rows."
    )
  }
}

# Some rows of the series, in its order.
spaced_rows <- function(rows, columns) {
  most <- min(max_checked_rows, max(max_checked_values / columns, 500))
  count <- serial_stretches[["count"]]
  rows[in_stretches(length(rows), count, most %/% count)]
}

# The innovations `x` of the rows to check, their `subject` and `basis`, and their `times`, which
# are 1 apart for neighbours. They are taken from the `available` number of rows.
residual_rows <- function(fit, columns) {
  model <- fit$model
  design <- model$design
  x <- if (needs_rows(model)) completed_rows(fit) else model$centred
  if (is.null(design)) {
    order <- seq_len(nrow(x))
    design <- list(
      subject = rep(1L, nrow(x)), basis = x[, 0L], series = list(rows = order, depth = order - 1L)
    )
  }
  series <- design$series
  lags <- lags_of(model$design)
  at <- spaced_rows(which(series$depth >= lags), length(columns))
  windows <- series_windows(series, lags, seq_along(series$rows) %in% at)
  innovations <- x[windows[, 1L], columns, drop = FALSE]
  if (lags > 0L) {
    arrows <- matrix(fit$row_states[[1L]]$rows.arrows, ncol = ncol(x))
    innovations <- innovations - past_rows(x, windows) %*% arrows[, columns, drop = FALSE]
  }
  subject <- design$subject[windows[, 1L]]
  # Without lags, a change of subject breaks a series, but a gap in time does not.
  breaks <- if (lags > 0L) cumsum(series$depth == 0L)[at] else cumsum(c(0, diff(subject) != 0L))
  list(
    x = innovations, subject = match(subject, unique(subject)), times = at + (lags + 1) * breaks,
    basis = design$basis[windows[, 1L], , drop = FALSE],
    available = if (lags > 0L) sum(series$depth >= lags) else model$n
  )
}

# The first chain's last state, in the units of the core, less any slopes that it drew.
completed_rows <- function(fit) {
  model <- fit$model
  size <- length(model$variables)
  has_cells <- NROW(fit$latent[[1L]]) > 0L
  x <- (if (has_cells) fit$latent[[1L]] else core_rows(model, 0L)$values)[, seq_len(size)]
  if (lags_of(model$design) == 0L || covariate_count(model$design) == 0L) {
    return(x)
  }
  x - tcrossprod(model$design$basis, matrix(fit$row_states[[1L]]$rows.slopes, size))
}

replicated_rows <- function(count, draw, model, columns) {
  factor <- precision_factor(draw, model)
  if (length(columns) < nrow(factor) && is.null(draw$slopes)) {
    whitened <- backsolve(factor, diag(nrow(factor))[, columns], transpose = TRUE)
    return(simulated_innovations(count, draw, chol(chol2inv(chol(crossprod(whitened))))))
  }
  simulated_innovations(count, draw, factor)[, columns, drop = FALSE]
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

check_remedy <- function(check, judged, model) {
  design <- model$design
  by_rank <- "margins = \"rank\""
  is_skewed <- !is.null(model_terms(model$type)$hidden)
  if (is_skewed) by_rank <- paste("model = \"concentration\" with", by_rank)
  can_skew <- !is_skewed && !any(is_ranked(model)) &&
    !any(c("subject", "lags", "tails", "groups") %in% names(row_arguments(design$request)))
  switch(check,
    tails = ifelse(
      judged$observed < (judged$lower + judged$upper) / 2 | has_heavy_tails(design), by_rank,
      paste0(if (is_skewed) "model = \"concentration\" with ", "tails = \"t\"")
    ),
    skewness = paste0(if (can_skew) "model = \"skew_normal\", or ", by_rank),
    curvature = paste0(
      if (!all(is_ranked(model))) paste0(by_rank, ", or "), "covariates = ~ poly(",
      sub("^.* ~ (.*)\\^2$", "\\1", judged$variables), ", 2)"
    ),
    paste0(
      "lags = ", lags_of(design) + 1L,
      if (lags_of(design) > 0L) ", or a trend or season in covariates",
      if (lags_of(design) == 0L && !has_subjects(design)) ", or subject for repeated measures"
    )
  )
}
