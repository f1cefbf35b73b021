# What one part, or a later step, may know of the others. `spec` may also be a first fit.

is_ranked <- function(spec) spec$parts$cells$ranked %||% logical(length(spec$variables))
has_cells <- function(spec) !is.null(spec$parts$cells)
has_subjects <- function(spec) !is.null(spec$parts$means$subjects)
has_covariates <- function(spec) !is.null(spec$parts$means$covariates)
covariate_count <- function(spec) ncol(spec$parts$means$basis)
has_course <- function(spec) length(spec$parts$means$course$terms) > 0L
has_row_means <- function(spec) has_subjects(spec) || has_covariates(spec) || has_course(spec)
has_own_slopes <- function(spec) !is.null(spec$parts$own_slopes)
has_between_graph <- function(spec) !is.null(spec$parts$between)
lags_of <- function(spec) spec$parts$lags$count %||% 0L
is_two_waves <- function(spec) isTRUE(spec$parts$lags$is_cross_lagged)
has_heavy_tails <- function(spec) !is.null(spec$parts$tails)
has_weights <- function(spec) !is.null(spec$parts$weights)
is_scored <- function(spec) seq_along(spec$variables) %in% spec$parts$scores$columns
has_factors <- function(spec) !is.null(spec$parts$hidden)
has_amounts <- function(spec) !is.null(spec$parts$amounts)
has_hidden <- function(spec) has_factors(spec) || has_amounts(spec)
design_effect_of <- function(spec) spec$parts$design$effect %||% 1
is_group <- function(spec) !is.null(spec$parts$group)

is_counted <- function(spec) {
  amounts <- spec$parts$amounts
  seq_along(spec$variables) %in% if (identical(amounts$kind, "counts")) amounts$columns
}

# Ranks and counts show their latent values only dimly. Those have a scale that is learned, and
# means that need a prior.
is_latent <- function(spec) is_ranked(spec) | is_counted(spec)

# A ranked variable has a standard deviation of 1 about its means and its past. Numbers that we
# chose to rank keep their units, and so have their own.
keeps_units <- function(spec) !is.na(spec$parts$cells$units %||% rep(NA, length(spec$variables)))
latent_units <- function(spec) ifelse(keeps_units(spec), spec$parts$cells$units, 1)

# Whether the chain needs more of the rows than one scatter matrix, and whether it draws their
# parameters, in src/rows/modelled_rows.h.
needs_rows <- function(spec) spec$rows$are_needed
has_modelled_rows <- function(spec) spec$rows$are_modelled
has_all_rows <- function(spec) length(spec$rows$places) == spec$n

# The subjects' means have a flat prior, but for their graph and two cases that need a normal one.
# With ranks, a subject may hold only the highest of a column, and so have an infinite mean. With
# lags, short series would say too little of their arrows.
has_normal_means <- function(spec) {
  has_subjects(spec) && (any(is_latent(spec)) || lags_of(spec) > 0L || has_between_graph(spec))
}

# For each subject and variable, whether there is no value; NULL if that cannot be.
has_open_mean <- function(spec) {
  if (has_subjects(spec) && has_cells(spec)) {
    unname(rowsum(1 - is.na(spec$values), spec$parts$means$subject) == 0)
  }
}

# One of the core's units, in those of each variable.
units_of <- function(spec) sqrt(spec$unit_variances)

# The part of each row that the subjects' `means` and the `slopes` explain. `rows` has their
# `subject` and `basis`.
fitted_rows <- function(rows, means, slopes) {
  fitted <- means[rows$subject, , drop = FALSE]
  if (NROW(slopes) > 0L) fitted + rows$basis %*% slopes else fitted
}

# The `means` and `slopes` of the first fit are taken from the rows that the core sees, which keeps
# its sums from losing digits. That would spoil the order of a ranked column.
core_offsets <- function(spec) {
  offsets <- lapply(spec$parts$means[c("means", "slopes")], function(x) t(t(x) * !is_latent(spec)))
  c(offsets, list(centres = spec$centres * !is_ranked(spec)))
}

# What is too large to keep with each draw is summed in the chains' memory. This is the mean of one
# such sum over all kept draws, or NULL. The exact correction does not weigh these.
row_average <- function(fit, name, count = "count") {
  total <- function(name) Reduce(`+`, lapply(fit$state$rows, `[[`, paste0("rows.sum.", name)))
  if (length(total(name)) > 0L) total(name) / total(count)
}
