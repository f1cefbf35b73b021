# Student's t: each row's covariance matrix is divided by a weight of its own. The part has any
# `row_names`, for those weights. Its block of draws is `nu`.

tails_part <- function() {
  list(
    arguments = function(request) if (identical(request$tails, "t")) c(tails = "`tails = \"t\"`"),
    new = function(table, request) {
      if (identical(request$tails, "t")) list(row_names = text_row_names(table))
    },
    prepare = with_first_weights, needs_rows = TRUE, is_modelled = TRUE,
    to_core = function(rows, spec) replace(rows, "has_heavy_tails", TRUE),
    request = function(spec) TRUE, traces = function(draws, spec) draws["nu"],
    describe = describe_tails, loo_fault = function(spec) NULL,
    locate = function(setting, spec, fit, draws) c(setting, draws["nu"]),
    innovate = function(x, draw) x / sqrt(stats::rchisq(nrow(x), draw$nu) / draw$nu)
  )
}

# The rows are centred at their medians, and weighed before anything is known of their correlations.
with_first_weights <- function(sample) {
  sample$centres <- apply(sample$values, 2L, stats::median, na.rm = TRUE)
  x <- sample$values - rep(sample$centres, each = sample$n)
  spreads <- apply(abs(x), 2L, function(values) stats::median(values[values > 0], na.rm = TRUE))
  c(sample, list(weights = t_weights(x / rep(spreads, each = nrow(x))), reweigh = t_weights))
}

# The range of nu under the prior of src/rows/tails.cpp, and about how much log likelihood heavy
# tails must gain to outweigh that prior.
nu_range <- c(1, 1e4)
heavy_tails_cost <- 4

# The t weights of standardised rows. Their correlations are used if they come with `weights`, and
# are few enough to be known. The new weights have a mean of 1, which speeds the algorithm (Kent et
# al. 1994).
t_weights <- function(z, weights = NULL) {
  sizes <- pmax(rowSums(!is.na(z)), 1)
  z[is.na(z)] <- 0
  pulls <- z
  if (!is.null(weights) && ncol(z) <= min(nrow(z) / rows_per_slope, max_joint_size)) {
    pulls <- z %*% ridged_inverse(core_crossprod(weighted(z, weights)) / nrow(z))
  }
  distances <- rowSums(pulls * z) + 1e-12
  given <- function(nu) {
    distances * stats::qf(0.5, ncol(z), nu) / stats::median(distances / sizes)
  }
  log_likelihood <- function(log_nu) {
    scaled <- given(exp(log_nu))
    sum(stats::df(scaled / sizes, sizes, exp(log_nu), log = TRUE) + log(scaled))
  }
  best <- stats::optimize(log_likelihood, log(nu_range), maximum = TRUE, tol = 0.05)
  is_heavy <- best$objective > log_likelihood(log(nu_range[2L])) + heavy_tails_cost
  nu <- if (is_heavy) exp(best$maximum) else nu_range[2L]
  weights <- (nu + sizes) / (nu + given(nu))
  weights / mean(weights)
}

# The posterior mean weight of each row of the user's table.
row_weights <- function(fit) {
  spec <- fit$spec
  if (!has_heavy_tails(spec)) {
    abort(
      "argument", "The rows of this fit have no weights of the model's own, since its tails are ",
      "normal. Fit with `tails = \"t\"` to let it discount some."
    )
  }
  places <- spec$rows$places[series_windows(spec$rows$series, lags_of(spec))[, 1L]]
  weights <- replace(rep(NA_real_, spec$rows$total), places, row_average(fit, "weights"))
  stats::setNames(weights, spec$parts$tails$row_names)
}

# A row is called discounted below this weight.
discounted_weight <- 0.25
# From here on, a t distribution is hard to tell from a normal one.
nearly_normal_nu <- 30

describe_tails <- function(spec, fit, draws) {
  nu <- stats::quantile(draws$nu, c(0.5, 0.025, 0.975), names = FALSE)
  shown <- formatC(signif(nu, 2L), format = "fg", big.mark = ",")
  paste0(
    "Tails: Student's t with nu = ", shown[1L], " (95% interval ", shown[2L], " to ", shown[3L],
    ")", if (nu[1L] > nearly_normal_nu) ", which is close to normal",
    ". Rows with a weight below ", discounted_weight, ": ",
    with_commas(sum(row_weights(fit) < discounted_weight, na.rm = TRUE)),
    "; see weights(fit). A missing edge is a zero ",
    tolower(family_terms(spec$family)$effect_label), ", not independence."
  )
}
