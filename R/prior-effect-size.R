# The prior of learn_graph(), from the size of effect that a user expects.
#
# On an edge that stands alone, the partial correlation r has a prior density proportional to
# (1 - r^2)^((delta - 2) / 2), whose variance is 1 / (delta + 1). The prior mean of a variance is
# D / (delta - 2), so D grows with delta - 2. At the default delta of 3, nothing changes.

# A smaller effect would make the prior weigh as much as over 2,500 rows.
least_effect_size <- 0.02

delta_for_effect_size <- function(size) {
  if (!is_number(size) || size < least_effect_size || size > 0.5) {
    refuse(size, "effect_size", paste("a number from", least_effect_size, "to 0.5"))
  }
  1 / size^2 - 1
}

scale_multiple <- function(delta) delta - 2

own_scale_multiple <- function(model) {
  if (is.null(model$effect_size)) 1 else scale_multiple(model$delta)
}

with_effect_size <- function(model, size) {
  if (is.null(size)) {
    return(model)
  }
  delta <- delta_for_effect_size(size)
  prior <- utils::modifyList(own_prior(model), list(delta = delta, scale = scale_multiple(delta)))
  c(under_prior(model, prior), list(effect_size = as.double(size)))
}

refuse_delta_with_effect_size <- function() {
  abort("argument", "`effect_size` sets `delta`. Give one of them.")
}

# With a small effect size, a tiny edge looks like none, and a learned density can run up to the
# complete graph. NULL unless most edges are probable, and most of those lack evidence.
runaway_density_text <- function(fit) {
  if (own_scale_multiple(fit$model) == 1 || !inherits(fit$model$edge_prior, "beta_bernoulli")) {
    return(NULL)
  }
  edges <- sum(is_selected(stats::plogis(fit$log_odds)))
  present <- sum(classify_evidence(bayes_factors(fit)) == "present")
  if (edges > length(fit$log_odds) / 2 && edges > 2 * present) {
    paste0(
      "The median graph has ", count_of(edges, "edge"), ", but the data speak for only ",
      with_commas(present), ". Under `effect_size = ", fit$model$effect_size, "`, a tiny edge ",
      "looks like none, so the learned density makes the rest probable. Go by the Bayes factors, ",
      "raise `effect_size`, or fix the density, as with `edge_prior = 0.3`."
    )
  }
}
