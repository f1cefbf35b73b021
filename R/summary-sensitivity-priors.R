# The priors that prior_sensitivity() tries. Each is a list of its `delta`, its `scale` as a
# multiple of the fit's D, and its `edge_prior` in the form that a spec keeps. Any `effect_size`
# first adds to that D, as it does in learn_graph().

max_tried_priors <- 64L

# Together these move the odds of a weak edge about fivefold either way.
delta_multiples <- c(2 / 3, 3)
scale_multiples <- c(1 / 2, 2)
odds_multiples <- c(1 / 2, 2)

own_prior <- function(spec) {
  c(spec$prior[c("delta", "effect_size")], list(scale = 1, edge_prior = spec$prior$edges))
}

under_prior <- function(spec, prior) {
  own <- with_effect_size(spec, prior$effect_size)$prior
  own$D <- own$D * tcrossprod(sqrt(ifelse(is_scaled(spec), prior$scale, 1)))
  with_prior(spec, replace(own, c("delta", "edges"), prior[c("delta", "edge_prior")]))
}

combined_priors <- function(shapes, scales, edge_priors) {
  grid <- expand.grid(edge = seq_along(edge_priors), scale = scales, shape = seq_len(nrow(shapes)))
  if (nrow(grid) > max_tried_priors) {
    abort(
      "limit", "These values make ", with_commas(nrow(grid)), " priors, and the limit is ",
      max_tried_priors, ". Give only the ends of each range."
    )
  }
  Map(function(edge, scale, shape) {
    list(
      delta = shapes$delta[shape], scale = scale * shapes$scale[shape],
      edge_prior = edge_priors[[edge]], effect_size = shapes$effect_size[shape]
    )
  }, grid$edge, grid$scale, grid$shape)
}

default_priors <- function(fits) {
  spec <- fits[[1L]]$spec
  # The chain is corrected only from least_probed_delta up, so the range does not cross that.
  least <- min(spec$prior$delta, least_probed_delta)
  delta <- pmin(pmax(spec$prior$delta * delta_multiples, least), max_shape)
  has_scale <- any(is_scaled(spec))
  probability <- spec$prior$edges
  if (inherits(probability, "beta_bernoulli")) probability <- learned_density(fits)
  combined_priors(
    data.frame(delta, scale = if (has_scale) delta / spec$prior$delta else 1),
    if (has_scale) scale_multiples else 1,
    lapply(odds_multiples, function(times) times * probability / (1 + (times - 1) * probability))
  )
}

# The posterior mean of the probability that all edges share under beta_bernoulli().
learned_density <- function(fits) {
  prior <- fits[[1L]]$spec$prior$edges
  edges <- mean(vapply(fits, function(fit) sum(pair_probabilities(fit)), 0))
  (prior$a + edges) / (prior$a + prior$b + count_pairs(fits[[1L]]))
}

given_priors <- function(spec, delta, scale, edge_prior, effect_size) {
  each <- function(x, arg, check) {
    if (!is.numeric(x) || length(x) == 0L) refuse(x, arg, "NULL, or some numbers")
    unique(vapply(x, check, 0, USE.NAMES = FALSE))
  }
  if (!is.null(scale) && !any(is_scaled(spec))) {
    abort("argument", "This fit has no use for `D`, so `scale` would change nothing. Leave it out.")
  }
  if (!is.null(delta) && !is.null(effect_size)) refuse_delta_with_effect_size()
  if (is.null(delta)) delta <- spec$prior$delta
  shapes <- data.frame(delta = each(delta, "delta", check_delta), scale = 1)
  if (!is.null(effect_size)) {
    shapes <- data.frame(delta = each(effect_size, "effect_size", delta_for_effect_size), scale = 1)
    shapes$effect_size <- unique(as.double(effect_size))
  }
  combined_priors(
    shapes, if (is.null(scale)) 1 else each(scale, "scale", check_scale_multiple),
    if (is.null(edge_prior)) list(spec$prior$edges) else given_edge_priors(edge_prior, spec)
  )
}

check_scale_multiple <- function(x) {
  if (!is_number(x) || x < 1e-6 || x > 1e6) refuse(x, "scale", "from 1e-6 to 1e6")
  as.double(x)
}

given_edge_priors <- function(priors, spec) {
  if (is.object(priors) || !is.null(dim(priors))) priors <- list(priors)
  if (length(priors) == 0L) refuse(priors, "edge_prior", "NULL, or at least one prior")
  lapply(priors, read_edge_prior, if (spec$is_named) spec$variables, length(spec$variables))
}

prior_table <- function(priors, edges) {
  describe_edges <- function(prior) {
    if (is.matrix(prior$edge_prior)) {
      sprintf("a matrix with mean %.3g", mean(prior$edge_prior[upper.tri(prior$edge_prior)]))
    } else if (is.numeric(prior$edge_prior)) {
      sprintf("%.3g", prior$edge_prior)
    } else {
      edge_prior_text(prior$edge_prior)
    }
  }
  table <- data.frame(
    delta = vapply(priors, `[[`, 0, "delta"), scale = vapply(priors, `[[`, 0, "scale"),
    edge_prior = vapply(priors, describe_edges, ""), edges = as.integer(edges)
  )
  sizes <- vapply(priors, function(prior) c(prior$effect_size, NA_real_)[1L], 0)
  if (all(is.na(sizes))) table else cbind(effect_size = sizes, table)
}
