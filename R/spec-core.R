# A spec as the core takes it, in its own units. A hidden variable comes last.

# The variables of the core, among which any hidden one comes last.
core_variables <- function(spec) c(spec$variables, family_terms(spec$family)$hidden)

core_model <- function(spec, column_step = "auto") {
  size <- length(spec$variables)
  width <- length(core_variables(spec))
  rows <- core_rows(spec)
  rows$values <- cbind(rows$values, matrix(0, nrow(rows$values), width - size))
  edges <- spec$prior$edges
  model <- c(rows, core_scales(spec, rows$df), list(
    ranked = seq_len(width) %in% which(is_ranked(spec)), observed_size = size,
    family = family_terms(spec$family)$in_core, delta = spec$prior$delta,
    edge_shapes = if (inherits(edges, "beta_bernoulli")) c(edges$a, edges$b) else numeric(),
    edge_boosts = spec$prior$boosts %||% matrix(0, 0L, 0L), slab = core_slab(spec),
    hidden_delta = spec$prior$hidden_delta %||% spec$prior$delta
  ))
  local <- core_local_steps(spec, rows$df, column_step)
  model[names(local)] <- local
  if (length(model$edge_shapes) == 0L) model$edge_probabilities <- prior_edge_probs(edges, size)
  model
}

# D, and D plus the scatter matrix on `df` degrees of freedom. A wide table has neither.
core_scales <- function(spec, df) {
  if (is_wide(spec)) {
    return(list(prior_scale = matrix(0, 0L, 0L), posterior_scale = matrix(0, 0L, 0L)))
  }
  prior <- stats::cov2cor(spec$prior$D)
  posterior <- prior + df / spec$df * spec$scatter / tcrossprod(units_of(spec))
  lapply(list(prior_scale = prior, posterior_scale = posterior), function(x) {
    if (is.null(family_terms(spec$family)$hidden)) x else rbind(cbind(x, 0), c(0 * x[1L, ], 1))
  })
}

# The Table of src/rows/table.h, and its degrees of freedom. It has no rows if the chain needs none.
core_rows <- function(spec) {
  rows <- list(
    values = matrix(0, 0L, length(spec$variables)), covariates = matrix(0, 0L, 0L),
    df = if (spec$prior_only) 0 else spec$df, skewed_pairs = matrix(0, 0L, 4L),
    design_effect = design_effect_of(spec),
    arrow_spread = attr(spec$prior$effect_size, "temporal") %||% largest_effect_size,
    arrow_design_effect = design_effect_of(spec), has_own_slopes = FALSE, between_shape = 0
  )
  if (has_between_graph(spec)) rows$between_shape <- between_prior(spec)$b
  # The means come first, since they give the rows that the others add to.
  spec$parts <- spec$parts[order(names(spec$parts) != "means")]
  if (needs_rows(spec) && !spec$prior_only) through_parts("to_core", spec, rows, spec) else rows
}

# The subjects' means get the default edge prior of a table of their own. But they may say nothing
# of an edge, which must then stay below one half.
between_prior <- function(spec) {
  prior <- default_edge_prior(length(spec$variables), length(spec$parts$means$counts) - 1)
  beta_bernoulli(1, max(prior$b, 2))
}

from_core <- function(result, spec) core(result, list(names = core_variables(spec)), "data")
