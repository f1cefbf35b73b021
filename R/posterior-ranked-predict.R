# Predicting where some columns are ranked. A given level only bounds its latent value, so a Gibbs
# sampler runs through the draws, for all rows at once.

# As in column_kinds(), a column with more levels is continuous.
max_predicted_levels <- 20L
# Sweeps before the first draw, and for each draw.
prediction_warmup <- 25L
prediction_sweeps <- 2L
# Draws are dropped to keep the latent cells that are drawn within `max_prediction_cells`, but
# `least_prediction_draws` are always used.
least_prediction_draws <- 200
max_prediction_cells <- 3e7

ranked_levels <- function(latent, j) sort(unique(latent$frame[[j]]))

# For each ranked variable, the latent values between its levels. Without a design they follow from
# its margin.
level_thresholds <- function(fit) {
  latent <- fit$model$latent
  counts <- lapply(seq_along(latent$ranked), function(j) {
    if (latent$ranked[j]) tabulate(match(latent$frame[[j]], ranked_levels(latent, j)))
  })
  if (is.null(fit$row_states)) {
    return(lapply(counts, function(x) stats::qnorm(cumsum(x) / sum(x))[-length(x)]))
  }
  owners <- rep(seq_along(counts), pmax(lengths(counts) - 1L, 0L))
  unname(split(row_average(fit, "thresholds"), factor(owners, seq_along(counts))))
}

# Takes the latent values of each ranked column to its own.
with_observed_margins <- function(frame, latent, thresholds) {
  for (j in which(as.logical(latent$ranked))) {
    frame[[j]] <- ranked_levels(latent, j)[1L + findInterval(frame[[j]], thresholds[[j]])]
  }
  frame
}

# `newdata` with the number of a level for each ranked value. A number between two levels gets a
# half, and one beyond them all the nearest.
with_level_numbers <- function(newdata, model) {
  if (!is.data.frame(newdata) && !is.matrix(newdata)) check_table(newdata, "newdata")
  frame <- as.data.frame(without_integer64(newdata))
  if (is.null(colnames(newdata)) && ncol(frame) == length(model$variables)) {
    names(frame) <- model$variables
  }
  for (j in which(model$latent$ranked & model$variables %in% names(frame))) {
    name <- model$variables[j]
    levels <- ranked_levels(model$latent, j)
    given <- without_labels(frame[[name]])
    if (!is.numeric(levels) || !is.numeric(given)) {
      labels <- if (is.factor(levels)) levels(levels) else as.character(levels)
      codes <- match(as.character(given), labels)
      if (any(is.na(codes) & !is.na(given))) {
        abort(
          "data", "In `newdata`, ", name, " has the unknown ",
          list_of(dQuote(unique(given[is.na(codes) & !is.na(given)]), FALSE)), ". Its levels are ",
          list_of(labels), "."
        )
      }
      given <- codes
      levels <- match(as.character(levels), labels)
    }
    below <- findInterval(given, levels)
    frame[[name]] <- pmin(pmax(below + (!given %in% levels) / 2, 1), length(levels))
  }
  frame
}

predict_ranked <- function(fit, draws, newdata, vars, level) {
  model <- fit$model
  if (lags_of(model$design) > 0L) {
    abort(
      "argument", "predict() cannot combine `lags` with ordinal or ranked columns, whose past is ",
      "latent. To predict such values, fit with them as NA and use imputations()."
    )
  }
  if (missing(newdata)) read_newdata(newdata, model)
  x <- read_newdata(with_level_numbers(newdata, model), model)
  groups <- prediction_groups(x, vars, model)
  cells <- prediction_sweeps * length(x) * length(groups)
  draws <- spread_draws(draws, max(floor(max_prediction_cells / cells), least_prediction_draws))
  check_result_size(
    2 * nrow(x) * length(unlist(groups)) * as.double(draw_count(draws)), "The predictions' draws",
    "Choose fewer rows, or some variables with `vars`."
  )
  thresholds <- level_thresholds(fit)
  setting <- row_setting(x, newdata, model, draws, fit)
  is_open <- is.na(setting$locations)
  report_unplaced(is_open[, unlist(groups), drop = FALSE], model)
  setting$locations[is_open] <- 0
  bounds <- stacked_bounds(replace(x, is_open, NA), groups, thresholds)
  summaries <- unlist(recursive = FALSE, Map(function(conditional, j) {
    if (!is.null(setting$extra)) conditional$variances <- conditional$variances + setting$extra[, j]
    rapply(
      summarise_target(conditional, j, model, thresholds, level),
      function(values) replace(values, is_open[, j], NA),
      how = "replace"
    )
  }, latent_conditionals(bounds, setting, draws, model), unlist(groups)))
  fields <- prediction_fields(level, prediction_errors(level))
  result <- lapply(stats::setNames(nm = fields), function(field) {
    values <- lapply(
      summaries, function(x) if (is.null(x[[field]])) NA * x$estimate else x[[field]]
    )
    matrix(
      unlist(values), nrow(x), length(values), dimnames = list(rownames(newdata), names(values))
    )
  })
  if (is.null(level)) structure(result$estimate, mcse = result$mcse) else result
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
latent_conditionals <- function(bounds, setting, draws, model) {
  count <- nrow(setting$locations)
  rows <- rep(seq_len(count), length(bounds$groups))
  targets <- unlist(bounds$groups)
  copy <- rep(seq_along(bounds$groups), lengths(bounds$groups))
  cells <- cbind(c(outer(seq_len(count), count * (copy - 1L), `+`)), rep(targets, each = count))
  precisions <- map_matrices(draws, model_terms(model$type)$as_precision)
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
      setting$inflation[rows], draws[["nu"]][d]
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
summarise_target <- function(conditional, j, model, thresholds, level) {
  name <- model$variables[j]
  means <- conditional$means
  sds <- sqrt(conditional$variances)
  averaged <- function(x) {
    with_errors(function(i) list(estimate = rowMeans(x[, i, drop = FALSE])), ncol(x))
  }
  levels <- if (model$latent$ranked[j]) ranked_levels(model$latent, j)
  if (length(levels) > 0L && (length(levels) <= max_predicted_levels || !is.numeric(levels))) {
    below <- function(k) stats::pnorm((c(-Inf, thresholds[[j]], Inf)[k] - means) / sds)
    chances <- lapply(
      seq_along(levels),
      function(k) averaged(matrix(below(k + 1L) - below(k), nrow(means), ncol(means)))
    )
    return(stats::setNames(chances, paste0(name, "=", levels)))
  }
  observed <- function(z) levels[1L + findInterval(z, thresholds[[j]])]
  values <- if (length(levels) > 0L) {
    array(observed(means + sds * stats::rnorm(length(sds))), dim(sds))
  }
  summary <- with_errors(function(index) {
    own <- function(x) x[, index, drop = FALSE]
    summary <- summarise_normals(rowMeans(own(means)), own(means), own(sds)^2, level)
    if (is.null(values)) {
      return(summary)
    }
    summary <- lapply(summary, observed)
    summary$estimate <- rowMeans(own(values))
    if (!is.null(level)) summary$sd <- sqrt(rowMeans((own(values) - summary$estimate)^2))
    summary
  }, ncol(means))
  stats::setNames(list(summary), name)
}
