# The *first fit* of a table's parts, by least squares. Where the rows give a fixed scatter matrix,
# it is that of these residuals. Elsewhere they set the prior's scale and the chains' start. The
# checks on the data see them in either case.
#
# Its result, a *sample*, has the fields of rows_spec(), and
#
#   table, names, size   as they were read
#   is_adjusted          whether more than one mean was fitted
#   residuals, at        in the order of the series, and the row of the table behind each
#   centred, squares     the residuals with zeros for missing cells; and each variable's sum of
#                        squares, as its observed variance would give it on `df` degrees of freedom
#   weights, reweigh     any weights of the rows, and any reweigh(z, weights), which revises them

# For a function that takes one population of complete, numeric rows.
read_sample <- function(data, na = "fail", covariates = NULL, check_size = identity) {
  request <- list(roles = new_roles(covariates))
  first_fit(read_tables(data, request$roles, na, check_size)[[1L]], request)
}

first_fit <- function(table, request) {
  arguments <- row_arguments(request)
  sample <- list(
    table = table, names = table$names, size = table$size, n = table$n,
    variables = default_names(table$names, table$size), is_named = !is.null(table$names),
    values = table$values, rows = table$rows, is_adjusted = length(arguments) > 0L
  )
  if (is.null(table$values) && sample$is_adjusted) {
    abort("data", arguments[[1L]], " needs the rows of `data`.")
  }
  sample$parts <- without_null(each_part("new", NULL, table, request))
  is_modelled <- length(hooks_of("is_modelled", sample)) > 0L
  sample$rows[c("are_needed", "are_modelled")] <- list(
    length(hooks_of("needs_rows", sample)) > 0L,
    is_modelled || (has_cells(sample) && (has_row_means(sample) || has_weights(sample)))
  )
  if (isTRUE(request$is_wide)) {
    sample$rows[c("are_wide", "are_modelled")] <- list(TRUE, sample$rows$are_needed)
    sample$is_adjusted <- sample$is_adjusted || sample$rows$are_needed
  }
  if (is.null(table$values)) {
    return(c(sample, table[c("df", "scatter", "centres")], list(squares = diag(table$scatter))))
  }
  sample <- centred_sample(through_parts("prepare", sample, sample))
  if (sample$is_adjusted) sample <- adjusted_sample(through_parts("first_fit", sample, sample))
  sample$centred <- sample$residuals
  if (anyNA(sample$centred)) sample$centred[is.na(sample$centred)] <- 0
  sample
}

centred_sample <- function(sample) {
  sample$centres <- unname(sample$centres %||% colMeans(sample$values, na.rm = TRUE))
  values <- sample$values - rep(sample$centres, each = sample$n)
  dimnames(values) <- NULL
  counts <- if (anyNA(values)) colSums(!is.na(values)) else sample$n
  squares <- colSums(values^2, na.rm = TRUE) * ((sample$n - 1) / (counts - 1))
  refuse_columns(
    sample$names, !(squares > 1e-280 & squares < 1e280), "data",
    "is too large or too small to square in", "Change the units."
  )
  sample[c("values", "residuals", "at", "squares", "df")] <- list(
    values, values, seq_len(sample$n), squares, sample$n - 1
  )
  sample
}

# The parts leave a `df` for each variable. That of the sample is for complete rows.
adjusted_sample <- function(sample) {
  spreads <- residual_spreads(sample)
  sample$residuals <- weighted(sample$residuals, sample$weights)
  sample$df <- min(sample$df + colSums(is.na(sample$residuals)))
  sample$squares <- spreads^2 * sample$df
  sample
}

scatter_matrix <- function(sample) sample$scatter %||% core_crossprod(sample$centred)

with_scatter <- function(sample) {
  if (is_wide(sample)) {
    sample$root <- sample$root %||% sample$centred
  } else {
    sample$scatter <- scatter_matrix(sample)
  }
  sample
}

# What a fit keeps of a sample, whatever its method:
#
#   variables, is_named, n, df, scatter    or in place of that, the fields of R/parts-wide.R
#   centres, values   the rows' centre, if it is known; and the rows less that, with any NA
#   rows              from the table, with whether they `are_needed`, `are_modelled` and `are_wide`
#   parts             the data of each part, by kind
rows_spec <- function(sample) {
  fields <- c("variables", "is_named", "n", "df", "scatter", "centres", "values", "rows", "parts")
  if (is_wide(sample)) fields <- c(fields, "root", "closest")
  lapply(stats::setNames(nm = fields), function(field) sample[[field]])
}

# A fit keeps its rows for check_fit(), loo() and simulate(), but not beyond this many of them, or
# this many values and covariates: 8 MB.
max_kept_rows <- 50000
max_kept_values <- 1e6

fits_in_object <- function(rows, columns) rows <= max_kept_rows && rows * columns <= max_kept_values

# The spec with only some of its rows, which are given in the order of the series.
spec_of_rows <- function(spec, rows) {
  series <- spec$rows$series
  spec["values"] <- list(spec$values[rows, , drop = FALSE])
  spec$rows$places <- spec$rows$places[rows]
  spec$rows$series$depth <- series$depth[order(as.integer(series$rows))[rows]]
  spec$rows$series$ticks$at <- series$ticks$at[order(as.integer(series$rows))[rows]]
  spec$rows$series$rows <- seq_along(rows)
  hooks <- hooks_of("of_rows", spec)
  for (kind in names(hooks)) spec$parts[[kind]] <- hooks[[kind]](spec$parts[[kind]], rows)
  spec
}
