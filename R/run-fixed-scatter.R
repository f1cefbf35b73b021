# One scatter matrix in place of the latent values or heavy tails that we chose. Enumeration and a
# full `D` can take nothing else, and on a huge table the chain could not afford to redraw its
# cells.
#
# A short chain on the complete graph gives the correlations and how well they are known. The
# columns are then taken by their scores, with the scatter matrix and degrees of freedom that say
# the same.

max_chosen_cells <- 2e6
fixed_scatter_runs <- list(small = c(warmup = 200, iter = 2000), huge = c(warmup = 60, iter = 100))

needs_fixed_scatter <- function(sample, method, D) {
  choices <- sample$choices
  is_ours <- c(keeps_units(sample)[is_ranked(sample)], if (has_heavy_tails(sample)) {
    choices$asked$tails == "auto"
  })
  is_wanted <- method == "enumerate" || (is.matrix(D) && any(D[upper.tri(D)] != 0, na.rm = TRUE)) ||
    (length(sample$values) > max_chosen_cells && sample$df > 100 * sample$size)
  is_wanted && !has_hidden(sample) && !is_wide(sample) &&
    all(length(is_ours) > 0L, is_ours, !anyNA(sample$values), lags_of(sample) == 0L)
}

with_fixed_scatter <- function(sample, request, threads) {
  draws <- complete_graph_draws(sample, threads)
  correlations <- inverse_draws(draws, "correlation")[-seq_len(sample$size), , drop = FALSE]
  # Fisher's z has the variance 1 / df.
  df <- min(1 / mean(apply(atanh(correlations), 1L, stats::var)), sample$df)
  choices <- sample$choices
  # Under heavy tails, the scores keep the far values from setting the spreads.
  is_scored <- choices$margins != "gaussian" | (choices$is_open & has_heavy_tails(sample))
  scored <- list(margins = ifelse(is_scored, "scores", "gaussian"))
  fixed <- suppressMessages(suppressWarnings(first_fit(sample$table, c(request, scored))))
  fixed$parts$design <- sample$parts$design
  fixed$squares <- fixed$squares * df / fixed$df
  means <- symmetric_matrix(rep(1, sample$size), all_pairs(sample$size), rowMeans(correlations))
  fixed[c("df", "scatter", "findings", "choices")] <- list(
    df, unname(means) * tcrossprod(sqrt(fixed$squares)), sample$findings, choices
  )
  fixed
}

# The seed is fixed, so that the scatter matrix is a function of the data.
complete_graph_draws <- function(sample, threads) {
  prior <- list(delta = default_delta, D = NULL, edges = 1)
  sample$parts$group <- NULL
  spec <- new_spec(sample, "concentration", prior, prior_only = FALSE)
  run <- fixed_scatter_runs[[if (length(sample$values) > max_chosen_cells) "huge" else "small"]]
  lengths <- run_length(spec, run[["iter"]], run[["warmup"]], chains = 1L, thin = 1L)
  fixed_fits(list(spec), lengths, threads)[[1L]]$draws
}
