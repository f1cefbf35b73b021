# The network between subjects. Without lags it gets a run of its own, with a fixed seed.

# A fit that has the part.
between_fit <- function(fit) {
  spec <- fit$spec
  fault <- between_fault(spec)
  if (!is.null(fault)) refuse_network(spec, "between subjects", fault)
  if (has_between_graph(spec)) {
    return(fit)
  }
  check_has_all_rows(spec, "The network between subjects")
  spec$parts$group <- NULL
  if (can_take_lag(spec)) spec$parts$lags <- list(count = 1L, is_indexed = FALSE)
  spec$parts$between <- TRUE
  spec$rows[c("are_needed", "are_modelled")] <- TRUE
  fit <- fixed_fits(list(spec), run_length(spec, NULL, NULL, 4L, NULL), default_threads())[[1L]]
  if (!isTRUE(max(fit$indicators$between$mcse) <= max_trusted_error)) {
    warn("accuracy", "The subjects' means are hard to draw, so see the column `mcse`.")
  }
  fit
}

# Where a row depends on the last, more of the edges within subjects survive in their means than
# independent rows would leave. So rows in time get a lag for this purpose.
can_take_lag <- function(spec) {
  series <- spec$rows$series
  is_in_time <- !is.null(series$ticks) || "order" %in% names(spec$parts$design$causes)
  with_past <- tabulate(spec$parts$means$subject[series$rows[series$depth > 0L]])
  is_in_time && length(spec$variables) <= max_lagged_size &&
    stats::median(with_past) >= least_own_rows
}

refuse_network <- function(spec, kind, fault) {
  group <- spec$parts$group
  place <- if (!is.null(group)) paste(" where", group$column, "is", group$label)
  abort("argument", "The fit has no network ", kind, place, ": ", fault, ".")
}

check_has_all_rows <- function(spec, what) {
  check_has_rows(spec, what)
  if (!has_all_rows(spec)) {
    abort("limit", what, " needs every row, and the fit was too large to keep them.")
  }
}

between_table <- function(fit, draws, level) {
  fit <- between_fit(fit)
  between_edges(fit, posterior_draws(fit), level)
}
