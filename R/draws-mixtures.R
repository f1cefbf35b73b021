# Summaries of an equal mixture over draws, of normal distributions or of t distributions.

# For each row of `given`, the mixture of the regressions that have these slopes.
summarise_mixture <- function(given, slopes, variances, level, df = NULL) {
  summarise_normals(drop(given %*% rowMeans(slopes)), given %*% slopes, variances, level, df)
}

# The same from each row's `estimate`, and its `means` in the draws, which only intervals need. The
# `variances` are like those, or one for each draw. With a `df` for each draw, they are the squared
# scales of t distributions.
summarise_normals <- function(estimate, means, variances, level, df = NULL) {
  if (is.null(level)) {
    return(list(estimate = estimate))
  }
  by_draw <- function(x) if (is.matrix(x)) x else matrix(x, nrow(means), ncol(means), byrow = TRUE)
  variances <- by_draw(variances)
  sds <- sqrt(variances)
  between <- rowMeans((means - estimate)^2)
  sd <- width <- sqrt(rowMeans(variances) + between)
  cdf <- stats::pnorm
  density <- stats::dnorm
  if (!is.null(df)) {
    sd <- sqrt(rowMeans(variances * by_draw(df / pmax(df - 2, 0))) + between)
    cdf <- function(z) stats::pt(z, by_draw(df))
    density <- function(z) stats::dt(z, by_draw(df))
  }
  quantile <- function(probability) {
    x <- estimate + stats::qt(probability, if (is.null(df)) Inf else stats::median(df)) * width
    for (newton_step in seq_len(if (level %in% 0:1) 0L else 50L)) {
      z <- (x - means) / sds
      step <- (rowMeans(cdf(z)) - probability) / rowMeans(density(z) / sds)
      reach <- pmax(width, abs(x - estimate) / 2) / 2
      x <- x - pmax(pmin(step, reach), -reach)
      if (all(abs(step) < 1e-4 * width)) break
    }
    x
  }
  list(
    estimate = estimate, sd = sd, lower = quantile((1 - level) / 2),
    upper = quantile((1 + level) / 2)
  )
}
