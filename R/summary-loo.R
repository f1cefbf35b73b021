#' Compare posteriors by leave-one-out cross-validation
#'
#' A method for `loo::loo()`. It estimates how well a posterior over graphs predicts each row from
#' the others, by Pareto-smoothed importance sampling (Vehtari, Gelman and Gabry 2017). Give several
#' results to `loo::loo_compare()` to choose among Gaussian, t, skew-normal and covariance fits, or
#' among covariates. They must be fits to the same variables and rows.
#'
#' A row with missing values counts by the density of those that it has. With `subject`, a row is
#' predicted from the subject's other rows. The default `D` is taken from all rows, and is not
#' refitted.
#'
#' It is an error, which says why, for:
#' * ordinal or ranked columns, since ranks give a row no density;
#' * `lags`, since a row that is left out would remain in the past of the next;
#' * `subject` together with `tails = "t"` or missing values;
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
  wanted <- max(min(max_loo_draws, max_loo_densities / spec$n), least_loo_draws) %/% chains
  draws <- posterior_draws(fit)
  iter <- draw_count(draws) %/% chains
  kept <- unique(round(seq(1, iter, length.out = wanted)))
  densities <- row_log_densities(subset_draws(draws, in_each_chain(kept, iter, chains)), spec)
  efficiencies <- rep(1, ncol(densities))
  if (fit$run$method == "mcmc") efficiencies[] <- typical_efficiency(densities, chains)
  result <- loo::loo(densities, r_eff = efficiencies, ...)
  # loo_compare() warns if these differ.
  structure(result, yhash = paste(c(sort(spec$variables), spec$n), collapse = " "))
}

# With many rows, fewer draws are used, so that the matrix of densities stays near 160 MB.
max_loo_draws <- 4000
least_loo_draws <- 400
max_loo_densities <- 2e7

check_can_leave_out <- function(fit) {
  spec <- fit$spec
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
  if (needs_rows(spec) && is.null(fit$draws$parameters)) {
    refuse_fit("needs draws of the means, which this fit lacks. Call learn_graph() again.")
  }
  fit
}

# A row for each draw, and a column for each row of the data.
#
# Where the means have no draws, they are integrated out given the other rows. A row with leverage h
# then has the residual e / (1 - h), and the covariance matrix Sigma / (1 - h).
row_log_densities <- function(draws, spec) {
  means <- spec$parts$means
  values <- spec$values
  none <- matrix(0, 0L, draw_count(draws))
  control <- list(
    parameters = none, nu = rbind(none, draws$nu), slopes = rbind(none, draws$slopes),
    is_inverse = family_terms(spec$family)$matrix == "covariance", threads = default_threads()
  )
  rows <- list(values = values, ranked = logical(ncol(values)), covariates = values[, 0L])
  remaining <- 1 - check_leverages(leverages(means, spec), spec$rows$places)
  if (needs_rows(spec)) {
    control$parameters <- draws$parameters -
      c(spec$centres, numeric(nrow(draws$parameters) - ncol(values)))
    rows$covariates <- means$basis
    remaining <- 1
  } else {
    rows$values <- (values - fitted_rows(means, means$means, means$slopes)) / sqrt(remaining)
  }
  core(core_log_densities(rows, draws, control), arg = "x") +
    rep(ncol(values) / 2 * log(remaining), each = draw_count(draws))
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
  columns <- unique(round(seq(1, ncol(densities), length.out = efficiency_rows)))
  sizes <- apply(densities[, columns, drop = FALSE], 2L, function(x) {
    quietly(posterior::ess_mean)(matrix(exp(x - max(x)), ncol = chains))
  })
  min(stats::median(sizes, na.rm = TRUE) / nrow(densities), 1, na.rm = TRUE)
}
