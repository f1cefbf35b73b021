# Concentration graphs: a missing edge is a zero of the precision matrix.
concentration_model <- list(
  # Names: of the matrix that is zero off the graph and of its standardised entries, the same for
  # its inverse, and their fields in a maximum-likelihood fit.
  matrix = "precision", effect = "partial_correlation", inverse = c("covariance", "correlation"),
  effect_label = "Partial correlation", effect_heading = "pcor", effect_sign = -1,
  field = "K", inverse_field = "Sigma",
  # What a ugraph of this model has as its `model`.
  graph_mark = NULL,

  # The precision matrix from the model's own, and the other way round.
  as_precision = identity,
  # What takes the diagonal of a draw from the core's units to the data's.
  matrix_units = function(D) 1 / diag(D),
  # A random matrix of the model, scaled to give variances of 1.
  with_unit_variances = function(x) x * tcrossprod(sqrt(diag(chol2inv(chol(x))))),

  # Maximum likelihood: whether it can have several maxima, and the score of each absent edge.
  has_local_maxima = FALSE,
  edge_scores = function(fit, S) fit$Sigma - S,

  # The chain: its most variables, and its default thinning for each row of `default_runs`.
  max_chain_size = 2000L, default_thin = c(25, 8, 4, 5, 2, 1, 1),
  # The nanoseconds that a sweep takes on a typical core, fitted to runs on real data.
  sweep_work = function(size, degree) size * (600 + size * (12 + 0.1 * size) + 250 * degree),
  # Whether it uses the surrogate for the prior constant, and so needs a correction.
  has_surrogate = TRUE,

  # The prior log odds of each edge, and what any restriction on the graphs adds to a Bayes factor.
  prior_log_odds = function(sampler, run) free_prior_log_odds(sampler$model),
  restriction_log_factor = function(model) 0,
  # For the printout: that restriction, and where the posterior contradicts the data.
  restriction = NULL,
  doubts = function(fit) c(missed_mode = missed_mode_text(fit), unexplained = unexplained_text(fit))
)
