# The data of a skew-normal fit: the responses, their covariates, and least squares between them.

# `basis` is that of the means after a column of ones, and `least_squares` regresses the responses
# on it. `tau` is NULL if it is to be estimated. The `penalty` is FALSE at first where it `is_open`.
skew_problem <- function(data, tau, covariates, penalty, na, most, correct, design_effect) {
  if (!is.null(penalty)) check_flag(penalty, "penalty")
  settings <- list(tau = read_fit_tau(tau), penalty = isTRUE(penalty), is_open = is.null(penalty))
  data <- with_scatter(read_sample(data, na, covariates, at_most(most)))
  if (is.null(data$values)) {
    abort(
      "data",
      "A skew-normal fit needs the rows of `data`, since covariances say nothing of skewness."
    )
  }
  report_findings(data)
  means <- data$parts$means
  problem <- c(settings, list(
    basis = cbind(1, means$basis), to_coefficients = means$to_coefficients,
    sample = list(
      spec = ml_spec(data),
      correction = chosen_design(data, "concentration", correct, design_effect)
    )
  ))
  with_responses(problem, data$values, data$names, data$centres)
}

with_responses <- function(problem, y, names, offsets = 0) {
  slopes <- crossprod(problem$basis, y) / nrow(y)
  problem$residuals <- y - problem$basis %*% slopes
  slopes[1L, ] <- slopes[1L, ] + offsets
  problem$least_squares <- slopes
  problem$sample <- list(
    S = with_names(core_crossprod(problem$residuals) / nrow(y), names), n = nrow(y),
    df = nrow(y) - ncol(problem$basis), means = slopes[1L, ], covariates = ncol(problem$basis),
    spec = problem$sample$spec, correction = problem$sample$correction
  )
  problem
}

responses <- function(problem) {
  y <- problem$residuals + problem$basis %*% problem$least_squares
  colnames(y) <- rownames(problem$sample$S)
  y
}

read_fit_tau <- function(tau) {
  if (is.null(tau) || any(vapply(list("estimate", NA, NA_real_), identical, NA, tau))) {
    return(NULL)
  }
  if (!is_number(tau) || abs(tau) > 40) refuse(tau, "tau", "NULL, or one number from -40 to 40")
  as.double(tau)
}

# solve(problem), under the penalty if that is open and the result has no finite maximum.
with_finite_maximum <- function(problem, solve, is_finite) {
  if (!isTRUE(problem$is_open)) {
    return(solve(problem))
  }
  result <- solve(replace(problem, "penalty", FALSE))
  if (is_finite(result)) result else solve(replace(problem, "penalty", TRUE))
}
