# A first look at the hidden factors, from which the choices, the prior and the chains then start.
#
# The principal components hold much of the graph too. A chain sheds a spare factor far more readily
# than it finds one whose edges are already in the graph, so this one begins with them all. Its seed
# is fixed, so that what follows is a function of the data.

# Shedding takes about this many sweeps for each row that a variable has, and gets no more than this
# much work. So many draws follow. A wide table's factors are plain, and need only the last number.
shedding <- c(sweeps = 15, work = 1.5e10, draws = 20, wide = 30)

# As chosen_samples().
settled_samples <- function(tables, request, stored) {
  if (is.null(request$hidden)) {
    return(chosen_samples(tables, request, stored))
  }
  # Any `stored` choices are those that follow from this look.
  samples <- suppressMessages(suppressWarnings(chosen_samples(tables, request)))
  tables <- for_groups(request$roles$keys$groups, function(table, sample) {
    c(table, list(factor_scores = strong_scores(sample, request)))
  }, tables, samples)
  chosen_samples(tables, request, stored)
}

# The scores of the factors that are still strong at the end, with a mean square of 1. A wide table
# keeps all that were asked for.
strong_scores <- function(sample, request) {
  sample$parts$group <- NULL
  prior <- list(
    delta = default_delta,
    edges = default_edge_prior(sample$size, sample$df, request$amounts, is_wide(sample))
  )
  spec <- new_spec(sample, request$family, prior, prior_only = FALSE)
  sweeps <- min(shedding[["sweeps"]] * spec$n / sample$size, shedding[["work"]] / part_work(spec))
  sweeps <- max(sweeps, if (is_wide(spec)) shedding[["wide"]] else least_warmup)
  lengths <- run_length(spec, shedding[["draws"]], ceiling(sweeps), 1L, 1L)
  fit <- fixed_fits(list(spec), lengths, request$threads)[[1L]]
  state <- fit$state$rows[[1L]]
  held <- seq_len(held_factors(spec))
  scores <- matrix(state$rows.hidden.scores, spec$n)[, held, drop = FALSE]
  loadings <- matrix(state$rows.hidden.loadings, sample$size)[, held, drop = FALSE]
  draws <- fit$draws
  strengths <- strengths_under(chain_states(draws, 1L), loadings, spec)
  axes <- signed_axes(eigen(strengths, symmetric = TRUE)$vectors)
  scores <- fit_means(scores %*% axes, sample$parts$means)$residuals
  count <- max(draws$factors)
  if (is_wide(spec)) count <- floor(stats::median(draws$factors))
  if (is_wide(spec) && is.numeric(request$hidden)) count <- request$hidden
  unit_columns(scores)[, seq_len(count), drop = FALSE]
}

# L'KL, for the K of one draw.
strengths_under <- function(draw, loadings, spec) {
  if (!is_wide(spec)) {
    return(crossprod(loadings, precision_draws(draw, spec)[[1L]] %*% loadings))
  }
  K <- sparse_symmetric(drop(draw$diagonals), pair_ends(draw$pairs), draw$values)
  crossprod(loadings, as.matrix(K %*% loadings))
}
