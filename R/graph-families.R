# The families of graphs. Each is a list of facts, which other code reads from family_terms().

# A missing edge is a zero of the precision matrix.
concentration_family <- list(
  # As the user names it, as the printout does, and as the core does.
  name = "concentration", label = "concentration", in_core = "concentration",
  # Names: of the matrix that is zero off the graph and of its standardised entries, the same for
  # its inverse, and their fields in a maximum-likelihood fit.
  matrix = "precision", effect = "partial_correlation", inverse = c("covariance", "correlation"),
  effect_label = "Partial correlation", effect_heading = "pcor", effect_sign = -1,
  field = "K", inverse_field = "Sigma",
  # What a ugraph of this family has as its `model`.
  graph_mark = NULL,

  # The precision matrix from the family's own, and the other way round.
  as_precision = identity,
  # What takes the diagonal of a draw from the core's units to the data's.
  matrix_units = function(variances) 1 / variances,
  # A random matrix of the family, scaled to give variances of 1.
  with_unit_variances = function(x) x * tcrossprod(sqrt(diag(chol2inv(chol(x))))),

  # Maximum likelihood: whether it can have several maxima, and the score of each absent edge.
  has_local_maxima = FALSE, edge_scores = function(fit, S) fit$Sigma - S,

  # What rules out enumeration, if anything; and whether the prior uses `D`.
  chain_only = NULL, has_scale = TRUE,
  # Calls refuse(arguments, with what, remedy) for those of the `used` row_arguments() that it
  # cannot take.
  check_rows = function(refuse, used, has_ranks) NULL,

  # The chain: its most variables, and its default thinning for each row of `default_runs`.
  max_chain_size = 25000L, default_thin = c(25, 8, 4, 5, 2, 1, 1),
  # The nanoseconds that a sweep takes on a typical core, fitted to runs on real data, and whether
  # the data show beforehand that its graphs will be dense.
  sweep_work = function(size, degree) size * (600 + size * (12 + 0.1 * size) + 250 * degree),
  shows_density = FALSE,
  # Homogeneous graphs have an exact evidence, and so need no correction. They get tempered
  # replicas, and their prior odds allow for the restriction.
  is_homogeneous = FALSE,

  # For the printout: a remark, what else to say when the chains disagree, and which of the
  # posterior_doubts() apply.
  remark = NULL, modes_advice = NULL, doubts = c("missed_mode", "unexplained")
)

# A missing edge is a zero of the covariance matrix, and the graphs are the homogeneous ones.
covariance_family <- utils::modifyList(concentration_family, list(
  name = "covariance", label = "covariance", in_core = "homogeneous",
  matrix = "covariance", effect = "correlation", inverse = c("precision", "partial_correlation"),
  effect_label = "Correlation", effect_heading = "cor", effect_sign = 1,
  field = "Sigma", inverse_field = "K", graph_mark = "covariance",
  as_precision = function(x) chol2inv(chol(x)), matrix_units = identity,
  with_unit_variances = function(x) stats::cov2cor(x),
  has_local_maxima = TRUE, edge_scores = function(fit, S) fit$K %*% S %*% fit$K - fit$K,
  check_rows = function(refuse, used, has_ranks) {
    refuse("groups", "homogeneous covariance graphs", "Use `graphs = \"all\"`, without `D`.")
  },
  # A sweep is quick but noisy.
  max_chain_size = 200L, default_thin = c(25, 4, 2, 2, 1, 1, 1),
  sweep_work = function(size, degree) size * min(size, 12) * (200 + 20 * size),
  is_homogeneous = TRUE, remark = "The graphs are restricted to homogeneous ones.",
  doubts = "homogeneous"
))

# All covariance graphs, under a G-Wishart prior on the covariance matrix whose scale is learned.
full_covariance_family <- utils::modifyList(covariance_family, keep.null = TRUE, list(
  in_core = "covariance", chain_only = "`graphs = \"all\"`", has_scale = FALSE,
  check_rows = function(refuse, used, has_ranks) {
    # Their priors need a scale for each latent variable, and this family's is flat.
    refuse(
      if (has_ranks) c("covariates", "subject", "lags"),
      "ordinal or ranked columns under `graphs = \"all\"`",
      "Give those columns as numbers, or use `graphs = \"homogeneous\"` or concentration graphs."
    )
  },
  max_chain_size = 500L, default_thin = concentration_family$default_thin,
  sweep_work = function(size, degree) {
    size * (1200 + size * (25 + 0.3 * size) + degree * (300 + 4 * size + degree * size / 6))
  },
  shows_density = TRUE, is_homogeneous = FALSE, remark = NULL,
  modes_advice = paste(
    "If that does not help, a sparse and a dense graph both fit, and the chains cannot weigh one",
    "against the other. That happens where some variables nearly determine others: remove those."
  ),
  doubts = c("dropped_correlations", "near_copies")
))

# Concentration graphs with one more, `hidden`, variable. Its `vectors` are the parameters with an
# entry for each variable.
skew_normal_family <- utils::modifyList(concentration_family, list(
  name = "skew_normal", label = "skew-normal", in_core = "skew_normal",
  inverse = c("covariance", "correlation", "Omega"), vectors = c("xi", "alpha"),
  hidden = "the hidden variable", chain_only = "`model = \"skew_normal\"`",
  check_rows = function(refuse, used, has_ranks) {
    refuse(
      setdiff(used, c("covariates", "time")), "`model = \"skew_normal\"`",
      "Use `model = \"concentration\"`, which allows skewed margins."
    )
  },
  max_chain_size = 200L, default_thin = c(4, 2, 2, 3, 2, 1, 1),
  sweep_work = function(size, degree) 2 * concentration_family$sweep_work(size + 1, degree),
  remark = "Partial correlations are those of the scale matrix Omega.",
  modes_advice = paste(
    "If that does not help, the data are skewed in several separate ways, and a skew-normal",
    "distribution can follow only one. Transform the most skewed variables, or use",
    "`model = \"concentration\"` with `margins = \"rank\"`."
  ),
  doubts = "unexplained"
))

family_terms <- function(family) {
  switch(family,
    concentration = concentration_family, covariance = covariance_family,
    full_covariance = full_covariance_family, skew_normal = skew_normal_family
  )
}

max_enumeration_size <- 6L

gaussian_models <- c("concentration", "covariance")

entry_types <- c("partial_correlation", "precision", "covariance", "correlation")

# NULL means the family's own standardised entries.
check_entry_type <- function(type, family, others = NULL) {
  terms <- family_terms(family)
  types <- unique(c(entry_types, terms$inverse, terms$vectors, others))
  check_choice(type %||% terms$effect, "type", types)
}

is_vector <- function(type) type %in% skew_normal_family$vectors

has_diagonal <- function(type) type %in% c("precision", "covariance", "Omega")

graph_for_model <- function(graph, family) {
  graph$model <- family_terms(family)$graph_mark
  graph
}

with_model_of <- function(source, graph) {
  graph$model <- source$model
  graph
}
