# The way in for every verb: the fit of each group, and its draws as a user sees them.

check_posterior <- function(fit, arg = "fit") {
  check_given(fit, arg)
  if (inherits(fit, "group_posterior")) refuse_groups(fit)
  upgraded(check_class(fit, arg, "graph_posterior", "learn_graph()"), arg)
}

refuse_groups <- function(object, ...) {
  abort(
    "argument", "This needs the fit of one group, such as `fit[[\"", names(object)[1L], "\"]]`. ",
    "differences() compares the groups."
  )
}

# The groups' fits, as a plain list.
check_groups <- function(fit, arg = "fit") {
  check_class(fit, arg, "group_posterior", "learn_graph() with `groups`")
  fits <- lapply(unclass(fit), check_posterior, arg)
  groups <- lapply(unname(fits), function(own) own$spec$parts$group)
  labels <- unlist(lapply(groups, `[[`, "label"))
  is_whole <- length(fits) > 1L && identical(labels, groups[[1L]]$labels)
  if (!is_whole || is.null(check_names(names(fits), arg))) {
    abort("argument", "`", arg, "` must keep all its groups, in their order and with names.")
  }
  fits
}

# The fit of each group, by name, or else a list of the one fit.
fits_of <- function(fit, arg = "fit") {
  check_given(fit, arg)
  if (inherits(fit, "group_posterior")) check_groups(fit, arg) else list(check_posterior(fit, arg))
}

# The same, for what must run their chains together.
all_fits_of <- function(fit, arg = "fit") {
  fits <- fits_of(fit, arg)
  if (length(fits) == 1L && is_group(fits[[1L]]$spec)) {
    abort("argument", "The groups' chains run together. Give the fit of all of them.")
  }
  fits
}

# f(fit), or with groups a list of that for each.
for_each_fit <- function(fit, f, arg = "fit") {
  results <- lapply(fits_of(fit, arg), f)
  if (is.null(names(results))) results[[1L]] else results
}

# The same for results that one might plot or tabulate. The methods for a plain list would give an
# obscure error, or recycle the rows of the shorter tables.
marked_for_each_fit <- function(fit, f) {
  results <- for_each_fit(fit, f)
  if (inherits(fit, "group_posterior")) class(results) <- c("group_results", "list")
  results
}

# The table f(fit), or with groups those of all, behind a column `group`.
group_table <- function(fit, f, arg = "fit") {
  tables <- for_each_fit(fit, f, arg)
  if (is.data.frame(tables)) tables else stacked_tables(tables)
}

stacked_tables <- function(tables) {
  list2DF(c(list(group = rep(names(tables), vapply(tables, nrow, 0L))), bind_rows(tables)))
}

# As rbind() for tables with the same columns, and far quicker on long ones.
bind_rows <- function(tables) list2DF(do.call(Map, c(list(c), unname(tables))))

# Equally weighted draws from the posterior, on the data's scale. Weighted draws are resampled
# systematically within each chain, which keeps their order and so their autocorrelation.
posterior_draws <- function(fit) {
  draws <- fit$draws
  if (!is.null(draws$log_weights)) {
    log_weights <- matrix(draws$log_weights, ncol = fit$run$chains)
    iter <- nrow(log_weights)
    starts <- rep(iter * (seq_len(fit$run$chains) - 1L), each = iter)
    draws$log_weights <- NULL
    draws <- subset_draws(draws, starts + c(apply(log_weights, 2L, resampled_indices, iter)))
  }
  on_data_scale(draws, fit$spec)
}

on_data_scale <- function(draws, spec) {
  draws <- through_parts("shown", spec, draws)
  variances <- family_terms(spec$family)$matrix_units(spec$unit_variances)
  ends <- pair_ends(draws$pairs)
  draws$values <- draws$values * (sqrt(variances)[ends[, 1L]] * sqrt(variances)[ends[, 2L]])
  draws$diagonals <- draws$diagonals * variances
  draws$log_det <- draws$log_det + sum(log(variances))
  through_parts("on_data_scale", spec, draws, spec)
}

is_derived_type <- function(type, spec) {
  terms <- family_terms(spec$family)
  type %in% c(terms$inverse, terms$vectors) || is_shrunk_by_margins(type, spec)
}

# A column for each draw, of what needs the inverse of its matrix.
derived_draws <- function(draws, type, spec) {
  check_not_wide(spec, paste0("`type = \"", type, "\"`"))
  if (is_shrunk_by_margins(type, spec)) {
    return(shrunk_covariances(draws, spec))
  }
  part_or("derived", spec, function(draws, type, ...) inverse_draws(draws, type))(draws, type, spec)
}

# The posterior mean of each pair's partial correlation, or correlation.
mean_effects <- function(fit) {
  draws <- posterior_draws(fit)
  effects <- edge_effects(draws, fit$spec$family)
  sum_by(effects, pair_places(fit, draws), count_pairs(fit)) / draw_count(draws)
}
