# The observed distribution of one column.

# Its distinct `values`, the share of the rows up to the `middle` of each, and the share `below`
# each step between two. Beyond `most` values, some are kept, evenly spaced by their normal scores.
margin_of <- function(x, weights = NULL, most = 1000L) {
  order <- order(x, na.last = NA, method = "radix")
  x <- x[order]
  n <- length(x)
  ends <- which(c(x[-1L] != x[-n], TRUE))
  counts <- if (is.null(weights)) ends else (n * cumsum(weights[order]) / sum(weights[order]))[ends]
  # Blom's positions.
  middle <- ((counts + c(0, counts[-length(counts)])) / 2 + 1 / 8) / (n + 1 / 4)
  kept <- seq_along(ends)
  if (length(kept) > most) {
    scores <- stats::qnorm(middle)
    bins <- round(scores / diff(range(scores)) * (most - 2L))
    kept <- union(which(!duplicated(bins)), length(kept))
  }
  list(
    values = x[ends[kept]], middle = middle[kept], below = counts[kept[-1L] - 1L] / n,
    is_coarse = length(ends) <= min(n / 2, most)
  )
}

# The share of a normal variable's variance that ties like those of `x` would hide.
tie_loss <- function(x) {
  kept <- function(below) {
    sum(diff(c(0, stats::dnorm(stats::qnorm(below)), 0))^2 / diff(c(0, below, 1)))
  }
  x <- x[!is.na(x)]
  if (!anyDuplicated(x)) {
    return(0)
  }
  kept(seq_len(length(x) - 1L) / length(x)) - kept(margin_of(x, most = Inf)$below)
}

# The distance from each of these sorted values to the next, averaged over its neighbours.
local_spacing <- function(values) {
  reach <- ceiling(sqrt(length(values)) / 2)
  from <- pmax(seq_along(values) - reach, 1L)
  to <- pmin(seq_along(values) + reach, length(values))
  (values[to] - values[from]) / (to - from)
}

central_moment <- function(margin, power) {
  shares <- diff(c(0, margin$below, 1))
  sum(shares * (margin$values - sum(shares * margin$values))^power)
}

margin_kurtosis <- function(margin) {
  margin$values <- margin$values / max(abs(margin$values))
  central_moment(margin, 4L) / central_moment(margin, 2L)^2
}

hermite_terms <- 16L

# A column is a step function of a standard normal variable. These are the first coefficients of the
# standardised column in the orthonormal Hermite polynomials. Two such columns whose normal
# variables have the correlation r have the correlation sum(a * b * r^k), by Mehler's formula.
# A NULL margin is a normal one.
hermite_shape <- function(margin) {
  if (is.null(margin)) {
    return(c(1, numeric(hermite_terms - 1L)))
  }
  spread <- sqrt(central_moment(margin, 2L))
  cuts <- stats::qnorm(margin$below)
  earlier <- 0
  term <- diff(margin$values) * stats::dnorm(cuts) / spread
  shape <- numeric(hermite_terms)
  for (k in seq_along(shape)) {
    shape[k] <- sum(term) / sqrt(k)
    following <- (cuts * term - sqrt(k - 1) * earlier) / sqrt(k)
    earlier <- term
    term <- following
  }
  shape
}
