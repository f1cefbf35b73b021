# The pairs of a fit's variables, and what is made of each draw's matrix.

# All of them, unless its table is wide.
fit_pairs <- function(fit) {
  kept <- fit$edges$pairs
  if (is.null(kept)) all_pairs(length(fit$spec$variables)) else pair_ends(kept)
}

# The row of fit_pairs() for each edge of the `draws`, or NA.
pair_places <- function(fit, draws) {
  if (is.null(fit$edges$pairs)) draws$pairs else match(draws$pairs, fit$edges$pairs)
}

count_pairs <- function(fit) length(fit$edges$log_odds)

pair_probabilities <- function(fit) stats::plogis(fit$edges$log_odds)

# Whether the prior leaves each edge open, and whether it forbids it.
is_open_edge <- function(fit) rep_len(is.finite(fit$edges$prior_log_odds), count_pairs(fit))
is_forbidden <- function(fit) fit$edges$prior_log_odds == -Inf

# The order in which tables list fit_pairs(): that of pairs_by_rows().
table_order <- function(fit) order(fit_pairs(fit)[, 1L])

# A symmetric matrix from one value for each of fit_pairs(). It is sparse if those are not all.
pair_matrix <- function(fit, values, diagonal = 0) {
  variables <- fit$spec$variables
  make <- if (is.null(fit$edges$pairs)) symmetric_matrix else sparse_symmetric
  make(rep_len(diagonal, length(variables)), fit_pairs(fit), values, variables)
}

# A graph on the variables of a spec.
spec_graph <- function(spec, ends = matrix(0L, 0L, 2L)) {
  graph_for_model(new_ugraph(length(spec$variables), ends, spec$variables), spec$family)
}

draw_graph <- function(draws, index, spec) {
  spec_graph(spec, pair_ends(subset_draws(draws, index)$pairs))
}

# Partial correlations, or correlations, in the order of `values`.
edge_effects <- function(draws, family) {
  family_terms(family)$effect_sign * standardised_values(draws)
}

standardised_values <- function(draws) {
  ends <- pair_ends(draws$pairs)
  offsets <- nrow(draws$diagonals) * (draw_of_edges(draws) - 1)
  roots <- sqrt(draws$diagonals)
  draws$values / roots[offsets + ends[, 1L]] / roots[offsets + ends[, 2L]]
}

# The diagonal, and then the pairs.
all_entries <- function(size, pairs = all_pairs(size)) rbind(matrix(seq_len(size), size, 2L), pairs)

fit_entries <- function(fit) all_entries(length(fit$spec$variables), fit_pairs(fit))

max_inverse_draws <- function(size) floor(5e7 / choose(size + 1, 2L))

# A column for each draw, with a row for each of all_entries() of the inverse of its matrix.
inverse_draws <- function(draws, type) {
  entries <- core(core_inverse_draws(draws, !has_diagonal(type), default_threads()), arg = "fit")
  size <- nrow(draws$diagonals)
  if (type == "partial_correlation") entries * rep(c(1, -1), c(size, choose(size, 2L))) else entries
}

# So many draws of a wide table give a mean variance to within a few percent.
wide_inverse_draws <- 24L

variance_draws <- function(draws, spec) {
  if (family_terms(spec$family)$matrix == "covariance") {
    return(draws$diagonals)
  }
  variables <- seq_along(spec$variables)
  if (!is.null(spec$root)) {
    return(local_inverses(spread_draws(draws, wide_inverse_draws))$diagonals)
  }
  by_chunks(spread_draws(draws, max_inverse_draws(length(variables))), function(chunk) {
    inverse_draws(chunk, "covariance")[variables, , drop = FALSE]
  })
}

# The same draws, with their inverses on the diagonal and the edges. Each is within this share of
# its unit.
local_inverses <- function(draws, error = 1e-3) {
  variances <- 1 / rowMeans(draws$diagonals)
  core(core_local_inverses(draws, variances, error, default_threads()), arg = "fit")
}

# Each variable's variance over its variance given the others.
inflation_draws <- function(draws) core(core_inflation_draws(draws, default_threads()), arg = "fit")

# A chunk of draws holds this many numbers in each kind of matrix: 16 MB, or two draws of 1,000
# variables, one for each thread.
mapped_chunk_numbers <- 2e6

# What map_draws() shows of each draw.
square_draws <- function(draws, spec) {
  is_precision <- family_terms(spec$family)$matrix == "precision"
  core(core_square_draws(draws, is_precision, spec$variables, default_threads()), arg = "fit")
}

precision_draws <- function(draws, spec) map_matrices(draws, family_terms(spec$family)$as_precision)

# Rows from the centred normal distribution whose precision matrix has this Cholesky factor.
normal_rows <- function(n, factor) {
  t(backsolve(factor, matrix(stats::rnorm(n * nrow(factor)), nrow(factor))))
}

as_simulated_frame <- function(x, names) as.data.frame(`colnames<-`(x, names))
