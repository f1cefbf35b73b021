# Summaries of draws, and their Monte Carlo errors.

# The mean, sd and central interval of each row, whose columns are draws.
summarise_rows <- function(x, level = 0.95) {
  core(core_summarise_rows(x, check_probability(level, "level"), default_threads()))
}

# The same for each of `count` things that are zero in most of the `draws`. Those that are not have
# these `numbers` and `values`.
summarise_sparse <- function(numbers, values, count, draws, level = 0.95) {
  core(core_summarise_sparse(numbers, values, count, draws, check_probability(level, "level")))
}

# For each of fit_pairs(), from `values` on the edges of the draws.
summarise_pairs <- function(fit, draws, values, level = 0.95) {
  places <- pair_places(fit, draws)
  is_kept <- !is.na(places)
  summarise_sparse(places[is_kept], values[is_kept], count_pairs(fit), draw_count(draws), level)
}

# Batches are compared with the mean of all chains, so that disagreement between chains counts. Any
# correlation between neighbouring batches inflates the error further.
batch_means_error <- function(means, sizes, chains) {
  count <- length(sizes)
  centre <- drop(means %*% sizes) / sum(sizes)
  squares <- products <- previous <- numeric(nrow(means))
  for (batch in seq_len(count)) {
    deviation <- sqrt(sizes[batch]) * (means[, batch] - centre)
    if ((batch - 1L) %% (count / chains) > 0L) products <- products + deviation * previous
    squares <- squares + deviation^2
    previous <- deviation
  }
  correlation <- ifelse(squares > 0, pmin(pmax(products / squares, 0), 0.8), 0)
  error <- sqrt(squares / (count - 1L) / sum(sizes) * (1 + correlation) / (1 - correlation))
  replace(error, error < 1e-15, 0)
}

# The error of a summary comes from 8 to 32 batches. Within that range a batch has at least
# `summary_batch_draws` draws, since with fewer the ends of its interval vary too little, and all
# batches together hold at most `max_batch_summaries` summaries.
summary_batches <- c(8L, 32L)
summary_batch_draws <- 125
max_batch_summaries <- 4e6

# Adds Monte Carlo errors to summarise(index), which gives an `estimate` and perhaps a `lower` and
# an `upper` for some of `count` draws. They come from the same summaries of batches of the draws.
with_errors <- function(summarise, count) {
  summaries <- summarise(seq_len(count))
  fields <- c(mcse = "estimate", mcse_lower = "lower", mcse_upper = "upper")
  fields <- fields[fields %in% names(summaries)]
  wanted <- min(count / summary_batch_draws, max_batch_summaries / length(summaries$estimate))
  sizes <- split_evenly(count, min(max(wanted, summary_batches[1L]), summary_batches[2L]))
  batches <- lapply(split(seq_len(count), rep(seq_along(sizes), sizes)), function(index) {
    summarise(index)[fields]
  })
  c(summaries, lapply(fields, function(field) {
    batch_means_error(do.call(cbind, lapply(batches, `[[`, field)), sizes, 1L)
  }))
}

summarise_with_errors <- function(x, level) {
  with_errors(function(index) {
    summarise_rows(if (length(index) < ncol(x)) x[, index, drop = FALSE] else x, level)
  }, ncol(x))
}

# The posterior package warns when it caps the effective size of antithetic draws.
quietly <- function(diagnostic) function(x) as.double(suppressWarnings(diagnostic(x)))
