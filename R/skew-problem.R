# The data of a skew-normal fit: the responses, their covariates, and least squares between them.

# `basis` and `to_coefficients` are from covariate_basis(), and `least_squares` regresses the
# responses on that basis. `tau` is NULL if it is to be estimated.
skew_problem <- function(data, tau, covariates, penalty, na) {
  if (inherits(data, "cov_data")) {
    abort(
      "data",
      "A skew-normal fit needs the rows of `data`, since covariances say nothing of skewness."
    )
  }
  if (NCOL(data) <= 1L) check_table(data, "data")
  design <- list(matrix = NULL)
  if (!is.null(covariates)) {
    design <- list(terms = covariate_terms(covariates))
    design <- design_for(design, data, "data")
  }
  if (any(colnames(data) %in% all.vars(covariates))) {
    data <- as.data.frame(data)[!colnames(data) %in% all.vars(covariates)]
    if (ncol(data) == 0L) {
      abort("data", "`covariates` uses every column of `data`. Leave at least one as a response.")
    }
  }
  data <- read_data(without_uncovered_rows(data, design$matrix, na), na)
  design["matrix"] <- list(design$matrix[data$places, , drop = FALSE])
  check_variable_limit(data$size, 1000L)
  problem <- c(
    covariate_basis(design$matrix, data$n)[c("basis", "to_coefficients")],
    list(
      tau = read_fit_tau(tau), penalty = check_flag(penalty, "penalty"), design = design[-1L],
      rows = data$rows
    )
  )
  problem <- with_responses(problem, data$centred, data$names, data$means)
  refuse_columns(
    problem$sample$S, data$n * diag(problem$sample$S) < 1e-20 * data$squares, "data",
    "has columns that the covariates determine",
    "Remove them. Or if a covariate is text, which counts as a factor, convert it to numbers."
  )
  problem$doubts <- data_doubts(as_residuals(data, problem))
  problem
}

# The checks on the rows are to see what the covariates leave.
as_residuals <- function(data, problem) {
  data$scatter <- data$n * problem$sample$S
  if (ncol(problem$basis) == 1L) {
    return(data)
  }
  utils::modifyList(data, list(
    centred = problem$residuals, squares = diag(data$scatter), df = problem$sample$df,
    residual_profile = core_profile_columns(problem$residuals)
  ))
}

# A row without its covariates is as incomplete as one without a response.
without_uncovered_rows <- function(data, covariates, na) {
  if (!anyNA(covariates)) {
    return(data)
  }
  data <- as_measurements(data, "data")
  is_uncovered <- !stats::complete.cases(covariates) & rowSums(!is.na(data)) > 0
  refuse_columns(
    covariates,
    identical(na, "fail") & colSums(is.na(covariates[is_uncovered, , drop = FALSE])) > 0, "data",
    "has missing covariates", "Choose `na = \"omit\"` to use only the complete rows."
  )
  data[is_uncovered, 1L] <- NA
  data
}

with_responses <- function(problem, y, names, offsets = 0) {
  slopes <- crossprod(problem$basis, y) / nrow(y)
  problem$residuals <- y - problem$basis %*% slopes
  slopes[1L, ] <- slopes[1L, ] + offsets
  problem$least_squares <- slopes
  problem$sample <- list(
    S = with_names(core_crossprod(problem$residuals) / nrow(y), names), n = nrow(y),
    df = nrow(y) - ncol(problem$basis), means = slopes[1L, ], covariates = ncol(problem$basis)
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
