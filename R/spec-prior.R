# The prior of learn_graph(), from the size of effect that a user expects.
#
# On an edge that stands alone, the partial correlation r has a prior density proportional to
# (1 - r^2)^((delta - 2) / 2), whose variance is 1 / (delta + 1). The prior mean of K_jj is about
# delta / D_jj, so each further unit of delta adds one residual variance to D. Whole variances would
# act as noise added to the data, and so put false edges beside strong ones.

# A smaller effect would make the prior weigh as much as over 2,500 rows.
least_effect_size <- 0.02

largest_effect_size <- 0.5

# Keeps those attributes that a learned size has.
check_effect_size <- function(size) {
  if (!is_number(size) || size < least_effect_size || size > largest_effect_size) {
    range <- paste(least_effect_size, "to", largest_effect_size)
    refuse(size, "effect_size", paste("a number from", range))
  }
  mixture <- attr(size, "mixture")
  temporal <- attr(size, "temporal")
  if (!is.null(mixture) && !is_mixture(mixture)) {
    refuse(size, "effect_size", "a plain number, or a fit's own with its mixture unchanged")
  }
  if (!is.null(temporal)) temporal <- check_effect_size(c(temporal))
  structure(as.double(size), mixture = mixture, temporal = temporal)
}

delta_for <- function(effect_size) 1 / c(effect_size)^2 - 1

effect_size_of <- function(spec) spec$prior$effect_size %||% (1 / sqrt(spec$prior$delta + 1))

default_delta <- 3

# The core works in units in which the diagonal of D is 1.
with_prior <- function(spec, prior) {
  replace(spec, c("prior", "unit_variances"), list(prior, prior_diagonal(prior$D)))
}

# Which variables have a scale that the prior's D is measured against.
is_scaled <- function(spec) family_terms(spec$family)$has_scale & !is_latent(spec)

# The `spec` under this effect size, in place of its delta or of its own effect size. Only a `slab`
# can take the size's mixture.
with_effect_size <- function(spec, size, slab = NULL) {
  if (is.null(size)) {
    return(spec)
  }
  if (is.null(slab)) attr(size, "mixture") <- NULL
  prior <- spec$prior
  prior$slab <- slab
  prior$effect_size <- size
  if (is.null(slab)) {
    prior$delta <- delta_for(size)
    # Small effects say nothing of the skewness.
    is_skewed <- !is.null(family_terms(spec$family)$hidden)
    prior$hidden_delta <- if (is_skewed) min(prior$delta, default_delta)
    added <- if (prior$delta > default_delta) is_scaled(spec) * residual_variances(spec) else 0
    diagonal <- prior$base_scale + (prior$delta - default_delta) * added
  } else {
    prior$delta <- slab_delta
    shares <- slab_ridges(size, slab$residual_shares) * slab$residual_shares
    diagonal <- prior$base_scale * ifelse(is_scaled(spec), shares / prior$shares, 1)
  }
  prior$D <- with_prior_diagonal(prior$D, diagonal)
  with_prior(spec, prior)
}

# Each variable's variance given the others, as the default D estimates it.
residual_variances <- function(spec) {
  values <- if (has_cells(spec)) spec$values
  # A missing cell adds nothing to the scatter matrix.
  seen <- if (is.null(values)) 1 else (colSums(!is.na(values)) - 1) / (nrow(values) - 1)
  # The stored cells are not the residuals of any means or lags.
  if (has_row_means(spec) || has_factors(spec) || lags_of(spec) > 0L) values <- NULL
  shares <- spec$nearby_shares %||% uncapped_shares(values, spec$scatter, spec$df)
  unname(pmin(shares / residual_multiple, 1) * scatter_diagonal(spec) / spec$df / seen)
}

refuse_delta_with_effect_size <- function() {
  abort("argument", "`effect_size` sets `delta`. Give one of them.")
}

# A `D` is for a Wishart prior, which has no use for a mixture.
check_size_with_delta <- function(effect_size, delta, D) {
  if (!is.null(effect_size) && !is.null(delta)) refuse_delta_with_effect_size()
  size <- if (!is.null(effect_size)) check_effect_size(effect_size)
  if (!is.null(size) && !is.null(D)) attr(size, "mixture") <- NULL
  size
}

# Each group has a scale of its own, so their printout leaves that out.
describe_prior <- function(spec, with_scale = TRUE) {
  prior <- spec$prior
  size <- paste0(
    "effect size ", prior$effect_size, if (isTRUE(prior$is_learned)) " (learned)" else "",
    if (has_slab(spec)) ", " else ", so ",
    recycle0 = TRUE
  )
  delta <- format(if (is.null(prior$effect_size)) prior$delta else signif(prior$delta, 3L))
  shape <- if (has_slab(spec)) slab_text(spec) else paste("delta =", delta)
  arrows <- if (lags_of(spec) > 0L) attr(prior$effect_size, "temporal")
  paste0(
    "Prior: ", size, shape, if (with_scale && !has_slab(spec)) paste(",", scale_text(spec)),
    paste0("; size of temporal slopes ", arrows, recycle0 = TRUE), "; edges: ",
    if (is.null(prior$pathways)) edge_prior_text(prior$edges) else pathways_text(prior$pathways)
  )
}

pathways_text <- function(pathways) {
  paste(
    pathways[["listed"]], "for the", with_commas(pathways[["edges"]]), "of the pathways and",
    pathways[["others"]], "for the rest (both learned)"
  )
}

scale_text <- function(spec) {
  if (!family_terms(spec$family)$has_scale) {
    return("flat on the log of each variance")
  }
  if (all(is_latent(spec))) {
    return(if (has_amounts(spec)) "D learned" else "D = identity")
  }
  capped <- is_capped(spec)
  paste0(
    if (is.null(spec$prior$shares)) "D = as given" else "D = sample variances",
    if (any(capped)) {
      paste0(
        ", capped at ", residual_multiple, " times the residual variance for ",
        if (all(capped)) "all variables" else list_of(spec$variables[capped], 6L)
      )
    },
    if (any(prior_diagonal(spec$prior$D) > spec$prior$base_scale)) {
      paste(", plus", format(spec$prior$delta - default_delta, digits = 3L), "residual variances")
    }
  )
}
