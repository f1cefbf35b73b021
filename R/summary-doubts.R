# Where a posterior over graphs contradicts what the data plainly show. Each doubt is a warning when
# the fit is made, and a paragraph of its printout.

# Texts, named by the class of their warning.
posterior_doubts <- function(fit) {
  checks <- c(
    list(
      missed_mode = missed_mode_text, unexplained = unexplained_text,
      homogeneous = forced_edges_text, dropped_correlations = dropped_text,
      near_copies = near_copies_text
    )[family_terms(fit$spec$family)$doubts],
    ties = ties_text, density = runaway_density_text, effect_size = shrunk_edges_text
  )
  if (!fit$spec$prior_only) unlist(lapply(checks, function(check) check(fit)))
}

missed_mode_text <- function(fit) {
  if (isTRUE(fit$run$complete_graph_lead > 0)) {
    paste0(
      "The complete graph alone is about exp(", round(fit$run$complete_graph_lead), ") times as ",
      "probable as all the graphs that the chains visited, so these results hold only given a ",
      "sparse graph. If you believe in one, say so with `edge_prior = beta_bernoulli(1, ",
      length(fit$spec$variables), ")`."
    )
  }
}

# A capped D is several times the residual variance that some regression reached. If the graphs
# leave a residual variance above twice D, they have missed that regression. That happens where it
# needs many edges at once, as a sum of columns does. Variables with a forbidden edge are passed
# over, since that is the user's choice.
unexplained_text <- function(fit) {
  spec <- fit$spec
  has_forbidden <- seq_along(spec$variables) %in% fit_pairs(fit)[is_forbidden(fit), ]
  precisions <- rowMeans(fit$draws$diagonals)[seq_along(has_forbidden)] *
    spec$prior$base_scale / spec$unit_variances
  # With hidden effects, the first fit only guessed at the rows that the graph is of.
  missed <- which(is_capped(spec) & precisions < 1 / 2 & !has_forbidden & !has_hidden(spec))
  if (length(missed) > 0L) {
    paste0(
      "The other variables nearly determine ", list_of(spec$variables[missed]), ", but the ",
      "graphs that were found leave over ", 2 * residual_multiple, " times as much unexplained, ",
      "so they lack edges. Remove any column that was computed from others, or compare with ",
      "`D = \"variances\"`."
    )
  }
}

# A t distribution has collapsed onto the common value of a column below this nu. Such a fit is now
# refused, but a saved one may hold it.
collapsed_nu <- 2

ties_text <- function(fit) {
  spec <- fit$spec
  if (!isTRUE(stats::median(fit$draws[["nu"]]) < collapsed_nu)) {
    return(NULL)
  }
  shares <- apply(spec$values, 2L, function(x) {
    x <- x[!is.na(x)]
    max(tabulate(match(x, x))) / length(x)
  })
  tied <- which(shares > collapsing_share & !is_ranked(spec))
  if (length(tied) > 0L) {
    paste0(
      "Many rows share one value in ", list_of(spec$variables[tied]), ". The t distribution has ",
      "shrunk onto those rows, which can make false edges look certain. Do not trust this fit: ",
      "use `margins = \"rank\"`."
    )
  }
}

# A learned size is kept from the faults of a small one.
has_small_effect_size <- function(spec) {
  isTRUE(spec$prior$effect_size < largest_effect_size) && is.null(spec$prior$is_learned)
}

# With a small effect size, a tiny edge looks like none, and a learned density can run up to the
# complete graph. NULL unless most edges are probable, they outnumber the variables, and most of
# them lack evidence.
runaway_density_text <- function(fit) {
  if (!has_small_effect_size(fit$spec) || !inherits(fit$spec$prior$edges, "beta_bernoulli")) {
    return(NULL)
  }
  edges <- sum(is_selected(pair_probabilities(fit)))
  present <- sum(bayes_factors(fit) > default_cutoff)
  if (edges > max(count_pairs(fit) / 2, 2 * present, length(fit$spec$variables))) {
    paste0(
      "The median graph has ", count_of(edges, "edge"), ", but the data speak for only ",
      with_commas(present), ". Under `effect_size = ", fit$spec$prior$effect_size, "`, a tiny ",
      "edge looks like none, so the learned density makes the rest probable. Raise `effect_size`, ",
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
  spec <- fit$spec
  if (!has_small_effect_size(spec)) {
    return(NULL)
  }
  sizes <- abs(mean_effects(fit))
  unshrunk <- pmin(sizes * (1 + (spec$prior$delta - default_delta) / spec$df), 1)
  shrunk <- which(
    unshrunk > conflict_limits[["prior"]] * spec$prior$effect_size &
      unshrunk - sizes > conflict_limits[["data"]] * (1 - unshrunk^2) / sqrt(spec$df)
  )
  if (length(shrunk) > 0L) {
    paste0(
      "`effect_size = ", spec$prior$effect_size, "` does not allow for edges as strong as ",
      ranked_pairs(spec$variables, fit_pairs(fit)[shrunk, , drop = FALSE], sizes[shrunk]),
      ". It shrinks them by more than their ",
      "errors, and may add false edges beside them. Raise `effect_size`, or leave it out."
    )
  }
}
