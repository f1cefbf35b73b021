#' Compare posteriors by leave-one-out cross-validation
#'
#' A method for `loo::loo()`. It estimates how well a posterior over graphs predicts each row from
#' the others, by Pareto-smoothed importance sampling (Vehtari, Gelman and Gabry 2017). Give several
#' results to `loo::loo_compare()` to choose among Gaussian, t, skew-normal and covariance fits, or
#' among covariates. They must be fits to the same variables and rows.
#'
#' A row with missing values counts by the density of those that it has. Densities are on the scale
#' of the data, so fits with different margins can be compared. For that, the margins are taken as
#' known; the probability of a ranked number is spread over the distance to its neighbours, and a
#' factor counts by the probability of its level. With `subject`, a row is predicted from the
#' subject's other rows. The default `D` is taken from all rows, and is not refitted.
#'
#' It is an error, which says why, for:
#' * `lags`, since a row that is left out would remain in the past of the next;
#' * `weights`;
#' * a fit that has not kept its rows: see [wishgraph-tables].
#'
#' @param x A `graph_posterior`, from [learn_graph()].
#' @param ... `save_psis` and `cores`, for `loo::loo()`. Any other argument is an error.
#' @return An object of class `psis_loo`, from up to 4,000 draws, with a point for each row that the
#'   fit used. Its printout says when some rows are too influential for the estimate to be trusted.
#' @references Vehtari, A., Gelman, A. and Gabry, J. (2017). Practical Bayesian model evaluation
#'   using leave-one-out cross-validation and WAIC. *Statistics and Computing* 27, 1413-1432.
#' @examplesIf requireNamespace("loo", quietly = TRUE)
#' concentration <- loo::loo(learn_graph(log(trees)))
#' heavy <- loo::loo(learn_graph(log(trees), tails = "t", iter = 1000))
#' loo::loo_compare(list(normal = concentration, t = heavy))
#' @exportS3Method loo::loo
loo.graph_posterior <- function(x, ...) { # nolint: object_name_linter.
  check_known_dots(function(save_psis, cores) NULL, ...)
  fit <- check_can_leave_out(check_posterior(x, "x"))
  spec <- fit$spec
  chains <- fit$run$chains
  affordable <- max_loo_densities / spec$n / (1 + box_cost * sum(is_ranked(spec)))
  wanted <- max(min(max_loo_draws, affordable), least_loo_draws) %/% chains
  draws <- posterior_draws(fit)
  iter <- draw_count(draws) %/% chains
  kept <- spaced(iter, wanted)
  densities <- row_log_densities(subset_draws(draws, in_each_chain(kept, iter, chains)), fit)
  efficiencies <- rep(1, ncol(densities))
  if (fit$run$method == "mcmc") efficiencies[] <- typical_efficiency(densities, chains)
  result <- loo::loo(densities, r_eff = efficiencies, ...)
  # loo_compare() warns if these differ.
  structure(result, yhash = response_hash(spec))
}

# Of the variables' values as they were given, whatever their order and the model. Only their first
# digits count, since centring has rounded the last.
response_hash <- function(spec) {
  digits <- lapply(order(spec$variables, method = "radix"), function(j) {
    x <- spec$parts$cells$frame[[j]] %||% unscored(spec$values[, j] + spec$centres[j], spec, j)
    x <- as.double(x)
    unit <- 2^floor(log2(pi * max(abs(x), na.rm = TRUE)) - 20)
    round(x / unit + 1 / pi) * unit + 0
  })
  paste(core_checksum(writeBin(unlist(digits), raw())), collapse = "")
}

unscored <- function(scores, spec, j) {
  map <- score_map_of(spec, j)
  if (is.null(map)) scores else stats::approx(map$scores, map$values, scores, rule = 2L)$y
}

# With many rows, fewer draws are used, so that the matrix of densities stays near 160 MB.
max_loo_draws <- 4000
least_loo_draws <- 400
max_loo_densities <- 2e7
# A ranked cell takes about as long as this many densities.
box_cost <- 2

check_can_leave_out <- function(fit) {
  spec <- fit$spec
  check_not_wide(spec, "Leave-one-out cross-validation")
  refuse_fit <- function(...) abort("argument", "Leave-one-out cross-validation ", ...)
  faults <- each_part("loo_fault", spec, spec)
  unknown <- setdiff(names(spec$parts), names(faults))
  faults <- c(unlist(faults), paste0("is not available with ", unknown, ".", recycle0 = TRUE))
  if (length(faults) > 0L) refuse_fit(faults[[1L]])
  check_has_rows(spec, "Leave-one-out cross-validation")
  if (!has_all_rows(spec)) {
    abort(
      "limit", "Leave-one-out cross-validation needs every row, and a fit keeps them only up to ",
      with_commas(max_kept_rows), " rows and ", with_commas(max_kept_values), " values. Compare ",
      "fits to a sample of the rows."
    )
  }
  if (needs_rows(spec) && is.null(fit$draws$parameters) && !any(is_ranked(spec))) {
    refuse_fit("needs draws of the means, which this fit lacks. Call learn_graph() again.")
  }
  fit
}

