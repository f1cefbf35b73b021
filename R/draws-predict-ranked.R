# Predicting where some columns are ranked. A given level only bounds its latent value, so a Gibbs
# sampler runs through the draws, for all rows at once.

# A ranked column with more levels is continuous.
max_ordinal_levels <- 20L
# Sweeps before the first draw, and for each draw.
prediction_warmup <- 25L
prediction_sweeps <- 2L
# Draws are dropped to keep the latent cells that are drawn within `max_prediction_cells`, but
# `least_prediction_draws` are always used.
least_prediction_draws <- 200
max_prediction_cells <- 3e7

# A given value of a ranked column is the number of its level. `margins` has the `levels` of each
# column, or NULL, and the latent `thresholds` between them. One that `keeps_units` is predicted as
# a number, however few its levels.
predict_ranked <- function(setting, precisions, margins) {
  x <- setting$x
  targets <- unlist(setting$targets)
  affordable <- max_prediction_cells / (prediction_sweeps * length(x) * length(setting$targets))
  count <- min(length(precisions), max(floor(affordable), least_prediction_draws))
  check_result_size(
    2 * nrow(x) * length(targets) * as.double(count), "The predictions' draws",
    "Choose fewer rows, or some variables with `vars`."
  )
  kept <- spaced(length(precisions), count)
  setting$coefficients <- setting$coefficients[kept]
  is_open <- is.na(setting$locations)
  setting$locations[is_open] <- 0
  setting$inputs[is.na(setting$inputs)] <- 0
  bounds <- stacked_bounds(replace(x, is_open, NA), setting$targets, margins$thresholds)
  summaries <- unlist(recursive = FALSE, Map(function(conditional, j) {
    if (!is.null(setting$extra)) conditional$variances <- conditional$variances + setting$extra[, j]
    own <- summarise_target(conditional, colnames(x)[j], lapply(margins, `[[`, j), setting$level)
    rapply(own, function(values) replace(values, is_open[, j], NA), how = "replace")
  }, latent_conditionals(bounds, setting, precisions[kept], setting$nu[kept]), targets))
  lapply(stats::setNames(nm = prediction_fields(setting$level)), function(field) {
    values <- lapply(summaries, function(x) x[[field]] %||% (NA * x$estimate))
    matrix(unlist(values), nrow(x), length(values), dimnames = list(NULL, names(values)))
  })
}

# The `lower` and `upper` bounds of each cell, for one copy of the rows after another: one for each
# of the `groups`, in which its variables are free.
stacked_bounds <- function(x, groups, thresholds) {
  lower <- upper <- x
  for (j in which(lengths(thresholds) > 0L)) {
    limits <- c(-Inf, thresholds[[j]], Inf)
    lower[, j] <- limits[ceiling(x[, j])]
    upper[, j] <- limits[floor(x[, j]) + 1L]
  }
  stacked <- function(bounds, open) {
    do.call(
      rbind, lapply(groups, function(free) replace(bounds, is.na(x) | col(x) %in% free, open))
    )
  }
  list(lower = stacked(lower, -Inf), upper = stacked(upper, Inf), groups = groups)
}

# For each variable of each group: its `means` and `variances` given the rest of its row, with a
# column for each draw.
latent_conditionals <- function(bounds, setting, precisions, nu) {
  count <- nrow(setting$locations)
  rows <- rep(seq_len(count), length(bounds$groups))
  targets <- unlist(bounds$groups)
  copy <- rep(seq_along(bounds$groups), lengths(bounds$groups))
  cells <- cbind(c(outer(seq_len(count), count * (copy - 1L), `+`)), rep(targets, each = count))
  means <- variances <- matrix(0, nrow(cells), length(precisions))
  z <- pmin(pmax(setting$locations[rows, , drop = FALSE], bounds$lower), bounds$upper)
  for (d in c(rep(1L, prediction_warmup), seq_along(precisions))) {
    K <- precisions[[d]]
    locations <- setting$locations
    if (!is.null(setting$coefficients)) {
      locations <- locations + setting$inputs %*% setting$coefficients[[d]]
    }
    locations <- locations[rows, , drop = FALSE]
    state <- gibbs_sweeps(
      z - locations, bounds$lower - locations, bounds$upper - locations, K,
      setting$inflation[rows], nu[d]
    )
    z <- state$deviations + locations
    means[, d] <- z[cells] - (state$deviations %*% K)[cells] / diag(K)[cells[, 2L]]
    variances[, d] <- state$scales[cells[, 1L]] / diag(K)[cells[, 2L]]
  }
  lapply(seq_along(targets), function(k) {
    own <- count * (k - 1L) + seq_len(count)
    list(means = means[own, , drop = FALSE], variances = variances[own, , drop = FALSE])
  })
}

