# Where a posterior over graphs contradicts what the data plainly show. Each doubt is a warning when
# the fit is made, and a paragraph of its printout.

warn_about_posterior <- function(fit) {
  if (fit$method == "mcmc") warn_if_unconverged(fit)
  warn_each(posterior_doubts(fit))
  fit
}

# Texts, named by the class of their warning.
posterior_doubts <- function(fit) {
  if (!fit$model$prior_only) model_terms(fit$model$type)$doubts(fit)
}

# A capped D is several times the residual variance that a regression reached. Graphs that leave
# twice D have not found that regression. It may take many edges at once, as a sum of columns does,
# where no few of them pay by themselves. Edges that the prior forbids are the user's own choice.
unexplained_text <- function(fit) {
  model <- fit$model
  has_forbidden <- rowSums(pair_matrix(fit, fit$prior_log_odds == -Inf)) > 0
  precisions <- rowMeans(fit$draws$diagonals)[seq_along(has_forbidden)]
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

# A correlation is plain if any of the pairs would reach it by luck with at most this chance. It is
# faint if its own Bayes factor is below about 1, which is where z^2 < 1 + log(n).
plain_chance <- 0.01

# In a homogeneous graph, one end of every edge has all the neighbours of the other. A plain
# correlation breaks that if each end has a plain one with a variable that is faint for the other
# end. The posterior must then add one of those faint edges, or drop one of the three plain ones.
forced_edges_text <- function(fit) {
  model <- fit$model
  scores <- abs(if (is.null(model$latent)) {
    fisher_scores(stats::cov2cor(model$scatter), model$df + 1)
  } else {
    pairwise_scores(model$latent$values)
  })
  is_open <- pair_matrix(fit, is.finite(fit$prior_log_odds)) == 1
  plain <- is_open & scores > -stats::qnorm(plain_chance / 2 / length(fit$log_odds))
  faint <- is_open & !plain & scores^2 < 1 + log(model$n)
  has_own <- plain %*% faint > 0
  clashes <- plain & has_own & t(has_own)
  either_way <- function(x) x + t(x) > 0
  # One of the five choices is made in every graph, so at least one has this probability.
  probabilities <- edge_probs(fit)
  added <- faint & either_way(plain %*% clashes) & probabilities >= 1 / 5
  dropped <- plain & (clashes | either_way(faint %*% clashes)) & probabilities <= 4 / 5
  named <- function(is_listed, order) {
    pairs <- which(is_listed & upper.tri(is_listed), arr.ind = TRUE)
    list_of(pair_labels(model$variables, pairs[order(order[pairs]), , drop = FALSE]), 6L)
  }
  effects <- c(
    if (any(added)) {
      paste0("forces in ", named(added, -probabilities), ", where the correlation is faint")
    },
    if (any(dropped)) {
      paste0("forces out ", named(dropped, probabilities), ", where the correlation is plain")
    }
  )
  if (length(effects) > 0L) {
    paste0(
      "The correlations do not form a homogeneous graph, and the restriction to those graphs ",
      paste(effects, collapse = "; and it "), ". Do not trust these edges. ",
      "Use `graphs = \"all\"`, which has no such restriction."
    )
  }
}
