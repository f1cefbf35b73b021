# The covariates of the means: their orthonormal basis, and their coefficients.

# The `basis` spans the covariates less their `covariate_means` in each subject, and has the
# identity as its mean squares and products. `to_coefficients` takes a regression on a column of
# ones and the basis back to the covariates, and is upper triangular. As in lm(), a column that
# others determine is not kept; `aliases` has its regression on those. Only a group may lose a whole
# term.
covariate_basis <- function(covariates, subject, is_group) {
  n <- length(subject)
  x <- covariates$matrix
  if (is.null(x)) {
    return(list(basis = matrix(0, n, 0L), to_coefficients = rbind("(Intercept)" = 1)))
  }
  counts <- tabulate(subject)
  centre <- colMeans(x)
  centred <- x - rep(centre, each = n)
  offsets <- unname(rowsum(centred, subject)) / counts * (length(counts) > 1L)
  within <- centred - offsets[subject, , drop = FALSE]
  is_between <- colSums(within^2) < 1e-14 * colSums(centred^2)
  within[, is_between | apply(x, 2L, function(values) all(values == values[1L]))] <- 0
  decomposition <- qr(within)
  kept <- seq_len(decomposition$rank)
  is_kept <- stats::setNames(seq_len(ncol(x)) %in% decomposition$pivot[kept], colnames(x))
  if (!is_group) check_terms_kept(covariates$terms, is_kept, is_between)
  if (!all(is_kept)) inform("covariates", describe_aliases(is_kept))
  slopes <- diag(length(kept))
  if (any(is_kept)) slopes <- sqrt(n) * backsolve(qr.R(decomposition), slopes, length(kept))
  to_coefficients <- rbind(c(1, -centre[is_kept] %*% slopes), cbind(0 * kept, slopes))
  dimnames(to_coefficients) <- list(c("(Intercept)", colnames(x)[is_kept]), NULL)
  list(
    basis = sqrt(n) * qr.Q(decomposition)[, kept, drop = FALSE], to_coefficients = to_coefficients,
    covariate_means = offsets + rep(unname(centre), each = length(counts)), is_kept = is_kept,
    aliases = qr.coef(decomposition, within[, !is_kept, drop = FALSE])[is_kept, , drop = FALSE]
  )
}

# `terms` has that of each column.
check_terms_kept <- function(terms, is_kept, is_between) {
  refuse_columns(
    unique(terms), !unique(terms) %in% terms[!is_between], "covariates",
    "has terms that are constant within every subject, and so collinear with the subjects' means",
    "Those means already adjust for them: remove them."
  )
  refuse_columns(
    unique(terms), !unique(terms) %in% terms[is_kept], "covariates",
    "has constant or collinear terms", "Remove them."
  )
}

describe_aliases <- function(is_kept) {
  if (!all(is_kept)) {
    paste0(
      "The covariates ", list_of(names(which(!is_kept))), " are constant or collinear with ",
      "others, so they have no coefficients."
    )
  }
}

# The model matrix `x` of new rows, on the basis of the `part`.
on_basis <- function(x, subject, part) {
  centred <- unname(x - part$covariate_means[subject, , drop = FALSE])
  kept <- centred[, part$is_kept, drop = FALSE]
  lost <- centred[, !part$is_kept, drop = FALSE]
  sizes <- abs(x[, !part$is_kept, drop = FALSE]) + abs(kept) %*% abs(part$aliases) + 1e-3
  refuse_columns(
    colnames(x)[!part$is_kept], colSums(abs(lost - kept %*% part$aliases) > 1e-6 * sizes) > 0,
    "newdata", "has covariates whose effects the data could not show", "Remove those rows."
  )
  kept %*% unname(part$to_coefficients[-1L, -1L, drop = FALSE])
}

# From the location and the slopes on the basis to the coefficients, with NA for those that were not
# kept. Subjects leave no intercept.
to_coefficients <- function(spec) {
  if (!has_covariates(spec)) {
    abort(
      "argument", "The fit has no covariates. Give some with `covariates`, as in `~ age + sex`."
    )
  }
  if (isTRUE(spec$prior_only)) {
    abort(
      "argument", "The prior on the coefficients is flat, so `prior_only` gives them no values."
    )
  }
  part <- spec$parts$means
  is_kept <- c("(Intercept)" = TRUE, part$is_kept)
  map <- part$to_coefficients[ifelse(is_kept, cumsum(is_kept), NA), , drop = FALSE]
  rownames(map) <- names(is_kept)
  map <- utils::head(map, nrow(map) - course_count(spec))
  if (has_subjects(spec)) map[-1L, , drop = FALSE] else map
}

# The least-squares `estimate`, with a column for each variable, and each term's standard error for
# a variable of variance 1.
fitted_coefficients <- function(spec) {
  part <- spec$parts$means
  map <- to_coefficients(spec)
  estimate <- map %*% rbind(spec$centres + colMeans(part$means), part$slopes)
  colnames(estimate) <- spec$variables
  list(estimate = estimate, units = sqrt(rowSums(map^2) * design_effect_of(spec) / spec$n))
}

# A data frame with a row for each term of each variable.
covariate_table <- function(fit, draws, level) {
  spec <- fit$spec
  map <- to_coefficients(spec)
  size <- length(spec$variables)
  summaries <- if (needs_rows(spec)) {
    parameters <- draws$parameters
    for (j in which(keeps_units(spec))) {
      parameters[j, ] <- parameters[j, ] - mean(parameters[j, ]) + spec$parts$cells$centres[j]
    }
    on_basis <- parameters[c(t(matrix(seq_len(size * ncol(map)), size))), , drop = FALSE]
    values <- replace(map, is.na(map), 0) %*% matrix(on_basis, ncol(map))
    summarise_with_errors(matrix(values, size * nrow(map)), level)
  } else {
    summarise_least_squares(draws, spec, level)
  }
  names <- list(term = rep(rownames(map), size), variable = rep(spec$variables, each = nrow(map)))
  list2DF(c(names, lapply(summaries, replace, is.na(map[, 1L]), NA)))
}

# Given the covariance matrix, the coefficients are normal about their least-squares values.
summarise_least_squares <- function(draws, spec, level) {
  check_probability(level, "level")
  fitted <- fitted_coefficients(spec)
  variances <- variance_draws(draws, spec)
  errors <- with_errors(function(index) {
    own <- variances[, index, drop = FALSE]
    summarise_normals(numeric(nrow(own)), 0 * own, own, level)
  }, ncol(variances))
  errors <- lapply(errors, function(x) c(outer(unname(fitted$units), x)))
  located <- c("estimate", "lower", "upper")
  replace(errors, located, lapply(errors[located], `+`, c(fitted$estimate)))
}

covariate_matrix <- function(table) {
  names <- lapply(table[c("term", "variable")], unique)
  shaped <- function(values) matrix(values, length(names$term), dimnames = unname(names))
  structure(shaped(table$estimate), mcse = shaped(table$mcse))
}
