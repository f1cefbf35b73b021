# Whether to trust a run.

# The number of independent graphs that would give each edge's probability as precisely.
edge_ess <- function(fit) {
  ifelse(fit$edges$mcse > 0, stats::dlogis(fit$edges$log_odds) / fit$edges$mcse^2, NA_real_)
}

worst_diagnostics <- function(fit) {
  extreme <- function(f, x) if (all(is.na(x))) NA_real_ else f(x, na.rm = TRUE)
  list(
    rhat = extreme(max, c(all_probabilities(fit, "rhat"), fit$run$diagnostics$rhat)),
    ess = extreme(min, fit$run$diagnostics$ess), mcse = extreme(max, all_probabilities(fit, "mcse"))
  )
}

# What the chains disagree on, from the worst down.
disputed_labels <- function(fit) {
  rhat <- all_probabilities(fit, "rhat")
  disputed <- which(rhat > 1.05)
  if (length(disputed) == 0L) {
    return(character())
  }
  others <- lapply(hooks_of("indicators", fit$spec), function(kind) kind$labels(fit$spec))
  labels <- c(pair_labels(fit$spec$variables, fit_pairs(fit)), unlist(others, use.names = FALSE))
  labels[disputed[order(-rhat[disputed])]]
}

# With a larger Monte Carlo error, an edge's probability is not good to one digit.
max_trusted_error <- 0.05

convergence_problems <- function(fit) {
  worst <- worst_diagnostics(fit)
  disputed <- disputed_labels(fit)
  c(
    if (isTRUE(worst$rhat > 1.05)) {
      paste0(
        "the chains disagree (R-hat up to ", sprintf("%.2f", worst$rhat),
        if (length(disputed) > 0L) ", on ", list_of(disputed, 3L), ")"
      )
    },
    if (!isTRUE(worst$ess >= 100)) {
      paste("the effective size is", if (is.na(worst$ess)) "unknown" else round(worst$ess))
    },
    if (isTRUE(worst$mcse > max_trusted_error)) {
      sprintf("an edge's Monte Carlo error is %.2f", worst$mcse)
    },
    if (isTRUE(fit$run$weight_ess < 100)) {
      sprintf("the weights of the exact correction leave %.0f effective draws", fit$run$weight_ess)
    }
  )
}

warn_if_unconverged <- function(fit) {
  problems <- convergence_problems(fit)
  advice <- family_terms(fit$spec$family)$modes_advice
  if (length(problems) > 0L) {
    warn(
      "convergence", "The run is too short to trust: ", list_of(problems), ". Continue it with ",
      "`update(fit, iter = ", max(3 * kept_sweeps(fit), 500), ")`. If the trace plot shows ",
      "a trend, start again with a longer `warmup`.",
      if (isTRUE(worst_diagnostics(fit)$rhat > 1.05) && !is.null(advice)) paste("", advice)
    )
  }
}

missed_target_advice <- function(fit, target_se) {
  needed <- length_needed(fit, target_se)
  paste0(
    "That would take a run about ", with_commas(signif(needed, 2L)), " times as long. ",
    if (!has_room_to_double(fit)) {
      "Its weighted draws are at their limit: raise `target_se`, or start again with more `thin`."
    } else if (needed > 2^max_doublings) {
      paste("One call lengthens a run at most", 2^max_doublings, "times: raise `target_se`.")
    } else {
      paste0("Raise `target_se`, or go on with `update(fit, target_se = ", format(target_se), ")`.")
    }
  )
}

warn_if_target_missed <- function(fit, target_se) {
  worst <- worst_error(fit)
  if (isTRUE(worst > target_se)) {
    warn(
      "accuracy", sprintf("An edge's Monte Carlo error is %.2g, above `target_se` = ", worst),
      format(target_se), ". ",
      if (fit$run$method == "mcmc") {
        missed_target_advice(fit, target_se)
      } else {
        "The constants are at their limit of draws: raise `target_se`."
      }
    )
  }
}
