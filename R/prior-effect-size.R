# The prior of learn_graph(), from the size of effect that a user expects.
#
# On an edge that stands alone, the partial correlation r has a prior density proportional to
# (1 - r^2)^((delta - 2) / 2), whose variance is 1 / (delta + 1). The prior mean of K_jj is about
# delta / D_jj, so each further unit of delta adds one residual variance to D. Whole variances would
# act as noise added to the data, and so put false edges beside strong ones.

# A smaller effect would make the prior weigh as much as over 2,500 rows.
least_effect_size <- 0.02

delta_for_effect_size <- function(size) {
  if (!is_number(size) || size < least_effect_size || size > 0.5) {
    refuse(size, "effect_size", paste("a number from", least_effect_size, "to 0.5"))
  }
  1 / size^2 - 1
}

default_delta <- 3

# The `model` under this effect size, in place of its delta or of its own effect size.
with_effect_size <- function(model, size) {
  if (is.null(size)) {
    return(model)
  }
  model$delta <- delta_for_effect_size(size)
  added <- (model$delta - default_delta) * is_scaled(model) * residual_variances(model)
  model[c("effect_size", "base_scale")] <- list(as.double(size), base_scale(model))
  diag(model$D) <- model$base_scale + added
  model
}

# The diagonal of D, before any effect size added to it.
base_scale <- function(model) {
  if (is.null(model$base_scale)) unname(diag(model$D)) else model$base_scale
}

# Each variable's variance given the others, as the default D estimates it.
residual_variances <- function(model) {
  values <- model$latent$values
  # A missing cell adds nothing to the scatter matrix.
  seen <- if (is.null(values)) 1 else (colSums(!is.na(values)) - 1) / (nrow(values) - 1)
  # The stored cells are not the residuals of any means or lags.
  if (has_row_means(model$design) || lags_of(model$design) > 0L) values <- NULL
  shares <- uncapped_shares(values, model$scatter, model$df) / residual_multiple
  unname(pmin(shares, 1) * diag(model$scatter) / model$df / seen)
}

refuse_delta_with_effect_size <- function() {
  abort("argument", "`effect_size` sets `delta`. Give one of them.")
}

has_small_effect_size <- function(model) !is.null(model$effect_size) && model$delta > default_delta

# With a small effect size, a tiny edge looks like none, and a learned density can run up to the
# complete graph. NULL unless most edges are probable, they outnumber the variables, and most of
# them lack evidence.
runaway_density_text <- function(fit) {
  if (!has_small_effect_size(fit$model) || !inherits(fit$model$edge_prior, "beta_bernoulli")) {
    return(NULL)
  }
  edges <- sum(is_selected(stats::plogis(fit$log_odds)))
  present <- sum(classify_evidence(bayes_factors(fit)) == "present")
  if (edges > max(length(fit$log_odds) / 2, 2 * present, length(fit$model$variables))) {
    paste0(
      "The median graph has ", count_of(edges, "edge"), ", but the data speak for only ",
      with_commas(present), ". Under `effect_size = ", fit$model$effect_size, "`, a tiny edge ",
      "looks like none, so the learned density makes the rest probable. Raise `effect_size`, ",
      "or fix the density, as with `edge_prior = 0.3`."
    )
  }
}

# An edge is far beyond the prior at this many of its standard deviations, and is distorted by it at
# this many standard errors.
conflict_limits <- c(prior = 3, data = 3)

# The prior is like delta - 3 further rows without any edge. NULL unless those plainly shrink an
# edge that it did not allow for. Other edges then make up for that one.
shrunk_edges_text <- function(fit) {
  model <- fit$model
  if (!has_small_effect_size(model)) {
    return(NULL)
  }
  sizes <- abs(mean_effects(fit))
  unshrunk <- pmin(sizes * (1 + (model$delta - default_delta) / model$df), 1)
  shrunk <- which(
    unshrunk > conflict_limits[["prior"]] * model$effect_size &
      unshrunk - sizes > conflict_limits[["data"]] * (1 - unshrunk^2) / sqrt(model$df)
  )
  if (length(shrunk) > 0L) {
    pairs <- fit_pairs(fit)[shrunk[order(-sizes[shrunk])], , drop = FALSE]
    paste0(
      "`effect_size = ", model$effect_size, "` does not allow for edges as strong as ",
      list_of(pair_labels(model$variables, pairs), 4L), ". It shrinks them by more than their ",
      "errors, and may add false edges beside them. Raise `effect_size`, or leave it out."
    )
  }
}
