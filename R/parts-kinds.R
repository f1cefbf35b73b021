# A *part* is one way in which the rows differ from complete normal ones. A spec holds the data of
# each part that it has, and R/part-NAME.R holds what that kind does, as a list of these *hooks*.
# Only `new` is required.
#
# From the arguments to the core
#   arguments(request)        those that ask for it, as a message would name them
#   new(table, request)       its data, or NULL if it is not wanted
#   prepare(sample), first_fit(sample)    the first fit after its work, before and after centring
#   of_rows(part, rows)       its data for some of the rows
#   needs_rows, is_modelled   as for needs_rows() and has_modelled_rows()
#   to_core(rows, spec)       the Table of src/rows/table.h, with its fields
#   request(spec)             what a checkpoint must share with it; by default all its data
#   work(spec), goal          what it adds to a sweep; and the errors that a default run aims at
#   most_draws(spec)          the most that a chain's first round keeps by default
#
# From the core to the user
#   shown(draws)              the draws without what is hidden
#   on_data_scale(draws, spec)    the draws, with its blocks in the units of the data
#   traces(draws, spec)       named numbers for each draw, to check for convergence
#   indicators                the `name` of its probabilities, their labels(spec), and of(draws):
#                             a row with the number and the draw of each one that holds
#   fields(fit)               what it adds to a fit for users
#   describe(spec, fit, draws), print(fit, draws)    its lines above the edges, and its table below
#   summary                   the `name`, `heading`, table(fit, draws) and print(table, most)
#   estimates                 by `type`: intervals(fit, draws, level), and coef(those) or point(fit)
#   tables                    by `type`: a function of (fit, draws, level), for as.data.frame()
#   derived, inflation, squares, rival_log_odds    in place of those of normal rows
#   loo_fault(spec)           why rows cannot be left out, or NULL; without it, they cannot
#
# New rows
#   encode(newdata, spec)     the variables as numbers
#   read_rows(rows, newdata, spec)    the rows, with what it needs of their keys
#   locate(setting, spec, fit, draws)     the setting of R/draws-predict.R, with its share
#   whole_precisions(precisions, fit)     those of a new row, from those of its innovation
#   innovate(x, draw)         its innovations, from normal ones
#   simulator(spec, fit, rows)    a function of (inner, n, draw, factor), which makes n rows from
#                             those that inner(n) gives for the parts after it

# The first fit works down this list, and a simulation back up.
part_kinds <- function() {
  list(
    group = group_part(), cells = cells_part(), scores = scores_part(), amounts = amounts_part(),
    means = means_part(), hidden = hidden_part(), lags = lags_part(),
    own_slopes = own_slopes_part(), between = between_part(), tails = tails_part(),
    weights = weights_part(), skew = skew_part(), design = design_part()
  )
}

# The hooks of this name, of the parts that `spec` has, or of every kind.
hooks_of <- function(name, spec = NULL) {
  kinds <- part_kinds()
  without_null(lapply(if (is.null(spec)) kinds else kinds[names(spec$parts)], `[[`, name))
}

each_part <- function(name, spec, ...) lapply(hooks_of(name, spec), function(hook) hook(...))

# The same, where each hook gives a list or a vector, and these are to be joined.
joined_parts <- function(name, spec, ...) do.call(c, unname(each_part(name, spec, ...)))

through_parts <- function(name, spec, x, ...) {
  for (hook in hooks_of(name, spec)) x <- hook(x, ...)
  x
}

# The hook of the last part that has one.
part_or <- function(name, spec, otherwise) c(rev(hooks_of(name, spec)), list(otherwise))[[1L]]

# The entries that any kind has under this hook.
offered_by_parts <- function(name) do.call(c, unname(hooks_of(name)))

# A *request* has the `roles` of the columns, the `family` of graphs, and what else was said or
# chosen of the rows: see R/spec-choices.R. These are its arguments that need the rows, as a
# message would name them.
row_arguments <- function(request) joined_parts("arguments", NULL, request)
