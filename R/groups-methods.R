#' Read the networks of several groups
#'
#' `learn_graph(groups = )` returns a list with an ordinary posterior for each group, so every verb
#' works on `fit[["women"]]`. The whole has the methods here, and [differences()].
#' [node_centrality()], [node_clusters()], [map_draws()], [prior_sensitivity()], [best_graph()] and
#' the conversions of [as.matrix.graph_posterior()] take it too.
#'
#' @param x,object A `group_posterior`, from [learn_graph()] with `groups`.
#' @param i A string or a number: the label of a group, or its place.
#' @param type A string. `"networks"` shows the groups side by side, on one layout and one scale of
#'   widths, and then any differences. `"differences"` shows only those, for up to the 6 pairs of
#'   groups that differ most. `"centrality"` shows each group's [node_centrality()].
#' @param threshold A number from 0 to 1: the probability that an edge, or a difference, needs in
#'   order to be drawn.
#' @param n,level,measures For `type = "centrality"`: a whole number of variables (by default 30),
#'   a number for the probability of the intervals (by default 0.95), and a character vector of
#'   measures.
#' @inheritParams plot.graph_posterior
#' @inheritParams learn_graph
#' @param row.names,optional Ignored; part of the generic.
#' @param ... For `as.data.frame()`, passed to [as.data.frame.graph_posterior()]. Otherwise unused;
#'   an unknown argument is an error.
#' @return
#' * `[[`: a `graph_posterior`. Its edge probabilities borrow from the other groups, and its Bayes
#'   factors are those of the group's own data.
#' * `summary()`: a list with the `description`, the table of `differences` from the most probable
#'   down, and the `overall` comparison.
#' * `as.data.frame()`: the groups' tables of edges, with a first column `group`.
#' * `plot()`: invisibly, a list of the `edges` and `differences` that were drawn, and the `layout`.
#'   For `"centrality"`, the rows of its table that were drawn.
#' * `update()`: the fit, with the chains of all groups continued.
#' * `nobs()`: the number of rows that were used, in all groups.
#' @examples
#' fit <- learn_graph(iris, groups = "Species", iter = 1000)
#' fit
#' plot(fit)
#' fit[["setosa"]]
#' @order 1
#' @export
summary.group_posterior <- function(object, ...) {
  check_dots_empty(...)
  fits <- check_groups(object, "object")
  changes <- differences(object)
  ranked <- changes[order(-round(changes$probability, 6L), -abs(changes$estimate)), ]
  rownames(ranked) <- NULL
  new_object(
    "summary.group_posterior",
    description = describe_groups(fits, changes), details = describe_members(fits),
    effect = tolower(model_terms(fits[[1L]]$model$type)$effect_label),
    differences = ranked, overall = attr(changes, "overall")
  )
}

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
update.group_posterior <- function(object, iter = NULL, ..., target_se = NULL, checkpoint = NULL,
                                   threads = getOption("wishgraph.threads", 2)) {
  check_dots_empty(...)
  fits <- check_groups(object, "object")
  target_se <- check_target_se(target_se)
  update_groups(
    fits, added_iter(iter, fits[[1L]]), !is.null(iter) || is.null(target_se), target_se,
    check_checkpoint_path(checkpoint), check_threads(threads)
  )
}

#' @rdname summary.group_posterior
#' @export
as.data.frame.group_posterior <- function(x, row.names = NULL, # nolint: object_name_linter.
                                          optional = FALSE, ...) {
  group_table(x, function(fit) as.data.frame(fit, ...), "x")
}

# The fit of each group, by name, or else a list of the one fit.
fits_of <- function(fit, arg = "fit") {
  check_given(fit, arg)
  if (inherits(fit, "group_posterior")) check_groups(fit, arg) else list(check_posterior(fit, arg))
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

#' @rdname summary.group_posterior
#' @export
nobs.group_posterior <- function(object, ...) sum(vapply(check_groups(object, "object"), nobs, 0))

refuse_groups <- function(object, ...) {
  abort(
    "argument", "This needs the fit of one group, such as `fit[[\"", names(object)[1L], "\"]]`. ",
    "differences() compares the groups."
  )
}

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
