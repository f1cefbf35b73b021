# The rows behind every simulate() of data.

simulated_rows <- function(n, nsim, model) {
  n <- check_count(if (is.null(n)) model$n else n, "n")
  check_result_size(
    check_count(nsim, "nsim") * as.double(n) * length(model$variables), "The simulated data",
    "Lower `nsim` or `n`."
  )
  n
}

# Rows from the centred normal distribution whose precision matrix has this Cholesky factor.
normal_rows <- function(n, factor) {
  t(backsolve(factor, matrix(stats::rnorm(n * nrow(factor)), nrow(factor))))
}

as_simulated_frame <- function(x, names) as.data.frame(`colnames<-`(x, names))

# What the past leaves unexplained, under one draw from posterior_draws().
simulated_innovations <- function(n, draw, factor) {
  x <- normal_rows(n, factor)
  nu <- draw[["nu"]]
  if (!is.null(nu)) x <- x / sqrt(stats::rchisq(n, nu) / nu)
  if (!is.null(draw$slopes)) x <- x * ifelse(drop(x %*% draw$slopes) > stats::rnorm(n), 1, -1)
  x
}

precision_factor <- function(draw, model) {
  chol(model_terms(model$type)$as_precision(map_matrices(draw, identity)[[1L]]))
}

# The mean of each of the `rows` under one draw. `known` is from known_means(). What the draw leaves
# out is drawn here, given the precision matrix with this Cholesky factor.
simulated_means <- function(rows, draw, factor, model, known) {
  design <- model$design
  means <- known$means
  if (!is.null(draw$parameters) && (!is.null(design) || !is.null(draw$slopes))) {
    parameters <- parameter_matrix(draw, model)
    means <- if (has_subjects(design)) {
      means + sqrt(known$variances) * stats::rnorm(length(means))
    } else {
      parameters[1L, , drop = FALSE]
    }
    return(fitted_rows(rows, means, parameters[-1L, , drop = FALSE]))
  }
  noisy <- function(x, counts) x + normal_rows(nrow(x), factor) / sqrt(counts)
  if (!is.null(draw$slopes)) {
    means <- means - t(map_omega(draw, mean_shifts))
  } else if (!is.null(model$means)) {
    means <- noisy(means, if (is.null(design)) model$n else design$counts)
  }
  fitted_rows(rows, means, if (!is.null(design)) noisy(design$slopes, model$n))
}

# A simulated series is run in before its first row, until only `forgotten_share` of its start is
# left, or for `max_settling_steps`. One that is not stationary begins at its mean.
forgotten_share <- 0.01
max_settling_steps <- 1000

# Deviations for the rows of a series. innovations(n) gives n new rows.
simulated_series <- function(series, arrows, innovations) {
  size <- ncol(arrows)
  companion <- cbind(arrows, diag(1, nrow(arrows), nrow(arrows) - size))
  radius <- max(Mod(eigen(companion, only.values = TRUE)$values))
  # Arrows without a cycle have a radius of zero, and still carry a shock along a path.
  settling <- nrow(arrows) + ceiling(log(forgotten_share) / log(radius))
  settling <- if (radius < 1) min(settling, max_settling_steps) else 0
  run <- cumsum(series$depth == 0L)
  state <- matrix(0, max(run), nrow(arrows))
  advanced <- function(state) {
    moved <- state %*% companion
    moved[, seq_len(size)] <- moved[, seq_len(size)] + innovations(nrow(state))
    moved
  }
  for (step in seq_len(settling)) state <- advanced(state)
  x <- matrix(0, length(run), size)
  for (at in split(seq_along(run), series$depth)) {
    state[run[at], ] <- advanced(state[run[at], , drop = FALSE])
    x[series$rows[at], ] <- state[run[at], seq_len(size)]
  }
  x
}
