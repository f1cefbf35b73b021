# The methods of a fit with groups, and of what verbs make of each group.

#' @rdname summary.group_posterior
#' @export
`[[.group_posterior` <- function(x, i) {
  found <- if (is.numeric(i)) match(i, seq_along(x)) else match(as.character(i), names(x))
  if (!isTRUE(found > 0L)) {
    abort(
      "names", "The fit has no group ", describe(i), ". Its groups are ",
      list_of(dQuote(names(x), FALSE), max_groups), "."
    )
  }
  .subset2(x, found)
}

#' @rdname summary.group_posterior
#' @export
`$.group_posterior` <- function(x, name) {
  is_shared <- name == "effect_size" && !name %in% names(x)
  if (is_shared) check_groups(x)[[1L]]$effect_size else .subset2(x, name, exact = FALSE)
}

#' @rdname summary.group_posterior
#' @export
as.data.frame.group_posterior <- function(x, row.names = NULL, # nolint: object_name_linter.
                                          optional = FALSE, ...) {
  group_table(x, function(fit) as.data.frame(fit, ...), "x")
}

#' @export
print.group_results <- function(x, ...) {
  print(unclass(x), ...)
  invisible(x)
}

#' @export
as.data.frame.group_results <- function(x, row.names = NULL, # nolint: object_name_linter.
                                        optional = FALSE, ...) {
  stacked_tables(lapply(x, as.data.frame, ...))
}

#' @export
plot.group_results <- function(x, ...) {
  abort(
    "argument", "`x` has a result for each group. Plot one of them, such as `x[[\"", names(x)[1L],
    "\"]]`."
  )
}

#' @rdname summary.group_posterior
#' @export
nobs.group_posterior <- function(object, ...) sum(vapply(check_groups(object, "object"), nobs, 0))

# The default methods of these would give NULL, or an obscure error.
#' @export
coef.group_posterior <- refuse_groups

#' @export
confint.group_posterior <- function(object, parm, level = 0.95, ...) refuse_groups(object)

#' @export
predict.group_posterior <- refuse_groups

#' @export
simulate.group_posterior <- function(object, nsim = 1, seed = NULL, ...) refuse_groups(object)

#' @exportS3Method posterior::as_draws
as_draws.group_posterior <- function(x, ...) refuse_groups(x) # nolint: object_name_linter.

#' @export
weights.group_posterior <- refuse_groups

#' @exportS3Method loo::loo
loo.group_posterior <- function(x, ...) refuse_groups(x) # nolint: object_name_linter.
