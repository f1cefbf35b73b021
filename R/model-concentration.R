# Concentration graphs: a missing edge is a zero of the precision matrix.
concentration_model <- list(
  # As the user names it, as the printout does, and as the core does.
  name = "concentration", label = "concentration", family = "concentration",
  # Names: of the matrix that is zero off the graph and of its standardised entries, the same for
  # its inverse, and their fields in a maximum-likelihood fit.
  matrix = "precision", effect = "partial_correlation", inverse = c("covariance", "correlation"),
  effect_label = "Partial correlation", effect_heading = "pcor", effect_sign = -1,
  field = "K", inverse_field = "Sigma",
  # Those of any parameters with one entry for each variable, and of any hidden variable.
  vectors = NULL, hidden = NULL,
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

  # What rules out enumeration, if anything, and a check that refuses data the model cannot take.
  chain_only = NULL, check_data = function(data) NULL,
  # Calls refuse(arguments, with what, remedy) for the kinds of row that it cannot take.
  check_rows = function(refuse, data) NULL,
  # Whether its prior uses `D`, the `D` that the user's stands for, and how the printout describes
  # it.
  has_scale = TRUE, scale_rule = identity,
  scale_text = function(model) paste("D =", scale_text(model)),
  # Refuses a model whose covariance matrix has no posterior mean.
  check_has_mean = function(model) check_has_mean(model),

  # The chain: its most variables, and its default thinning for each row of `default_runs`.
  max_chain_size = 2000L, default_thin = c(25, 8, 4, 5, 2, 1, 1),
  # The powers of its tempered replicas, if any are known before it starts.
  powers = function(model) NULL,
  # The error `se` that a default run aims at: four of them are the 0.02 that no edge should be off
  # by. A model that must aim higher goes on to a `cheap_se` while that costs little.
  default_goal = list(se = 0.005),
  # The nanoseconds that a sweep takes on a typical core, fitted to runs on real data, and what each
  # row adds even if it is complete.
  sweep_work = function(size, degree) size * (600 + size * (12 + 0.1 * size) + 250 * degree),
  row_work = function(size) 0,
  # What dense graphs add, where the data show beforehand that they will be dense.
  dense_work = function(data) 0,
  # Whether it uses the surrogate for the prior constant, and so needs a correction; and whether the
  # complete graph's evidence can show a mode that it missed.
  has_surrogate = TRUE, has_closed_complete_graph = TRUE,

  # The draws that a user sees from those of the chain, and what is made of them.
  shown_draws = identity, inverse_draws = function(draws, type) inverse_draws(draws, type),
  inflation_draws = function(draws) inflation_draws(draws),
  square_draws = function(draws, model) square_draws(draws, model),
  predict = function(...) predict_gaussian(...),

  # The prior log odds of each edge, and those that its Bayes factor sets against the posterior's.
  prior_log_odds = function(sampler, run) free_prior_log_odds(sampler$model),
  rival_log_odds = function(fit) log_odds_given_others(fit),
  # For the printout: a remark on the model, and where the posterior contradicts the data.
  remark = NULL,
  # What else to say when the chains disagree.
  modes_advice = NULL,
  doubts = function(fit) c(missed_mode = missed_mode_text(fit), unexplained = unexplained_text(fit))
)
