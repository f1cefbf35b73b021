# The plot of the hidden factors' loadings.

max_plotted_factors <- 5L
# So many draws give the variances well enough for a picture.
plotted_loading_draws <- 50L

# The `n` variables that lead any factor, each under the one that it follows most.
plot_loadings <- function(fit, n, main, look) {
  loadings <- loadings_of(fit)
  if (ncol(loadings) == 0L) {
    abort("argument", "The fit found no hidden factor, so it has no loadings.")
  }
  draws <- spread_draws(posterior_draws(fit), plotted_loading_draws)
  variances <- rowMeans(variance_draws(draws, fit$spec))
  correlations <- (loadings / sqrt(variances + rowSums(loadings^2)))[look$kept, , drop = FALSE]
  shown <- correlations[, seq_len(min(ncol(loadings), max_plotted_factors)), drop = FALSE]
  places <- matrix(apply(-abs(shown), 2L, rank), nrow(shown))
  top <- utils::head(order(apply(places, 1L, min)), n)
  followed <- max.col(abs(shown[top, , drop = FALSE]), "first")
  top <- top[order(followed, -shown[cbind(top, followed)])]
  panels <- lapply(seq_len(ncol(shown)), function(h) {
    own <- shown[top, h]
    list(
      estimate = own, lower = pmin(own, 0), upper = pmax(own, 0), rows = seq_along(top),
      col = sign_colours(own), xlab = paste("Factor", h), limits = range(shown)
    )
  })
  default <- paste0(
    "Correlations with ", if (ncol(shown) < ncol(loadings)) paste("the first", ncol(shown), "of "),
    count_of(ncol(loadings), "hidden factor"),
    if (length(top) < nrow(shown)) paste0(": the top ", n, " of ", nrow(shown), " variables")
  )
  paint_intervals(panels, look$labels[top], main %||% default)
  correlations
}
