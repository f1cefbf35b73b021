# Pairs of variables with a combination that is far more skewed than either alone. The skew-normal
# chain proposes to make both skewed at once. These hints never change its target.

max_skewed_pairs <- 3L
# A pair must gain this much log likelihood over its more skewed variable alone. A gain is taken as
# n skewness^2 / 12.
least_pair_gain <- 1.5
# The combinations that are tried for each pair, evenly spaced in angle once the pair is whitened.
pair_directions <- 24L
# Sample skewness can exceed the distribution's, and the shape would then be infinite.
max_pair_skewness <- 0.85

# A row for each pair: its variables and their loadings (see docs/methods.md). `values` are centred.
skewed_pairs <- function(values) {
  n <- nrow(values)
  if (n < 3L) {
    return(matrix(0, 0L, 4L))
  }
  values[is.na(values)] <- 0
  spreads <- sqrt(colMeans(values^2))
  x <- t(t(values) / spreads)
  thirds <- crossprod(x^2, x) / n
  pairs <- all_pairs(ncol(x))
  r <- (core_crossprod(x) / n)[pairs]
  angles <- 2 * pi * seq_len(pair_directions) / pair_directions
  # Weights that give a variance of 1, with a row for each pair and a column for each direction.
  second <- outer(1 / sqrt(pmax(1 - r^2, identity_share)), sin(angles))
  first <- rep(cos(angles), each = nrow(pairs)) - r * second
  own <- matrix(diag(thirds)[pairs], ncol = 2L)
  skewness <- first^3 * own[, 1L] + second^3 * own[, 2L] +
    3 * first * second * (first * thirds[pairs] + second * t(thirds)[pairs])
  best <- cbind(seq_len(nrow(pairs)), max.col(skewness, "first"))
  gains <- n * (skewness[best]^2 - pmax(own[, 1L]^2, own[, 2L]^2)) / 12
  kept <- utils::head(order(-gains), min(max_skewed_pairs, sum(gains > least_pair_gain)))
  best <- best[kept, , drop = FALSE]
  # The skewness gives the squared ratio of a skew-normal variable's mean to its standard deviation,
  # and that ratio gives the size of the loadings.
  ratios <- (pmin(skewness[best], max_pair_skewness) / (2 - pi / 2))^(2 / 3)
  sizes <- sqrt((1 - 2 / pi) * ratios / (2 / pi - (1 - 2 / pi) * ratios))
  pairs <- pairs[kept, , drop = FALSE]
  cbind(pairs, sizes * cbind(first[best], second[best]) / spreads[pairs])
}
