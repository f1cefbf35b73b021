# All covariance graphs, under a G-Wishart prior on the covariance matrix whose scale is learned.
# R/model-concentration.R explains the entries.
full_covariance_model <- utils::modifyList(covariance_model, keep.null = TRUE, list(
  family = "covariance", chain_only = "`graphs = \"all\"`",
  check_data = function(data) check_not_collinear(data),
  scale_rule = function(D) free_scale_rule(D),
  scale_text = function(model) "flat on the log of each variance",
  # Without data, the variances are held at those of the sample.
  variance_degrees = function(delta, df) if (df > 0) df else Inf,

  max_chain_size = 500L, default_thin = c(25, 8, 4, 5, 2, 1, 1),
  sweep_work = function(size, degree) full_covariance_work(size, degree),
  dense_work = function(data) {
    degree <- sum(plain_correlations(data)) / data$size
    full_covariance_work(data$size, degree) - full_covariance_work(data$size, 0)
  },
  powers = concentration_model$powers, has_surrogate = TRUE,

  prior_log_odds = concentration_model$prior_log_odds,
  rival_log_odds = concentration_model$rival_log_odds,
  restriction = NULL, doubts = function(fit) c(dropped_correlations = dropped_text(fit)),
  modes_advice = paste(
    "If that does not help, a sparse and a dense graph both fit, and the chains cannot weigh one",
    "against the other. That happens where some variables nearly determine others: remove those."
  )
))

full_covariance_work <- function(size, degree) {
  size * (1200 + size * (25 + 0.3 * size) + degree * (300 + 4 * size + degree * size / 6))
}

# The chance that luck makes any pair's correlation plain. A warning on sound data should be rare.
dropped_chance <- 1e-3

# `x` is a model, or data with their scatter matrix.
plain_correlations <- function(x) is_plain_score(correlation_scores(x), dropped_chance)

# A zero covariance must hold beside all the others. With few rows, the edges between two groups of
# correlated variables can then cost more than they gain, however plain each correlation is.
dropped_text <- function(fit) {
  pairs <- fit_pairs(fit)
  is_dropped <- plain_correlations(fit$model)[pairs] & is.finite(fit$prior_log_odds) &
    stats::plogis(fit$log_odds) < 1 / 5
  if (any(is_dropped)) {
    pairs <- pairs[is_dropped, , drop = FALSE]
    pairs <- pairs[order(-correlation_scores(fit$model)[pairs]), , drop = FALSE]
    paste0(
      "The graphs leave out ", count_of(nrow(pairs), "pair"), " whose correlation is plain: ",
      list_of(pair_labels(fit$model$variables, pairs), 4L), ". With few rows, the prior can cut ",
      "all the edges between groups of correlated variables. Do not take these pairs to be ",
      "independent. Use fewer variables, or an `edge_prior` that forces their edges."
    )
  }
}

# The variances only set the units in which the chain works.
free_scale_rule <- function(D) {
  if (!is.null(D) && !identical(D, "variances")) {
    abort(
      "argument", "With `graphs = \"all\"`, the prior takes its scale from the variances, and has ",
      "no use for `D`. Leave it out."
    )
  }
  "variances"
}

# Without a D, nothing keeps the covariance matrix from the singular one that fits such columns.
check_not_collinear <- function(data) {
  joint <- joint_moments(data)
  dependent <- if (!is.null(joint)) collinear_columns(joint$correlations, joint$df)
  dependent <- setdiff(dependent, which(is_ranked(data)))
  if (length(dependent) > 1L && (is.null(data$latent) || !could_be_luck(dependent, data, joint))) {
    abort(
      "data", "In `data`, some of ", list_of(column_names(data, dependent)), " duplicate others ",
      "or are sums of them, and then no posterior over all covariance graphs exists. Remove the ",
      "derived columns."
    )
  }
}
