# Covariance graphs: a missing edge is a zero of the covariance matrix. Their posterior is here held
# to the homogeneous ones. R/model-concentration.R explains the entries.
covariance_model <- utils::modifyList(concentration_model, list(
  name = "covariance", label = "covariance", family = "homogeneous",
  matrix = "covariance", effect = "correlation", inverse = c("precision", "partial_correlation"),
  effect_label = "Correlation", effect_heading = "cor", effect_sign = 1,
  field = "Sigma", inverse_field = "K",
  graph_mark = "covariance",

  as_precision = function(x) chol2inv(chol(x)),
  matrix_units = function(D) diag(D),
  with_unit_variances = function(x) stats::cov2cor(x),

  check_rows = function(refuse, data) {
    refuse("groups", "homogeneous covariance graphs", "Add `graphs = \"all\"`.")
  },

  has_local_maxima = TRUE,
  edge_scores = function(fit, S) fit$K %*% S %*% fit$K - fit$K,

  # A sweep over covariance graphs is quick but noisy.
  max_chain_size = 200L, default_thin = c(25, 4, 2, 2, 1, 1, 1),
  sweep_work = function(size, degree) size * min(size, 12) * (200 + 20 * size),
  powers = function(model) forest_powers(model),
  has_surrogate = FALSE, has_closed_complete_graph = FALSE,

  prior_log_odds = function(sampler, run) homogeneous_prior_log_odds(sampler, run),
  rival_log_odds = function(fit) log_odds_given_others(fit) + homogeneous_log_factor(fit$model),
  remark = "The graphs are restricted to homogeneous ones.",
  doubts = function(fit) c(homogeneous = forced_edges_text(fit))
))
