# The observed information of a skew-normal fit, from differences of its analytic score.
#
# The working parameters are the regression on the orthonormal basis, the free entries of the
# inverse of Omega, eta on the clique, and perhaps tau. Each variable is in units of its residual
# spread. The differences are taken along whitened directions, so that a step is equally small in
# all of them however collinear the data.

clique_positions <- function(fit) match(fit$skew_clique, vertex_ids(fit$graph))

estimates_tau <- function(fit) is.null(fit$problem$tau) && length(fit$skew_clique) > 0L

working_model <- function(fit) {
  problem <- fit$problem
  d <- fit$distribution
  units <- sqrt(diag(problem$sample$S))
  location <- backsolve(problem$to_coefficients, fit$coefficients) - problem$least_squares
  model <- list(
    graph = fit$graph, clique = clique_positions(fit), basis = problem$basis, units = units,
    tau = d$tau,
    y = problem$residuals / rep(units, each = nobs(fit)), penalty = problem$penalty,
    has_tau = estimates_tau(fit) && !"tau" %in% fit$boundary
  )
  model$parameters <- unname(c(
    t(t(location) / units), chol2inv(chol(d$Omega / tcrossprod(units)))[free_entries(fit$graph)],
    (esn_terms(d)$eta * units)[model$clique], if (model$has_tau) d$tau
  ))
  model
}

unpack_working <- function(parameters, model) {
  size <- model$graph$size
  counts <- c(
    ncol(model$basis) * size, size, nrow(model$graph$edges), length(model$clique), model$has_tau
  )
  parts <- split(parameters, factor(rep.int(1:5, counts), 1:5))
  K <- symmetric_matrix(parts[[2L]], model$graph$edges, parts[[3L]])
  list(
    location = matrix(parts[[1L]], ncol = size), K = K, Omega = chol2inv(chol(K)),
    eta = replace(numeric(size), model$clique, parts[[4L]]), tau = c(parts[[5L]], model$tau)[1L]
  )
}

# As in src/skew_normal/gain.cpp: weight log(1 + scale alpha' R alpha) + tau^2 / (2 tau_variance).
penalty_terms <- list(weight = 0.875913, scale = 0.85625, tau_variance = 9)

# The gradient of the log-likelihood, less any penalty.
skew_score <- function(parameters, model) {
  at <- unpack_working(parameters, model)
  n <- nrow(model$y)
  u <- model$y - model$basis %*% at$location
  pull <- drop(at$Omega %*% at$eta)
  root <- sqrt(1 + sum(at$eta * pull))
  slopes <- core_truncated_cumulants(at$tau * root + drop(u %*% at$eta))[, 1L]
  # The derivative by alpha' R alpha, which is eta' Omega eta.
  by_size <- sum(slopes) * at$tau / (2 * root) -
    model$penalty * penalty_terms$weight / (1 / penalty_terms$scale + root^2 - 1)
  by_tau <- root * sum(slopes) - n * core_truncated_cumulants(at$tau)[1L] -
    model$penalty * at$tau / penalty_terms$tau_variance
  by_precision <- (n * at$Omega - core_crossprod(u)) / 2 - by_size * tcrossprod(pull)
  c(
    crossprod(model$basis, u) %*% at$K - crossprod(model$basis, slopes) %*% t(at$eta),
    diag(by_precision), 2 * by_precision[model$graph$edges],
    (crossprod(u, slopes) + 2 * by_size * pull)[model$clique],
    if (model$has_tau) by_tau
  )
}

# The parameters of coef(), up to constants.
reported_parameters <- function(parameters, model, to_coefficients) {
  at <- unpack_working(parameters, model)
  c(
    to_coefficients %*% t(t(at$location) * model$units),
    (at$Omega * tcrossprod(model$units))[free_entries(model$graph)],
    (at$eta * sqrt(diag(at$Omega)))[model$clique], if (model$has_tau) at$tau
  )
}

central_differences <- function(f, x, step) {
  vapply(seq_along(x), function(i) {
    shift <- replace(numeric(length(x)), i, step)
    (f(x + shift) - f(x - shift)) / (2 * step)
  }, f(x))
}

# A column for each working parameter: directions in which the information of one row is roughly the
# identity. Any basis gives the same covariances, but for the error of the differences.
whitened_directions <- function(at, model) {
  # The ridge keeps the factor finite where rounding hides the least eigenvalue.
  inverse_root <- function(x) {
    backsolve(chol(x + diag(1e-15 * nrow(x) * diag(x), nrow(x))), diag(nrow(x)))
  }
  entries <- free_entries(model$graph)
  weights <- ifelse(entries[, 1L] == entries[, 2L], 0.5, 1)
  blocks <- list(
    kronecker(inverse_root(at$K + tcrossprod(at$eta)), diag(ncol(model$basis))),
    inverse_root(core(core_isserlis(at$Omega, model$graph)) * tcrossprod(weights)),
    if (length(model$clique) > 0L) inverse_root(at$Omega[model$clique, model$clique, drop = FALSE])
  )
  directions <- diag(length(model$parameters))
  done <- 0L
  for (block in Filter(Negate(is.null), blocks)) {
    positions <- done + seq_len(nrow(block))
    directions[positions, positions] <- block
    done <- done + nrow(block)
  }
  directions
}

# NULL unless the information is positive definite.
observed_covariance <- function(fit) {
  model <- working_model(fit)
  at <- unpack_working(model$parameters, model)
  directions <- whitened_directions(at, model)
  # This balances the error of the differences against rounding, which grows with collinearity.
  step <- (.Machine$double.eps * max(diag(at$K) * diag(at$Omega)))^(1 / 3)
  along <- function(f, ...) {
    moved <- function(x) f(model$parameters + drop(directions %*% x), model, ...)
    central_differences(moved, numeric(ncol(directions)), step)
  }
  hessian <- crossprod(directions, along(skew_score))
  information <- -(hessian + t(hessian)) / 2
  if (!is_definite(information)) {
    return(NULL)
  }
  jacobian <- along(reported_parameters, fit$problem$to_coefficients)
  tcrossprod(jacobian %*% backsolve(chol(information), diag(nrow(information))))
}