# A row for each draw, and a column for each row of the data.
#
# Where the means have no draws, they are integrated out given the other rows. A row with leverage h
# then has the residual e / (1 - h), and the covariance matrix Sigma / (1 - h).
row_log_densities <- function(draws, fit) {
  spec <- fit$spec
  means <- spec$parts$means
  none <- matrix(0, 0L, draw_count(draws))
  control <- list(
    parameters = none, nu = rbind(none, draws$nu), slopes = rbind(none, draws$slopes),
    is_inverse = family_terms(spec$family)$matrix == "covariance", threads = default_threads()
  )
  cells <- cell_bounds(fit)
  remaining <- 1 - check_leverages(leverages(means, spec), spec$rows$places)
  basis <- means$basis
  if (!is.null(draws$parameters)) {
    locations <- seq_along(spec$variables)
    control$parameters <- draws$parameters
    control$parameters[locations, ] <- draws$parameters[locations, ] - core_offsets(spec)$centres
    control$parameters[locations[has_subjects(spec)], ] <- 0
    remaining <- 1 - has_subjects(spec) / means$counts[means$subject]
    shifts <- 0
    if (has_subjects(spec)) shifts <- means_without_row(fit, cells$centres, control$parameters)
  } else {
    fitted <- fitted_rows(means, means$means, means$slopes)
    if (needs_rows(spec)) {
      fitted[] <- rep(completed_means(fit) - core_offsets(spec)$centres, each = spec$n)
    }
    shifts <- cells$centres - (cells$centres - fitted) / remaining
    basis <- basis[, 0L, drop = FALSE]
  }
  scaled <- function(x) (x - shifts) * sqrt(remaining)
  rows <- list(
    values = scaled(cells$lower), upper = scaled(cells$upper), ranked = is_ranked(spec),
    covariates = basis * sqrt(remaining), design_effect = 1
  )
  sizes <- rowSums(!is.na(spec$values[, !is_ranked(spec), drop = FALSE]))
  core(core_log_densities(rows, draws, control), arg = "x") +
    rep(sizes / 2 * log(remaining) + log_jacobians(spec), each = draw_count(draws))
}

# The `lower` and `upper` bounds of each cell less its variable's centre, which differ only if it is
# ranked, and a typical value between them.
cell_bounds <- function(fit) {
  spec <- fit$spec
  cells <- list(lower = spec$values, upper = spec$values, centres = spec$values)
  thresholds <- if (any(is_ranked(spec))) ranked_margins(fit)$thresholds
  for (j in which(is_ranked(spec))) {
    level <- match(spec$parts$cells$frame[[j]], ranked_levels(spec, j))
    cells$lower[, j] <- c(-Inf, thresholds[[j]])[level]
    cells$upper[, j] <- c(thresholds[[j]], Inf)[level]
    cells$centres[, j] <- level_centres(spec, j, thresholds[[j]])[level]
  }
  cells
}

# A fit keeps no draws of its subjects' means. So each row's share is taken out of their posterior
# means, as it would be out of plain ones.
means_without_row <- function(fit, values, parameters) {
  spec <- fit$spec
  part <- spec$parts$means
  means <- t(t(known_means(spec, fit)$means) - core_offsets(spec)$centres)
  means[is.na(means)] <- 0
  slopes <- matrix(rowMeans(parameters), ncol = ncol(values), byrow = TRUE)[-1L, , drop = FALSE]
  shares <- (if (has_heavy_tails(spec)) row_weights(fit)[spec$rows$places] else 1) * !is.na(values)
  others <- pmax(rowsum(shares, part$subject)[part$subject, , drop = FALSE] - shares, 0.5)
  residuals <- replace(values - fitted_rows(part, means, slopes), is.na(values), 0)
  means[part$subject, , drop = FALSE] - residuals * shares / others
}

# For each row, what takes the density of its scores and the probability of its ranks to a density
# of its values.
log_jacobians <- function(spec) {
  terms <- array(0, dim(spec$values))
  for (j in which(is_scored(spec))) {
    map <- score_map_of(spec, j)
    slopes <- log(local_spacing(map$scores) / local_spacing(map$values))
    scores <- spec$values[, j] + spec$centres[j]
    terms[, j] <- stats::approx(map$scores, slopes, scores, rule = 2L, ties = "ordered")$y
  }
  for (j in which(is_ranked(spec))) {
    levels <- ranked_levels(spec, j)
    if (is.numeric(levels)) {
      terms[, j] <- -log(local_spacing(levels))[match(spec$parts$cells$frame[[j]], levels)]
    }
  }
  rowSums(terms, na.rm = TRUE)
}

check_leverages <- function(leverages, places) {
  lone <- which(leverages > 1 - 1e-8)
  if (length(lone) > 0L) {
    abort(
      "data", "Leave-one-out cross-validation cannot predict ", rows_named(places[lone]),
      ": no other row has the same level of a covariate. Merge the rare levels."
    )
  }
  leverages
}

# All rows get the same relative efficiency, loo's `r_eff`: the median over this many of them.
efficiency_rows <- 25L

typical_efficiency <- function(densities, chains) {
  columns <- spaced(ncol(densities), efficiency_rows)
  sizes <- apply(densities[, columns, drop = FALSE], 2L, function(x) {
    quietly(posterior::ess_mean)(matrix(exp(x - max(x)), ncol = chains))
  })
  min(stats::median(sizes, na.rm = TRUE) / nrow(densities), 1, na.rm = TRUE)
}
