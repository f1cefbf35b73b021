# Quadrature takes a hundred times longer with each variable, and a fourth would take minutes.
max_quadrature_variables <- 3L

# For three variables, mvtnorm's probability is averaged over the hidden variable. These are the
# absolute error asked of mvtnorm, and the relative error asked of that average.
trivariate_error <- 1e-13
trivariate_tolerance <- 1e-9

# Beyond this length of alpha, the integrand has edges so sharp that integrate() can miss them.
most_ordinary_shape <- 20

# For more variables: the absolute error asked of mvtnorm, and the least result that is taken from
# it, which then has three digits.
ordinary_error <- 2e-5
least_ordinary_probability <- 0.02

# Below this tau, the orthant whose probability mvtnorm is asked for is itself far in a tail.
least_ordinary_tau <- -3

# With a greater relative error, a probability has hardly more than one digit.
max_probability_error <- 0.05

#' @rdname desn
#' @export
pesn <- function(q, xi, Omega, alpha, tau = 0, log = FALSE,
                 lower.tail = TRUE) { # nolint: object_name_linter.
  d <- given_esn(xi, Omega, alpha, tau, missing(Omega) && missing(alpha) && missing(tau))
  log <- check_flag(log, "log")
  # -Y has the opposite shape, and its lower tail is the upper tail of Y.
  sign <- if (check_flag(lower.tail, "lower.tail")) 1 else -1
  z <- centred_points(q, d, "q")
  z <- sign * z / rep(sqrt(diag(d$Omega)), each = nrow(z))
  d$alpha <- sign * d$alpha
  if (ncol(z) > 100L) abort("limit", "pesn() is limited to 100 variables, and has ", ncol(z), ".")
  result <- log_lower_tails(z, d)
  rough <- which(result$error > max_probability_error)
  if (length(rough) > 0L) {
    warn(
      "accuracy", "The error exceeds ", 100 * max_probability_error, "% of the probability at ",
      "these rows of `q`: ", list_of(rough), ". The attribute \"error\" has its size. Up to ",
      max_quadrature_variables, " variables are free of it."
    )
  }
  values <- if (log) result$value else exp(result$value)
  errors <- if (log) result$error else result$error * replace(values, is.na(values), 0)
  structure(values, error = if (ncol(z) > max_quadrature_variables) errors)
}

log_skew_cdf <- function(z, alpha, tau) {
  core(core_log_skew_normal_cdf(c(z), alpha, rep_len(tau, length(z)), default_threads()))
}

# log P(Z <= z) for each standardised row of z, and the error of each logarithm.
log_lower_tails <- function(z, d) {
  if (ncol(z) == 1L) {
    return(list(value = log_skew_cdf(z, d$alpha, d$tau)))
  }
  # Limits this large count as infinite, since their squares could overflow.
  is_bounded <- z < 1e100
  value <- ifelse(rowSums(z < -1e100) > 0, -Inf, 0)
  error <- numeric(nrow(z))
  open <- which(value == 0 & rowSums(is_bounded) > 0)
  patterns <- vapply(open, function(i) paste(which(is_bounded[i, ]), collapse = " "), "")
  # The groups keep the order of the rows, so that the locale cannot change a seeded result.
  for (rows in split(open, match(patterns, patterns))) {
    kept <- which(is_bounded[rows[1L], ])
    margin <- if (length(kept) < ncol(z)) marginal(d, kept) else d
    if (length(kept) <= max_quadrature_variables) {
      value[rows] <- log_lower_by_quadrature(z[rows, kept, drop = FALSE], margin)
    } else {
      results <- vapply(rows, function(i) log_lower_by_sampling(z[i, kept], margin), c(0, 0))
      value[rows] <- pmin(results[1L, ], 0)
      error[rows] <- results[2L, ]
    }
  }
  list(value = as.double(value), error = error)
}

log_lower_by_quadrature <- function(z, d) {
  values <- rep(NA_real_, nrow(z))
  if (ncol(z) == 3L) values <- log(apply(z, 1L, ordinary_trivariate, d))
  rest <- which(is.na(values))
  # The innermost integral deals best with a sharp edge, so it gets the most skewed variable.
  nesting <- order(abs(d$alpha))
  factor <- t(chol(stats::cov2cor(d$Omega)[nesting, nesting]))
  values[rest] <- core(core_log_joint_skew_normal_cdf(
    t(z[rest, nesting, drop = FALSE]), factor, d$alpha[nesting], d$tau, default_threads()
  ))
  values
}

# The mean, over the hidden variable, of mvtnorm's normal probability given it. That is eight times
# quicker than the core, but its error is absolute. So it is NA where the probability is small.
ordinary_trivariate <- function(z, d) {
  terms <- esn_terms(d)
  if (terms$root > most_ordinary_shape) {
    return(NA_real_)
  }
  residual <- unname(d$Omega - tcrossprod(terms$loading))
  correlations <- stats::cov2cor(residual)
  algorithm <- mvtnorm::TVPACK(trivariate_error)
  given <- function(hidden) {
    upper <- (z * sqrt(diag(d$Omega)) - terms$loading * hidden) / sqrt(diag(residual))
    c(mvtnorm::pmvnorm(upper = finite_limits(upper), corr = correlations, algorithm = algorithm))
  }
  integrand <- function(hidden) {
    vapply(hidden, given, 0) *
      exp(stats::dnorm(hidden, log = TRUE) - stats::pnorm(d$tau, log.p = TRUE))
  }
  # The range leaves out less of the hidden variable than mvtnorm's error, at either end.
  ends <- truncated_quantile(c(1 - trivariate_error, trivariate_error), d$tau)
  result <- stats::integrate(
    integrand, ends[1L], ends[2L],
    rel.tol = trivariate_tolerance, abs.tol = trivariate_error, stop.on.error = FALSE
  )
  is_accurate <- result$message == "OK" && result$value * trivariate_tolerance > trivariate_error
  if (is_accurate) min(result$value, 1) else NA_real_
}

# Phi is 0 or 1 to double precision beyond 38, and mvtnorm can fail on larger limits.
finite_limits <- function(upper) pmin(pmax(upper, -38), 38)

# P(Z <= z) is the probability that a normal vector with one more variable lies below (tau, z), over
# Phi(tau). Returns its logarithm, and the error of that.
log_lower_by_sampling <- function(z, d) {
  factor <- unname(t(chol(stats::cov2cor(d$Omega))))
  slopes <- drop(d$alpha %*% factor)
  # A square root of that vector's correlation matrix, which is nearly singular for large alpha.
  root <- rbind(c(1, -slopes) / sqrt(1 + sum(slopes^2)), cbind(0, factor))
  upper <- c(d$tau, z)
  if (d$tau > least_ordinary_tau) {
    passing <- stats::pnorm(d$tau)
    ordinary <- mvtnorm::pmvnorm(
      upper = finite_limits(upper), corr = stats::cov2cor(tcrossprod(root)),
      algorithm = mvtnorm::GenzBretz(maxpts = 5e5, abseps = ordinary_error * passing)
    )
    if (isTRUE(ordinary / passing >= least_ordinary_probability)) {
      return(c(log(ordinary / passing), attr(ordinary, "error") / ordinary))
    }
  }
  log_normal_orthant(upper, root) - c(stats::pnorm(d$tau, log.p = TRUE), 0)
}
