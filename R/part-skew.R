# Skew-normal rows. A row less xi is Gaussian, and is seen if its product with the *slopes*, plus a
# standard normal variable, is positive. That sum is the hidden variable. The part has no data.
#
# Its block of draws is `slopes`, which R/part-skew-draws.R makes of the core's.

skew_part <- function() {
  list(
    new = new_skew, needs_rows = TRUE, to_core = skew_to_core, request = function(spec) NULL,
    work = function(spec) spec$n * (15 + 3 * length(spec$variables)),
    goal = list(se = 0.01, cheap_se = 0.002), shown = without_hidden,
    on_data_scale = function(draws, spec) {
      replace(draws, "slopes", list(draws$slopes * sqrt(1 / spec$unit_variances)))
    },
    indicators = list(
      name = "skewed", labels = function(spec) paste("whether", spec$variables, "is skewed"),
      of = function(draws) which(draws$slopes != 0, arr.ind = TRUE)
    ),
    fields = function(fit) {
      named <- lapply(fit$indicators$skewed, stats::setNames, fit$spec$variables)
      list(skewed = named$probability, skewed_mcse = named$mcse)
    },
    print = print_probably_skewed,
    summary = list(
      name = "skewed", heading = "Skewed variables (those with a non-zero alpha)",
      table = skewed_table, print = print_skewed
    ),
    derived = skewed_derived_draws, inflation = skewed_inflation_draws,
    squares = skewed_square_draws, rival_log_odds = skewed_rival_log_odds,
    loo_fault = function(spec) NULL, locate = locate_skewed,
    innovate = function(x, draw) x * ifelse(drop(x %*% draw$slopes) > stats::rnorm(nrow(x)), 1, -1),
    simulator = function(spec, fit, rows) {
      function(inner, n, draw, ...) {
        inner(n) - if (spec$prior_only) rep(map_omega(draw, mean_shifts), each = n) else 0
      }
    }
  )
}

new_skew <- function(table, request) {
  if (!identical(request$family, "skew_normal")) {
    return(NULL)
  }
  if (is.null(table$values)) {
    abort(
      "data", "`model = \"skew_normal\"` needs the rows of `data`: covariances say nothing of ",
      "skewness."
    )
  }
  ranked <- which(request$margins %in% c("rank", "scores") | table$kinds != "continuous")
  if (length(ranked) > 0L) {
    abort(
      "data", "`model = \"skew_normal\"` cannot take ordinal, binary or ranked columns, and ",
      "`data` has ", list_of(default_names(table$names, table$size)[ranked]), ". Ranks say ",
      "nothing of skewness. Leave those columns out, or use `model = \"concentration\"`, in ",
      "which `margins = \"rank\"` allows any margins."
    )
  }
  list()
}

# Skewed rows draw their own means, in src/rows/skewed_rows.h.
skew_to_core <- function(rows, spec) {
  rows$windows <- NULL
  df <- max(spec$n / rows$design_effect - 1, 1)
  replace(rows, c("df", "skewed_pairs"), list(df, skewed_pairs(rows$values)))
}

# A row for each variable, from the most probably skewed down.
skewed_table <- function(fit, draws) {
  draws <- spread_draws(draws, max_inverse_draws(length(fit$skewed)) / 10)
  alpha <- summarise_rows(skewed_derived_draws(draws, "alpha", fit$spec))
  table <- data.frame(
    variable = names(fit$skewed), probability = fit$skewed, mcse = fit$skewed_mcse,
    alpha = alpha$estimate, lower = alpha$lower, upper = alpha$upper
  )
  sorted_by(table, -fit$skewed)
}

print_skewed <- function(table, most) {
  print_top(table, most, "`fit$skewed`", function(top) {
    with_shown_intervals(
      top, top["variable"], shown_probabilities(top),
      alpha = sprintf("%.2f", top$alpha)
    )
  })
}

print_probably_skewed <- function(fit, draws) {
  probable <- announce_probable(data.frame(probability = fit$skewed), "Variables skewed")
  if (nrow(probable) > 0L) print_skewed(utils::head(skewed_table(fit, draws), nrow(probable)), 20L)
  undecided <- sum(is_undecided_skew(probable$probability))
  if (undecided > 0L) {
    say(
      "Undecided: ", undecided, " of these. The prior probability is 0.5, and Gaussian data often ",
      "give up to 0.75."
    )
  }
}

# The prior odds are even, so this is a Bayes factor of at most 3.
is_undecided_skew <- function(probability) probability <= 0.75

locate_skewed <- function(setting, spec, fit, draws) {
  if (spec$prior_only) {
    setting$inputs <- matrix(1, nrow(setting$x), 1L)
    setting$coefficients <- lapply(asplit(-map_omega(draws, mean_shifts), 2L), rbind)
  }
  setting$predict <- function(...) predict_skewed(..., draws$slopes)
  setting
}
