# Normal orthant probabilities with a small relative error however far out, by the minimax tilting
# of Botev (2017), Journal of the Royal Statistical Society B 79, 125-148.
#
# The orthant is written A x <= b, for standard normal x and a unit lower triangular A. Each x_k in
# turn is drawn from a normal with mean mu_k, below the limit u_k that the earlier ones leave it.
# Whatever the means, the probability is the expectation of the weight
#   prod_k Phi(u_k - mu_k) exp(mu_k^2 / 2 - mu_k x_k).

# The points are those of one sequence under this many random shifts, whose spread gives the error.
orthant_shifts <- 12L

# The first 101 primes: one for each of the 100 variables that pesn() takes, and the hidden one.
orthant_primes <- setdiff(2:547, outer(2:547, 2:547))

# Points for each shift, in rounds that double the total. The first is the least that can vouch for
# `orthant_error`, and all of them take under a second for ten variables.
orthant_rounds <- c(4096L, 4096L, 8192L)

# The rounds stop at this relative error: four digits, like mvtnorm's ordinary probabilities.
orthant_error <- 1e-4

# Newton's method for the means needs about ten steps, and many more if A is nearly singular.
max_saddle_steps <- 200L

# It stops at steps of this relative size, which change its objective by little more than rounding.
saddle_tolerance <- 1e-6

# A limit binds once it moves the means by this much, which is small beside their unit variance.
least_binding_pull <- 1e-3

# This far below its mean, a truncated normal is all but exponential.
exponential_tail <- -30

# log P(root %*% e <= upper) for standard normal e, and a 99% bound on the error of that logarithm.
log_normal_orthant <- function(upper, root) {
  orthant <- triangular_orthant(upper, root)
  # The saddle point shows which limits really bind, and the weights vary least if those come first.
  pressures <- saddle_point(orthant)$lambda / orthant$spreads
  orthant <- triangular_orthant(upper, root, orthant$order[order(-pressures)])
  means <- saddle_point(orthant)$means
  size <- length(upper)
  # Richtmyer's sequence: the multiples of the square roots of the primes, modulo 1.
  generator <- sqrt(orthant_primes[seq_len(size)])
  shifts <- matrix(stats::runif(orthant_shifts * size), orthant_shifts)
  log_weights <- matrix(0, 0L, orthant_shifts)
  for (count in orthant_rounds) {
    points <- outer(nrow(log_weights) + seq_len(count), generator)
    log_weights <- rbind(log_weights, apply(shifts, 1L, function(shift) {
      # Folding makes the integrand periodic, which such a sequence integrates better.
      folded <- abs(2 * (points + rep(shift, each = count)) %% 1 - 1)
      orthant_log_weights(pmax(folded, .Machine$double.eps), orthant, means)
    }))
    top <- max(log_weights)
    estimates <- colMeans(exp(log_weights - top))
    error <- max(
      stats::qt(0.995, orthant_shifts - 1L) * stats::sd(estimates) / mean(estimates) /
        sqrt(orthant_shifts),
      # The spread knows nothing of a corner beyond a sharp edge that no point has reached.
      -log(0.01) / length(log_weights)
    )
    if (error <= orthant_error) break
  }
  # Each variable also adds its rounding, which shows only when the logarithm is huge.
  c(top + log(mean(estimates)), error + size * .Machine$double.eps * abs(top))
}

# A and b, by Gram-Schmidt on the rows of `root`. Without an `order`, the variable whose limit binds
# hardest comes next, with the earlier ones at their truncated means. `limits` holds the u_k along
# that path, and `spreads` the standard deviation of each variable given the earlier ones.
triangular_orthant <- function(upper, root, order = NULL) {
  size <- length(upper)
  factor <- matrix(0, size, size)
  path <- limits <- numeric(size)
  taken <- integer()
  for (k in seq_len(size)) {
    rest <- setdiff(seq_len(size), taken)
    spreads <- sqrt(rowSums(root[rest, , drop = FALSE]^2))
    candidates <- (upper - drop(factor %*% path))[rest] / spreads
    best <- if (is.null(order)) which.min(candidates) else match(order[k], rest)
    taken[k] <- rest[best]
    direction <- root[taken[k], ] / spreads[best]
    factor[rest, k] <- root[rest, , drop = FALSE] %*% direction
    factor[taken[k], k] <- spreads[best]
    root <- root - outer(factor[, k], direction)
    limits[k] <- candidates[best]
    path[k] <- -core_truncated_cumulants(limits[k])[, 1L]
  }
  factor <- factor[taken, ]
  spreads <- diag(factor)
  list(
    A = factor / spreads, b = upper[taken] / spreads, order = taken, limits = limits,
    spreads = spreads
  )
}

