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
#' * a fit that has not kept its rows: see [check_fit()].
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
  check_can_leave_out(check_posterior(x, "x"))
  model <- x$model
  wanted <- max(min(max_loo_draws, max_loo_densities / model$n), least_loo_draws) %/% x$chains
  draws <- posterior_draws(x)
  iter <- draw_count(draws) %/% x$chains
  kept <- unique(round(seq(1, iter, length.out = wanted)))
  draws <- subset_draws(draws, c(outer(kept, iter * (seq_len(x$chains) - 1L), `+`)))
  densities <- row_log_densities(draws, model)
  efficiencies <- rep(1, ncol(densities))
  if (x$method == "mcmc") efficiencies[] <- typical_efficiency(densities, x$chains)
  result <- loo::loo(densities, r_eff = efficiencies, ...)
  # loo_compare() warns if these differ.
  structure(result, yhash = paste(c(sort(model$variables), model$n), collapse = " "))
}

# With many rows, fewer draws are used, so that the matrix of densities stays near 160 MB.
max_loo_draws <- 4000
least_loo_draws <- 400
max_loo_densities <- 2e7

check_can_leave_out <- function(fit) {
  model <- fit$model
  refuse_fit <- function(...) abort("argument", "Leave-one-out cross-validation ", ...)
  if (any(model$latent$ranked)) {
    refuse_fit(
      "is not valid for ordinal or ranked columns, and the fit has ",
      list_of(model$variables[model$latent$ranked]), ". Ranks give a row no density of its own. ",
      "Compare predict() on rows that you held out."
    )
  }
  if (lags_of(model$design) > 0L) {
    refuse_fit(
      "is not valid with `lags`: a row that is left out would remain in the past of the next. ",
      "Compare predict() on the end of the series."
    )
  }
  if (has_subjects(model$design) && needs_rows(model)) {
    refuse_fit(
      "cannot combine `subject` with `tails = \"t\"` or missing values, since the fit keeps no ",
      "draws of the subjects' means. For a few subjects, give them in `covariates` as a factor."
    )
  }
  check_has_rows(model, "Leave-one-out cross-validation")
  if (!has_all_rows(model)) {
    abort(
      "limit", "Leave-one-out cross-validation needs every row, and a fit keeps them only up to ",
      with_commas(max_kept_rows), " rows and ", with_commas(max_kept_values), " values. Compare ",
      "fits to a sample of the rows."
    )
  }
  if (needs_rows(model) && is.null(fit$draws$parameters)) {
    refuse_fit("needs draws of the means, which this older fit lacks. Call learn_graph() again.")
  }
}

# A row for each draw, and a column for each row of the data.
#
# Where the means have no draws, they are integrated out given the other rows. A row with leverage h
# then has the residual e / (1 - h), and the covariance matrix Sigma / (1 - h).
row_log_densities <- function(draws, model) {
  design <- model$design
  values <- model_rows(model)
  none <- matrix(0, 0L, draw_count(draws))
  control <- list(
    parameters = none, nu = rbind(none, draws[["nu"]]), slopes = rbind(none, draws$slopes),
    is_inverse = model_terms(model$type)$matrix == "covariance", threads = default_threads()
  )
  rows <- list(values = values, ranked = logical(ncol(values)), covariates = values[, 0L])
  remaining <- 1
  if (needs_rows(model)) {
    control$parameters <- draws$parameters -
      c(model_centres(model), numeric(nrow(draws$parameters) - ncol(values)))
    if (!is.null(design)) rows$covariates <- design$basis
    check_leverages(rowSums(rows$covariates^2) / model$n + 1 / model$n, design)
  } else {
    leverages <- rep(1 / model$n, model$n)
    if (!is.null(design)) {
      leverages <- 1 / design$counts[design$subject] + rowSums(design$basis^2) / model$n
      values <- values - fitted_rows(design, design$means, design$slopes)
    }
    remaining <- 1 - check_leverages(leverages, design)
    rows$values <- values / sqrt(remaining)
  }
  core(core_log_densities(rows, draws, control), arg = "x") +
    rep(ncol(values) / 2 * log(remaining), each = draw_count(draws))
}

check_leverages <- function(leverages, design) {
  lone <- which(leverages > 1 - 1e-8)
  if (length(lone) > 0L) {
    abort(
      "data", "Leave-one-out cross-validation cannot predict ",
      if (length(lone) == 1L) "row " else "rows ", list_of(design$places[lone]), ": no other row ",
      "has the same level of a covariate. Merge the rare levels."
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
