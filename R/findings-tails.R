# Heavy tails: rows that are far out in several columns at once, whatever the margins.

# Mardia's kurtosis must pass its normal value by so many standard `errors`, and by this `factor`,
# which is also that by which the variance of a correlation grows.
harmful_kurtosis <- c(errors = 3.7, factor = 1.1)
# The chance that one row of a normal table seems gross.
gross_row_chance <- 0.002

# Up to `most` columns of `x`, on the rows that are complete in them. They keep at least a quarter
# of the rows, and four for each column.
complete_block <- function(x, most) {
  gaps <- colSums(is.na(x))
  count <- min(ncol(x), most, nrow(x) %/% 4L)
  if (all(gaps == 0)) {
    return(spaced_columns(x, count))
  }
  columns <- utils::head(order(gaps), count)
  lost <- apply(is.na(x[, columns, drop = FALSE]), 1L, function(row) c(which(row), Inf)[1L])
  left <- nrow(x) - cumsum(tabulate(lost[is.finite(lost)], count))
  x <- x[, columns[left >= pmax(nrow(x) / 4, 4 * seq_len(count))], drop = FALSE]
  x[stats::complete.cases(x), , drop = FALSE]
}

# By the exact moments of Mardia (1974), and the beta distribution of each row's leverage.
has_far_rows <- function(x) {
  x <- complete_block(x, 50L)
  n <- nrow(x)
  decomposition <- if (ncol(x) > 0L) qr(scale(x, scale = FALSE))
  p <- decomposition$rank %||% 0L
  if (p < 2L || n < 12L) {
    return(FALSE)
  }
  distances <- n * rowSums(qr.Q(decomposition)[, seq_len(p)]^2)
  expected <- p * (p + 2) * (n - 1) / (n + 1)
  error <- sqrt(8 * p * (p + 2) * (n - 3) * (n - p - 1) * (n - p + 1) / (n + 3) / (n + 5)) / (n + 1)
  limit <- max(c(expected, 0) + harmful_kurtosis * c(error, expected))
  gross <- (n - 1) * stats::qbeta(gross_row_chance / n, p / 2, (n - 1 - p) / 2, lower.tail = FALSE)
  mean(distances^2) > limit || max(distances) > max(gross, p + sqrt(n))
}

copula_nus <- c(1.5, 2, 3, 4, 5, 7, 10, 15, 30, 100)
# Below this, a column with a normal margin needs scores too.
plainly_heavy_nu <- 10

# The degrees of freedom of the t copula that best fits the ranks of `x`.
copula_nu <- function(x) {
  x <- complete_block(x, 20L)
  x <- x[spaced(nrow(x), 1000L), , drop = FALSE]
  if (ncol(x) < 2L) {
    return(Inf)
  }
  ranks <- apply(x, 2L, rank, ties.method = "first")
  p <- ncol(x)
  fits <- vapply(copula_nus, function(nu) {
    quantiles <- stats::qt(stats::ppoints(nrow(x), 3 / 8), nu)
    y <- matrix(quantiles[ranks], nrow(x))
    distances <- rowSums(y^2)
    for (round in 1:3) {
      inverse <- ridged_inverse(stats::cov2cor(core_crossprod(y / sqrt(nu + distances))))
      distances <- rowSums((y %*% inverse) * y)
    }
    constant <- lgamma((nu + p) / 2) - lgamma(nu / 2) - p / 2 * log(nu * pi)
    constant + c(determinant(inverse)$modulus) / 2 - (nu + p) / 2 * mean(log1p(distances / nu)) -
      p * mean(stats::dt(quantiles, nu, log = TRUE))
  }, 0)
  copula_nus[which.max(fits)]
}

# What would be normal if `x` had a t distribution.
as_if_t <- function(x, nu) {
  x <- x - stats::median(x, na.rm = TRUE)
  spread <- stats::quantile(abs(x), 0.7, na.rm = TRUE, names = FALSE) / stats::qt(0.85, nu)
  -sign(x) * stats::qnorm(stats::pt(-abs(x) / max(spread, 1e-300), nu, log.p = TRUE), log.p = TRUE)
}
