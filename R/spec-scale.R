# The prior scale D of learn_graph().
#
# With the variances as D, the prior expects each variable to be mostly noise. Where the others
# nearly determine one, extra edges become the cheapest way to its large precision, and the complete
# graph wins. So the default caps each variance at a multiple of the residual variance.

# Nothing changes until R^2 passes 0.8. A lower multiple misses the edges of dense graphs, and a
# higher one lets false edges in; docs/methods.md has the trade.
residual_multiple <- 5
# The chance, for each number of predictors, that luck alone takes D below the residual variance.
undershoot_chance <- 1e-4
# Beyond this many predictors, choosing them costs more than the fit gains.
max_predictors <- 30L
# With missing cells, each column is also regressed on this many of its closest others.
neighbourhood_sizes <- c(1L, 2L, 4L, 8L, 16L)

# Returns `D` and, unless the user gave a matrix, the `shares` of the variances that it holds. The D
# of a wide table is only its diagonal.
read_prior_scale <- function(D, data) {
  ranked <- is_latent(data)
  shares <- NULL
  if (is.null(D) || is.character(D)) {
    if (!is.null(D)) check_scale_rule(D, "D")
    shares <- rep(1, data$size)
    if (is.null(D) && !all(ranked)) shares[!ranked] <- capped_shares(data)[!ranked]
    D <- shares * data$squares / data$df
    if (!is_wide(data)) D <- diag(D)
  } else {
    D <- in_data_order(read_definite(D, "D"), "D", data$names, data$size)
    if (is_wide(data)) D <- unname(diag(check_diagonal_scale(D)))
  }
  # A ranked variable has no scale to learn, and the chain learns that of a count.
  if (is_wide(data)) {
    return(list(D = ifelse(ranked, latent_units(data)^2, D), shares = shares))
  }
  units <- ifelse(ranked, sqrt(diag(D)) / latent_units(data), 1)
  list(D = D / tcrossprod(units), shares = shares)
}

# The default D, as a share of each variance.
capped_shares <- function(data) {
  pmin(data$nearby_shares %||% uncapped_shares(data$residuals, scatter_matrix(data), data$df), 1)
}

check_diagonal_scale <- function(D) {
  if (is.matrix(D) && any(D[upper.tri(D)] != 0)) {
    abort(
      "argument", "The Markov chain needs a diagonal `D`. Pass `diag(diag(D))`, or use `method = ",
      "\"enumerate\"`, which takes any `D` for up to ", max_enumeration_size, " variables."
    )
  }
  D
}

prior_diagonal <- function(D) if (is.matrix(D)) diag(D) else D

with_prior_diagonal <- function(D, diagonal) {
  if (is.matrix(D)) `diag<-`(D, diagonal) else unname(diagonal)
}

# As regression_shares() for a wide table, where each variable has only its closest to choose from.
# NULL for any other table.
nearby_shares <- function(data) {
  if (!is_wide(data)) {
    return(NULL)
  }
  closest <- data$closest$variables
  counts <- seq_len(min(nrow(closest), ceiling(data$df) - 1, max_predictors))
  allowances <- selection_allowance(counts, data$size - 1L, data$df)
  root <- correlation_root(data)
  vapply(seq_len(data$size), function(j) {
    forward_share(1L, core_crossprod(root[, c(j, closest[, j])]), allowances)
  }, 0)
}

# `values` are the rows, which are needed only if some are missing.
uncapped_shares <- function(values, scatter, df) {
  if (anyNA(values)) incomplete_shares(values) else regression_shares(stats::cov2cor(scatter), df)
}

# What turns the share of variance that `count` predictors leave into a share for D. Useless ones
# leave a beta-distributed share, and the best of all the sets that `candidates` offer leaves its
# lower tail.
selection_allowance <- function(count, candidates, df) {
  left_by_luck <- function(chance) {
    # qbeta() warns of lost digits far in the tail, where none are needed.
    suppressWarnings(stats::qbeta(
      log(chance) - lchoose(candidates, count), (df - count) / 2, count / 2,
      log.p = TRUE
    ))
  }
  pmax(residual_multiple / left_by_luck(0.5), 1 / left_by_luck(undershoot_chance))
}

# For each of the `targets`, the least share that a regression on all other columns, or on a few
# well-chosen ones, can vouch for. Inf where there are too few rows for any.
regression_shares <- function(correlations, df, targets = seq_len(nrow(correlations)),
                              candidates = nrow(correlations) - 1L) {
  others <- nrow(correlations) - 1L
  shares <- rep(Inf, length(targets))
  is_open <- rep(df > 1, length(targets))
  if (df > others) {
    unexplained <- 1 / diag(ridged_inverse(correlations))[targets]
    shares <- ifelse(unexplained < identity_share, Inf, unexplained) *
      selection_allowance(others, candidates, df)
    is_open <- unexplained < 1 / residual_multiple
  }
  counts <- seq_len(min(others, ceiling(df) - 1, max_predictors))
  allowances <- if (any(is_open)) selection_allowance(counts, candidates, df)
  forward <- vapply(targets[is_open], forward_share, 0, correlations, allowances)
  replace(shares, is_open, pmin(shares[is_open], forward))
}

# Forward selection, by a Cholesky factor that grows by one predictor at a time. It stops when two
# steps in a row have not paid for themselves.
forward_share <- function(target, correlations, allowances) {
  variances <- rep(1, nrow(correlations))
  covariances <- correlations[, target]
  factor <- matrix(0, nrow(correlations), 0L)
  shares <- residual_multiple
  for (allowance in allowances) {
    gains <- covariances^2 / variances
    gains[!(variances > identity_share & variances[target] - gains > identity_share)] <- 0
    best <- which.max(gains)
    if (gains[best] <= 0 || length(shares) - which.min(shares) >= 2L) break
    column <- drop(correlations[, best] - factor %*% factor[best, ]) / sqrt(variances[best])
    factor <- cbind(factor, column)
    variances <- variances - column^2
    covariances <- covariances - column * column[target]
    shares <- c(shares, variances[target] * allowance)
  }
  min(shares)
}

# Correlations from different rows need not fit together, so each regression uses the rows that are
# complete on its own columns.
incomplete_shares <- function(values) {
  size <- ncol(values)
  is_seen <- !is.na(values)
  shares_among <- function(columns, targets) {
    rows <- values[rowSums(is_seen[, columns]) == length(columns), columns, drop = FALSE]
    spreads <- if (nrow(rows) > 2L) stats::cov(rows) else diag(0, length(columns))
    if (any(diag(spreads) == 0)) {
      return(rep(Inf, length(targets)))
    }
    regression_shares(stats::cov2cor(spreads), nrow(rows) - 1, targets, size - 1L)
  }
  closeness <- abs(pairwise_scores(values))
  nearby <- vapply(seq_len(size), function(j) {
    closest <- setdiff(order(-closeness[, j]), j)
    counts <- unique(pmin(neighbourhood_sizes, size - 1L))
    min(vapply(counts, function(count) shares_among(c(j, closest[seq_len(count)]), 1L), 0))
  }, 0)
  pmin(shares_among(seq_len(size), seq_len(size)), nearby)
}

is_capped <- function(spec) spec$prior$shares < 1
