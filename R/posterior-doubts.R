# Where a posterior over graphs contradicts what the data plainly show. Each doubt is a warning when
# the fit is made, and a paragraph of its printout.

warn_about_posterior <- function(fit) {
  if (fit$method == "mcmc") warn_if_unconverged(fit)
  warn_each(posterior_doubts(fit))
  fit
}

# Texts, named by the class of their warning.
posterior_doubts <- function(fit) {
  if (!fit$model$prior_only) {
    c(
      model_terms(fit$model$type)$doubts(fit),
      ties = ties_text(fit), density = runaway_density_text(fit),
      effect_size = shrunk_edges_text(fit)
    )
  }
}

# A capped D is several times the residual variance that some regression reached. If the graphs
# leave a residual variance above twice D, they have missed that regression. That happens where it
# needs many edges at once, as a sum of columns does. Variables with a forbidden edge are passed
# over, since that is the user's choice.
unexplained_text <- function(fit) {
  model <- fit$model
  has_forbidden <- rowSums(pair_matrix(fit, fit$prior_log_odds == -Inf)) > 0
  precisions <- rowMeans(fit$draws$diagonals)[seq_along(has_forbidden)] *
    base_scale(model) / diag(model$D)
  missed <- which(is_capped(model) & precisions < 1 / 2 & !has_forbidden)
  if (length(missed) > 0L) {
    paste0(
      "The other variables nearly determine ", list_of(model$variables[missed]), ", but the ",
      "graphs that were found leave over ", 2 * residual_multiple, " times as much unexplained, ",
      "so they lack edges. Remove any column that was computed from others, or compare with ",
      "`D = \"variances\"`."
    )
  }
}
