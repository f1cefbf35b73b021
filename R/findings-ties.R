# Columns with ties. A rating hides part of the variable behind it, and its neighbours then get a
# false edge; no function of the column cures that. A dose or a treatment hides nothing.

# Ties matter if they hide this `share` of a variable and that is `seen` in so many standard errors,
# or if they hide so much of what the other columns leave that it could make an `edge`.
harmful_ties <- c(share = 0.02, seen = 0.2, edge = 2.5)

# The `losses` of the columns to ties, and whether those are harmful.
find_ties <- function(sample) {
  values <- sample$table$values
  values <- some_rows(values, spaced(sample$n, 2L * tested_rows))
  losses <- vapply(seq_len(sample$size), function(j) tie_loss(values[, j]), 0)
  has_few <- !is.na(sample$table$profile$levels)
  shares <- rep(1, sample$size)
  if (any(losses > 1e-4)) {
    variances <- apply(values, 2L, stats::var, na.rm = TRUE)
    # A rare level can be missed by the rows that were looked at.
    losses[has_few & !(variances > 0) %in% TRUE] <- 1
    unexplained <- unexplained_shares(sample) * sample$squares / sample$df
    shares <- pmin(unexplained / variances, 1, na.rm = TRUE)
  }
  sizes <- losses * sqrt(sample$df)
  is_plain <- losses > harmful_ties[["share"]] & sizes > harmful_ties[["seen"]]
  is_magnified <- losses > 1e-4 & sizes / pmax(shares, 0.02) > harmful_ties[["edge"]]
  list(losses = losses, is_harmful = is_plain | is_magnified)
}

# Of each variable's variance, given all the others; 1 where the rows are too few to tell.
unexplained_shares <- function(sample) {
  if (sample$df < 2 * sample$size || sample$size > max_joint_size) {
    return(rep(1, sample$size))
  }
  1 / diag(ridged_inverse(stats::cov2cor(scatter_matrix(sample))))
}

# No pair adds more than log(n) and this to the cost of a network, in units of a squared score. A
# column acts by its values if that lowers the cost by the `margin`.
pair_costs <- c(most = 6, margin = 5)

# Which of the `tied` columns of the residuals `x` act by their values. If one is a coarse view of
# something, the `smooth` columns' partial correlations are sparser once its share of noise is taken
# out. If it is the thing itself, they are sparser as they are.
acts_by_values <- function(sample, x, tied, smooth) {
  tied <- tied & !is.na(sample$table$profile$levels)
  df <- nrow(x) - ncol(x)
  if (!all(any(tied), sum(smooth) >= 2L, ncol(x) <= min(df, max_joint_size))) {
    return(tied & FALSE)
  }
  correlations <- suppressWarnings(stats::cor(x, use = "pairwise.complete.obs"))
  if (anyNA(correlations) || !is_definite(correlations, 1e-8)) {
    return(tied & FALSE)
  }
  inverse <- ridged_inverse(correlations)
  cost <- function(precision) {
    scores <- fisher_scores(stats::cov2cor(precision[smooth, smooth]), df * mean(!is.na(x)))
    sum(pmin(scores[upper.tri(scores)]^2, log(df) + pair_costs[["most"]]))
  }
  replace(tied, tied, vapply(which(tied), function(j) {
    noise <- 1 - hermite_shape(margin_of(sample$table$values[, j]))[1L]^2
    share <- min(noise * inverse[j, j], 0.95)
    denoised <- inverse + tcrossprod(inverse[, j]) / inverse[j, j] * share / (1 - share)
    cost(denoised) > cost(inverse) + pair_costs[["margin"]]
  }, NA))
}
