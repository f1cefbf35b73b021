# Where the correlations are not those of any homogeneous graph.

# A correlation is plain if any of the pairs would reach it by luck with at most this chance. It is
# faint if its own Bayes factor is below about 1, which is where z^2 < 1 + log(n).
plain_chance <- 0.01

# In a homogeneous graph, one end of every edge has all the neighbours of the other. A plain
# correlation breaks that if each end has a plain one with a variable that is faint for the other
# end. The posterior must then add one of those faint edges, or drop one of the three plain ones.
homogeneous_clashes <- function(model, is_open) {
  scores <- correlation_scores(model)
  is_open <- is_open & diag(nrow(scores)) == 0
  plain <- is_open & is_plain_score(scores, plain_chance)
  faint <- is_open & !plain & scores^2 < 1 + log(model$n)
  has_own <- plain %*% faint > 0
  list(plain = plain, faint = faint, clashes = plain & has_own & t(has_own))
}

# Where correlations clash, very different homogeneous graphs fit about equally well, so the chain
# gets replicas. The last has this power, at which a false edge costs under 1 in the log evidence of
# 2,000 rows.
least_forest_power <- 0.2
max_forest_replicas <- 8L

forest_powers <- function(model) {
  can_temper <- !model$prior_only && has_fixed_scatter(model)
  if (!can_temper || !any(homogeneous_clashes(model, TRUE)$clashes)) {
    return(NULL)
  }
  count <- min(1 + ceiling(sqrt(length(model$variables))), max_forest_replicas)
  least_forest_power^seq(0, 1, length.out = count)
}

forced_edges_text <- function(fit) {
  model <- fit$model
  found <- homogeneous_clashes(model, pair_matrix(fit, is.finite(fit$prior_log_odds)) == 1)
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
