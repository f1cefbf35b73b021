# The priors that prior_sensitivity() tries. Each is a list of its `delta` or its `effect_size`, its
# `scale` as a multiple of the D that goes with that, and its `edge_prior` in the form that a spec
# keeps.

max_tried_priors <- 64L

# Together these move the odds of a weak edge about fivefold either way.
delta_multiples <- c(2 / 3, 3)
size_multiples <- c(2 / 3, 3 / 2)
scale_multiples <- c(1 / 2, 2)
odds_multiples <- c(1 / 2, 2)

own_prior <- function(spec) {
  list(
    delta = spec$prior$delta, effect_size = spec$prior$effect_size, scale = 1,
    edge_prior = spec$prior$edges
  )
}

# Only an effect size with a mixture keeps the slab. A `delta` keeps the fit's D, unless that was
# made for a learned size.
under_prior <- function(spec, prior) {
  size <- prior$effect_size
  if (is.null(size) && !is.null(spec$prior$is_learned)) size <- largest_effect_size
  slab <- if (!is.null(attr(size, "mixture"))) spec$prior$slab
  if (!is.null(size)) attr(size, "temporal") <- attr(spec$prior$effect_size, "temporal")
  own <- with_effect_size(spec, size, slab)$prior
  own$D <- own$D * tcrossprod(sqrt(ifelse(is_scaled(spec), prior$scale, 1)))
  own$edges <- prior$edge_prior
  if (is.null(prior$effect_size)) own$delta <- prior$delta
  if (!is.null(size) && is.null(prior$effect_size)) own$hidden_delta <- NULL
  with_prior(spec, own)
}

# Each of the `shapes` has a `delta`, any `effect_size`, and a `scale`.
combined_priors <- function(shapes, scales, edge_priors) {
  grid <- expand.grid(edge = seq_along(edge_priors), scale = scales, shape = seq_along(shapes))
  if (nrow(grid) > max_tried_priors) {
    abort(
      "limit", "These values make ", with_commas(nrow(grid)), " priors, and the limit is ",
      max_tried_priors, ". Give only the ends of each range."
    )
  }
  Map(function(edge, scale, shape) {
    replace(shape, c("scale", "edge_prior"), list(scale * shape$scale, edge_priors[[edge]]))
  }, grid$edge, grid$scale, shapes[grid$shape])
}

size_shape <- function(size, spec) {
  keeps_slab <- has_slab(spec) && !is.null(attr(size, "mixture"))
  if (!keeps_slab) size <- c(size)
  list(delta = if (keeps_slab) slab_delta else delta_for(size), effect_size = size, scale = 1)
}

default_shapes <- function(spec) {
  if (!is.null(spec$prior$is_learned)) {
    # A Wishart prior keeps a delta of at least 2.
    most <- if (has_slab(spec)) Inf else 1 / sqrt(3)
    return(lapply(size_multiples, function(times) {
      size <- spec$prior$effect_size
      size_shape(replace(size, 1L, signif(min(times * size, most), 2L)), spec)
    }))
  }
  # The chain is corrected only from least_probed_delta up, so the range does not cross that.
  least <- min(spec$prior$delta, least_probed_delta)
  lapply(pmin(pmax(spec$prior$delta * delta_multiples, least), max_shape), function(delta) {
    list(delta = delta, scale = if (any(is_scaled(spec))) delta / spec$prior$delta else 1)
  })
}

default_priors <- function(fits) {
  spec <- fits[[1L]]$spec
  probability <- spec$prior$edges
  if (inherits(probability, "beta_bernoulli")) probability <- learned_density(fits)
  combined_priors(
    default_shapes(spec), if (any(is_scaled(spec))) scale_multiples else 1,
    lapply(odds_multiples, function(times) times * probability / (1 + (times - 1) * probability))
  )
}

# The posterior mean of the probability that all edges share under beta_bernoulli().
learned_density <- function(fits) {
  prior <- fits[[1L]]$spec$prior$edges
  edges <- mean(vapply(fits, function(fit) sum(pair_probabilities(fit)), 0))
  (prior$a + edges) / (prior$a + prior$b + count_pairs(fits[[1L]]))
}

each_given <- function(x, arg, check) {
  if (!is.numeric(x) || length(x) == 0L) refuse(x, arg, "NULL, or some numbers")
  # A single effect size keeps its mixture.
  if (length(x) == 1L) list(check(x)) else unique(lapply(unname(x), check))
}

given_shapes <- function(spec, delta, effect_size) {
  if (!is.null(delta) && !is.null(effect_size)) refuse_delta_with_effect_size()
  if (!is.null(effect_size)) {
    return(lapply(each_given(effect_size, "effect_size", check_effect_size), size_shape, spec))
  }
  if (is.null(delta) && !is.null(spec$prior$is_learned)) {
    return(list(own_prior(spec)))
  }
  lapply(each_given(delta %||% spec$prior$delta, "delta", check_delta), function(one) {
    list(delta = one, scale = 1)
  })
}

given_priors <- function(spec, delta, scale, edge_prior, effect_size) {
  if (!is.null(scale) && !any(is_scaled(spec))) {
    abort("argument", "This fit has no use for `D`, so `scale` would change nothing. Leave it out.")
  }
  combined_priors(
    given_shapes(spec, delta, effect_size),
    unlist(each_given(scale %||% 1, "scale", check_scale_multiple)),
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
