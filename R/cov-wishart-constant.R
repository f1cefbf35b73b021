# The constant and the evidence of a cov_wishart.

#' @rdname log_constant
#' @export
log_constant.cov_wishart <- function(object, method = "auto", # nolint: object_name_linter.
                                     target_se = 0.01, ..., max_draws = NULL,
                                     threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  control <- constant_control(method, target_se, max_draws, threads, c("auto", "importance"))
  sum_covariance_constants("log z_G", list(check_proper(object, "object")), 1, 0, control)
}

#' @rdname log_constant
#' @export
log_evidence.cov_wishart <- function(prior, data, target_se = 0.01, # nolint: object_name_linter.
                                     method = "auto", ..., na = "fail", max_draws = NULL,
                                     threads = getOption("wishgraph.threads", 2),
                                     design_effect = NULL) {
  check_dots_empty(...)
  control <- constant_control(method, target_se, max_draws, threads, c("auto", "importance"))
  pair <- conjugate_pair(prior, data, na, design_effect, "prior", is_for_evidence = TRUE)
  posterior <- pair$posterior
  offset <- -sum(posterior$alpha - prior$alpha) * log(2 * pi) / 2
  # The annealing mixes so slowly near a singular matrix that a long run would not help.
  if (!is.null(singular_component(posterior$U, posterior$graph, 1e-7))) {
    control$max_work <- control$max_work / 20
  }
  withCallingHandlers(
    sum_covariance_constants("log evidence", pair, c(1, -1), offset, control),
    wishgraph_warning_accuracy = function(condition) suggest_scaling(condition, posterior)
  )
}

# Restates a warning about accuracy with its likely cause, if that is the scale of the prior.
suggest_scaling <- function(condition, posterior) {
  singular <- singular_component(posterior$U, posterior$graph, 1e-3)
  if (!is.null(singular)) {
    warn(
      "accuracy", conditionMessage(condition), " The likely cause is that `U` plus the scatter ",
      "matrix is nearly singular on ", list_of(singular), ": put `U` on the scale of the data's ",
      "variances, with `U = \"variances\"`."
    )
    invokeRestart("muffleWarning")
  }
}

sum_covariance_constants <- function(quantity, distributions, signs, offset, control) {
  ordered <- lapply(distributions, core_cov_wishart)
  control$seed <- draw_seed()
  result <- core(core_covariance_constants(ordered, signs, control), ordered[[1L]]$graph, "U")
  estimate_from_core(quantity, result, offset, control$target_se)
}