# The covariance matrix of a row is the inverse of K times its scale, which varies under heavy
# tails.
gibbs_sweeps <- function(deviations, lower, upper, K, inflation, nu) {
  scales <- inflation
  for (sweep in seq_len(prediction_sweeps)) {
    if (!is.null(nu)) {
      distances <- rowSums((deviations %*% K) * deviations)
      scales <- (nu * inflation + distances) / stats::rchisq(length(distances), nu + ncol(K))
    }
    for (j in which(colSums(lower < upper) > 0)) {
      others <- setdiff(which(K[, j] != 0), j)
      means <- -drop(deviations[, others, drop = FALSE] %*% K[others, j]) / K[j, j]
      sds <- sqrt(scales / K[j, j])
      deviations[, j] <- means + sds * bounded_normals(
        (lower[, j] - means) / sds, (upper[, j] - means) / sds
      )
    }
  }
  list(deviations = deviations, scales = scales)
}

# By inversion, in the lower tail, where probabilities keep their digits.
bounded_normals <- function(lower, upper) {
  sign <- 1 - 2 * (lower > -upper)
  from <- pmin(sign * lower, sign * upper)
  to <- pmax(sign * lower, sign * upper)
  below <- stats::pnorm(from)
  x <- stats::qnorm(below + stats::runif(length(to)) * (stats::pnorm(to) - below))
  sign * ifelse(is.finite(x), pmin(pmax(x, from), to), to)
}

# A named list of summaries, one for each column of the result.
summarise_target <- function(conditional, name, margin, level) {
  levels <- margin$levels
  thresholds <- margin$thresholds
  has_few <- length(levels) %in% seq_len(max_ordinal_levels)
  means <- conditional$means
  sds <- sqrt(conditional$variances)
  averaged <- function(x) {
    with_errors(function(i) list(estimate = rowMeans(x[, i, drop = FALSE])), ncol(x))
  }
  if (length(levels) > 0L && !margin$keeps_units && (has_few || !is.numeric(levels))) {
    below <- function(k) stats::pnorm((c(-Inf, thresholds, Inf)[k] - means) / sds)
    chances <- lapply(
      seq_along(levels),
      function(k) averaged(matrix(below(k + 1L) - below(k), nrow(means), ncol(means)))
    )
    return(stats::setNames(chances, paste0(name, "=", levels)))
  }
  observed <- function(z) levels[1L + findInterval(z, thresholds)]
  values <- if (length(levels) > 0L) {
    array(observed(means + sds * stats::rnorm(length(sds))), dim(sds))
  }
  expected <- if (has_few) {
    steps <- Map(function(step, at) step * stats::pnorm(means, at, sds), diff(levels), thresholds)
    Reduce(`+`, steps, levels[1L])
  }
  summary <- with_errors(function(index) {
    own <- function(x) x[, index, drop = FALSE]
    summary <- summarise_normals(rowMeans(own(means)), own(means), own(sds)^2, level)
    if (is.null(values)) {
      return(summary)
    }
    summary <- lapply(summary, observed)
    summary$estimate <- rowMeans(own(expected %||% values))
    if (!is.null(level)) summary$sd <- sqrt(rowMeans((own(values) - summary$estimate)^2))
    summary
  }, ncol(means))
  stats::setNames(list(summary), name)
}
