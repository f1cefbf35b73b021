# A *spec* is all that determines a posterior, resolved and validated. It is what the core gets,
# what a checkpoint compares, and what the printout describes. To the fields of rows_spec() it adds
#
#   family           of graphs; see R/graph-families.R
#   prior            `delta`, `D` and the prior on the `edges`; the `shares` of the variances that a
#                    default D holds; any `effect_size`, and the `base_scale` to which that added;
#                    any `slab`, and whether the size `is_learned`; any `boosts` of the edges' odds
#   prior_only       whether the data are ignored
#   unit_variances   the square of the core's unit for each variable
#   findings         from report_findings()
#   choices          of R/spec-choices.R
#   nearby_shares, listed    of a wide table: see nearby_shares() and R/run-listed.R

# `prior` has the user's `delta`, `D`, `edges` and `effect_size`, and whether the edges'
# `is_default`, and so may have boosts.
new_spec <- function(sample, family, prior, prior_only) {
  sample <- with_scatter(sample)
  sample$nearby_shares <- nearby_shares(sample)
  D <- prior$D
  if (!family_terms(family)$has_scale) {
    check_not_collinear(sample)
    D <- free_scale_rule(D)
  }
  scale <- read_prior_scale(D, sample)
  spec <- c(rows_spec(sample), list(family = family, prior_only = prior_only))
  spec <- with_prior(spec, list(
    delta = check_delta(prior$delta), D = scale$D,
    edges = read_edge_prior(prior$edges, sample$names, sample$size), shares = scale$shares,
    effect_size = NULL, base_scale = prior_diagonal(scale$D)
  ))
  spec$nearby_shares <- sample$nearby_shares
  spec$listed <- plainly_listed(spec)
  spec <- with_effect_size(spec, prior$effect_size)
  spec[c("findings", "choices")] <- list(sample$findings, sample$choices)
  if (family == "full_covariance" && isTRUE(prior$is_default) && !prior_only) {
    spec$prior$boosts <- correlation_boosts(spec)
  }
  columns <- sample$size + covariate_count(spec)
  if (is.null(spec$values) || needs_rows(spec) || fits_in_object(spec$n, columns)) {
    return(spec)
  }
  spec_of_rows(spec, spaced_rows(spec$rows$series$rows, columns))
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

# The family of graphs. Where `graphs` is NULL, covariance graphs are all graphs, unless the call
# has something that only the homogeneous ones can take.
choose_family <- function(model, graphs, needs_homogeneous = FALSE) {
  model <- check_choice(model, "model", c(gaussian_models, "skew_normal"))
  graphs <- graphs %||% if (model == "covariance" && needs_homogeneous) "homogeneous" else "all"
  if (check_choice(graphs, "graphs", c("homogeneous", "all")) == "all") {
    return(if (model == "covariance") "full_covariance" else model)
  }
  if (model != "covariance") {
    abort(
      "argument", "`graphs = \"homogeneous\"` is for `model = \"covariance\"`. The other models ",
      "take all graphs."
    )
  }
  model
}

# These leave one scatter matrix, which is all that enumeration and `prior_only` can use.
fixed_arguments <- c("covariates", "subject", "time", "weights")

check_row_mixture <- function(request, has_ranks, prior_only) {
  used <- row_arguments(request)
  refuse_mixture <- function(arguments, other, ...) {
    if (any(arguments %in% names(used))) {
      abort(
        "argument", list_of(used[names(used) %in% arguments]), " cannot be combined with ", other,
        ". ", ...
      )
    }
  }
  family_terms(request$family)$check_rows(refuse_mixture, names(used), has_ranks)
  if ("lags" %in% names(used)) refuse_mixture(c("hidden", "amounts"), "`lags`", "Leave those out.")
  if (identical(request$amounts, "counts")) {
    refuse_mixture("weights", "counts", "Leave them out.")
    if (!family_terms(request$family)$has_scale) {
      refuse_mixture("amounts", "all covariance graphs", "Use concentration graphs.")
    }
  }
  if (prior_only) {
    refuse_mixture(setdiff(names(used), fixed_arguments), "`prior_only`", "Leave one of them out.")
  }
}

max_checked_rows <- 5000
max_checked_values <- 1e5

# Some rows of the series, in its order: those that check_fit() uses.
spaced_rows <- function(rows, columns) {
  most <- min(max_checked_rows, max(max_checked_values / columns, 500))
  count <- serial_stretches[["count"]]
  rows[in_stretches(length(rows), count, most %/% count)]
}

# Lines for the printout. `draws` are from posterior_draws().
describe_data <- function(spec, fit = NULL, draws = NULL) {
  c(
    describe_rows(spec$rows$counts), describe_choices(spec),
    joined_parts("describe", spec, spec, fit, draws), describe_findings(spec)
  )
}
