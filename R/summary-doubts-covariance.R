# Where a posterior over covariance graphs may mislead.

forced_edges_text <- function(fit) {
  spec <- fit$spec
  found <- homogeneous_clashes(spec, pair_matrix(fit, is_open_edge(fit)) == 1)
  plain <- found$plain
  faint <- found$faint
  clashes <- found$clashes
  either_way <- function(x) x + t(x) > 0
  # Every graph settles a clash by adding one of its two faint edges or dropping one of its three
  # plain ones. So one of those five has a probability of at least 1 / 5.
  probabilities <- edge_probs(fit)
  added <- faint & either_way(plain %*% clashes) & probabilities >= 1 / 5
  dropped <- plain & (clashes | either_way(faint %*% clashes)) & probabilities <= 4 / 5
  named <- function(is_listed, order) {
    pairs <- which(is_listed & upper.tri(is_listed), arr.ind = TRUE)
    ranked_pairs(spec$variables, pairs, -order[pairs], 6L)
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

# A zero covariance must hold beside all the others. With few rows, the edges between two groups of
# correlated variables can then cost more than they gain, however plain each correlation is.
dropped_text <- function(fit) {
  pairs <- fit_pairs(fit)
  scores <- correlation_scores(fit$spec)
  is_dropped <- is_plain_score(scores, dropped_chance)[pairs] & is_open_edge(fit) &
    pair_probabilities(fit) < 1 / 5
  if (any(is_dropped)) {
    pairs <- pairs[is_dropped, , drop = FALSE]
    paste0(
      "The graphs leave out ", count_of(nrow(pairs), "pair"), " whose correlation is plain: ",
      ranked_pairs(fit$spec$variables, pairs, scores[pairs]), ". With few rows, the prior can cut ",
      "all the edges between groups of correlated variables. Do not take these pairs to be ",
      "independent. Use fewer variables, or an `edge_prior` that forces their edges."
    )
  }
}

# Below this share of unexplained variance, the prior charges an edge about 7 times as much.
near_copy_share <- 0.02

# Where others nearly determine a variable, it can gain an edge only if they gain matching ones, and
# the prior charges for them all.
near_copies_text <- function(fit) {
  spec <- fit$spec
  lacks_edge <- rowSums(pair_matrix(fit, is_open_edge(fit) & fit$edges$log_odds < 0)) > 0
  listed <- which(determined_shares(spec) < near_copy_share & lacks_edge)
  if (length(listed) > 0L && spec$df >= least_copy_rows[["ranked"]]) {
    paste0(
      "Other variables nearly determine ", list_of(spec$variables[listed]), ". The prior then ",
      "hides their weaker correlations, so do not take their missing edges for independence. ",
      "Keep one of each set of near copies."
    )
  }
}