# With t = u - mu and lambda = phi(t) / Phi(t), the means that minimise the greatest weight are
# (I - A') lambda, where t + (I - A A') lambda = b. That is where `bound`, which is convex in
# lambda, is least, and it is then the logarithm of that weight.
saddle_terms <- function(t, orthant) {
  moments <- core_truncated_cumulants(t)
  lambda <- moments[, 1L]
  pull <- drop(lambda %*% orthant$A)
  gaps <- ifelse(t > 0, t + lambda, (1 - moments[, 2L]) / lambda)
  # log Phi(t) - lambda (t + lambda / 2), in whichever form does not cancel.
  own <- ifelse(
    t > 0, stats::pnorm(t, log.p = TRUE) - lambda * (t + lambda / 2),
    stats::dnorm(gaps, log = TRUE) - log(lambda)
  )
  list(
    t = t, lambda = lambda, variances = moments[, 2L], means = lambda - pull,
    rates = falling_rates(t, moments),
    residual = gaps - drop(orthant$A %*% pull) - orthant$b,
    bound = sum(pull^2 / 2 + lambda * orthant$b + own)
  )
}

# The t at which phi(t) / Phi(t) is lambda. From this start, six of Newton's steps reach rounding.
limit_with_mean <- function(lambda) {
  t <- ifelse(lambda < stats::dnorm(0), sqrt(abs(2 * log(lambda) + log(2 * pi))), -lambda)
  for (step in 1:6) {
    moments <- core_truncated_cumulants(t)
    t <- t + (moments[, 1L] - lambda) / falling_rates(t, moments)
  }
  t
}

# The rate at which phi(t) / Phi(t) falls with t, in whichever form does not cancel.
falling_rates <- function(t, moments) {
  ifelse(t > 0, moments[, 1L] * (t + moments[, 1L]), 1 - moments[, 2L])
}

# Newton's step in t. Its matrix, V + A A' R for the diagonal variances and rates, is factorised
# through a square root, since A A' itself can be singular to rounding.
saddle_direction <- function(point, A) {
  roots <- sqrt(point$rates)
  factor <- qr.R(qr(rbind(t(A * roots), diag(sqrt(point$variances))), tol = 0))
  scaled <- -backsolve(factor, backsolve(factor, roots * point$residual, transpose = TRUE))
  # Where a limit is far from binding, its rate underflows.
  slack <- -point$residual - drop(A %*% crossprod(A, roots * scaled))
  ifelse(point$rates > .Machine$double.xmin, scaled / roots, slack)
}

# Newton's method, with steps halved until the bound does not rise.
saddle_point <- function(orthant) {
  point <- saddle_terms(orthant$limits, orthant)
  row_lengths <- sqrt(rowSums(orthant$A^2))
  for (step in seq_len(max_saddle_steps)) {
    direction <- saddle_direction(point, orthant$A)
    if (!isTRUE(max(abs(direction) / (1 + abs(point$t))) > saddle_tolerance)) break
    is_binding <- point$lambda * row_lengths > least_binding_pull
    # The bound does not feel a limit that has yet to bind, so a step that leaves it level is taken.
    highest <- point$bound + saddle_tolerance^2 * (1 + abs(point$bound))
    for (fraction in 2^-(0:40)) {
      # The bound is nearly quadratic in the lambda of the binding limits, so those step along
      # lambda.
      t <- point$t + fraction * direction
      lambda <- point$lambda - fraction * direction * point$rates
      along <- which(is_binding & lambda > 0)
      trial <- saddle_terms(replace(t, along, limit_with_mean(lambda[along])), orthant)
      if (isTRUE(trial$bound <= highest)) break
    }
    if (!isTRUE(trial$bound <= highest)) break
    point <- trial
  }
  point
}

# The log weight of each row of `uniforms`.
orthant_log_weights <- function(uniforms, orthant, means) {
  x <- matrix(0, nrow(uniforms), ncol(uniforms))
  log_weights <- 0
  for (k in seq_along(means)) {
    limit <- orthant$b[k] - drop(x %*% orthant$A[k, ])
    room <- limit - means[k]
    log_uniforms <- log(uniforms[, k])
    log_share <- stats::pnorm(room, log.p = TRUE)
    draws <- means[k] + stats::qnorm(log_uniforms + log_share, log.p = TRUE)
    terms <- log_share + means[k] * (means[k] / 2 - draws)
    # A huge mean would cancel the digits of these, so they are exponential draws below the limit.
    far <- which(room < exponential_tail)
    draws[far] <- limit[far] - log_uniforms[far] / room[far]
    terms[far] <- stats::dnorm(draws[far], log = TRUE) - log(-room[far]) - log_uniforms[far]
    x[, k] <- draws
    log_weights <- log_weights + terms
  }
  log_weights
}
