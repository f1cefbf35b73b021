# All covariance graphs, under a G-Wishart prior on the covariance matrix whose scale is learned.
# R/model-concentration.R explains the entries.
full_covariance_model <- utils::modifyList(covariance_model, keep.null = TRUE, list(
  family = "covariance", chain_only = "`graphs = \"all\"`",
  check_data = function(data) check_not_collinear(data),
  check_rows = function(refuse, data) {
    # Their priors need a scale for each latent variable, and this model's is flat.
    if (any(is_ranked(data))) {
      refuse(
        c("covariates", "subject", "lags"), "ordinal or ranked columns under `graphs = \"all\"`",
        "Use the homogeneous graphs or `model = \"concentration\"`, or take the columns as numbers."
      )
    }
  },
  has_scale = FALSE, scale_rule = function(D) free_scale_rule(D),
  scale_text = function(model) "flat on the log of each variance",
  check_has_mean = function(model) check_enough_values(model),

  max_chain_size = 500L, default_thin = c(25, 8, 4, 5, 2, 1, 1),
  sweep_work = function(size, degree) full_covariance_work(size, degree),
  dense_work = function(data) {
    degree <- sum(plain_correlations(data)) / data$size
    full_covariance_work(data$size, degree) - full_covariance_work(data$size, 0)
  },
  powers = concentration_model$powers, has_surrogate = TRUE,

  prior_log_odds = concentration_model$prior_log_odds,
  rival_log_odds = concentration_model$rival_log_odds,
  remark = NULL,
  doubts = function(fit) {
    c(dropped_correlations = dropped_text(fit), near_copies = near_copies_text(fit))
  },
  modes_advice = paste(
    "If that does not help, a sparse and a dense graph both fit, and the chains cannot weigh one",
    "against the other. That happens where some variables nearly determine others: remove those."
  )
))

full_covariance_work <- function(size, degree) {
  size * (1200 + size * (25 + 0.3 * size) + degree * (300 + 4 * size + degree * size / 6))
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
