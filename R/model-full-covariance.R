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
  sweep_work = function(size, degree) {
    size * (900 + size * (25 + 0.3 * size) + degree * (250 + 4 * size + degree * size / 4))
  },
  powers = concentration_model$powers, has_surrogate = TRUE,

  prior_log_odds = concentration_model$prior_log_odds,
  rival_log_odds = concentration_model$rival_log_odds,
  restriction = NULL, doubts = function(fit) NULL,
  modes_advice = paste(
    "If that does not help, a sparse and a dense graph both fit, and the chains cannot weigh one",
    "against the other. That happens where some variables nearly determine others: remove those."
  )
))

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
