# The coefficients of the covariates, in a posterior or a maximum-likelihood fit.

check_has_covariates <- function(model) {
  if (covariate_count(model$design) == 0L) {
    abort(
      "argument", "The fit has no covariates. Give some with `covariates`, as in `~ age + sex`."
    )
  }
  if (isTRUE(model$prior_only)) {
    abort(
      "argument", "The prior on the coefficients is flat, so `prior_only` gives them no values."
    )
  }
}

# From the location and the slopes on the basis to the coefficients. Subjects leave no intercept.
to_coefficients <- function(design) {
  design$to_coefficients[if (has_subjects(design)) -1L else TRUE, , drop = FALSE]
}

# The least-squares `estimate`, with a column for each variable, and each term's standard error for
# a variable of variance 1.
fitted_coefficients <- function(model) {
  design <- model$design
  map <- to_coefficients(design)
  estimate <- map %*% rbind(model$means + colMeans(design$means), design$slopes)
  colnames(estimate) <- model$variables
  list(estimate = estimate, units = sqrt(rowSums(map^2) / model$n))
}

# A data frame with a row for each term of each variable.
covariate_table <- function(fit, level) {
  model <- fit$model
  check_has_covariates(model)
  map <- to_coefficients(model$design)
  size <- length(model$variables)
  draws <- posterior_draws(fit)
  summaries <- if (needs_rows(model)) {
    on_basis <- draws$parameters[c(t(matrix(seq_len(size * ncol(map)), size))), , drop = FALSE]
    summarise_with_errors(matrix(map %*% matrix(on_basis, ncol(map)), size * nrow(map)), level)
  } else {
    summarise_least_squares(draws, model, level)
  }
  names <- list(term = rep(rownames(map), size), variable = rep(model$variables, each = nrow(map)))
  list2DF(c(names, summaries))
}

# Given the covariance matrix, the coefficients are normal about their least-squares values.
summarise_least_squares <- function(draws, model, level) {
  check_probability(level, "level")
  fitted <- fitted_coefficients(model)
  variances <- variance_draws(draws, model)
  errors <- with_errors(function(index) {
    own <- variances[, index, drop = FALSE]
    summarise_normals(numeric(nrow(own)), 0 * own, own, level)
  }, ncol(variances))
  errors <- lapply(errors, function(x) c(outer(unname(fitted$units), x)))
  located <- c("estimate", "lower", "upper")
  replace(errors, located, lapply(errors[located], `+`, c(fitted$estimate)))
}

variance_draws <- function(draws, model) {
  if (model_terms(model$type)$matrix == "covariance") {
    return(draws$diagonals)
  }
  variables <- seq_along(model$variables)
  by_chunks(spread_draws(draws, max_inverse_draws(length(variables))), function(chunk) {
    inverse_draws(chunk, "covariance")[variables, , drop = FALSE]
  })
}

covariate_matrix <- function(fit) {
  table <- covariate_table(fit, 0.95)
  names <- lapply(table[c("term", "variable")], unique)
  shaped <- function(values) matrix(values, length(names$term), dimnames = unname(names))
  structure(shaped(table$estimate), mcse = shaped(table$mcse))
}

# As for lm(): the variances lose the degrees of freedom of the covariates, and the quantiles are t.
covariate_intervals <- function(fit, parm, level) {
  model <- fit_variables(fit)
  check_has_covariates(model)
  fitted <- fitted_coefficients(model)
  df <- fit$sample$df
  errors <- outer(fitted$units, sqrt(diag(fit$Sigma) * model$n / df))
  tails <- (1 + c(-1, 1) * check_probability(level, "level")) / 2
  intervals <- c(fitted$estimate) + outer(c(errors), stats::qt(tails, df))
  dimnames(intervals) <- list(
    paste0(model$variables[col(errors)], ":", rownames(fitted$estimate)[row(errors)]),
    paste(format(100 * tails, trim = TRUE, digits = 3L), "%")
  )
  if (missing(parm)) {
    return(intervals)
  }
  intervals[select_variables(parm, "parm", rownames(intervals), nrow(intervals)), , drop = FALSE]
}
