# The formats of the posterior package, for draws of the entries of a symmetric matrix.
#
# `entries` has the matrix's `name` and `variables`; the `ends` of the entries that were drawn, and
# their `values`, with a column for each draw; the `diagonal` where that is not among them; any
# `scalars`, as named rows; and the number of `chains`. The `ends` of a vector have one column.

# The posterior package reads commas and brackets in a name as its indices.
index_labels <- function(variables) {
  labels <- chartr(",[]", ";()", variables)
  # Where a changed name equals an unchanged one, the changed one gets the suffix.
  order <- order(labels != variables)
  replace(labels, order, make.unique(labels[order]))
}

entries_as_array <- function(entries) {
  labels <- index_labels(entries$variables)
  ends <- entries$ends
  labels <- if (ncol(ends) == 1L) labels[ends] else pair_labels(labels, ends, ",")
  rows_as_array(
    rbind(entries$scalars, entries$values), entries$chains,
    c(rownames(entries$scalars), paste0(entries$name, "[", labels, "]", recycle0 = TRUE))
  )
}

# From a row for each quantity, with the draws of one chain after another.
rows_as_array <- function(rows, chains, names = rownames(rows)) {
  values <- t(rows)
  dim(values) <- c(nrow(values) / chains, chains, ncol(values))
  dimnames(values) <- list(NULL, NULL, names)
  posterior::as_draws_array(values)
}

# The whole vector or matrix on the `kept` variables, as one random variable.
entries_as_rvars <- function(entries, kept = seq_along(entries$variables)) {
  size <- length(kept)
  count <- ncol(entries$values)
  sides <- ncol(entries$ends)
  values <- t(entries$values)
  if (sides == 2L) {
    check_result_size(2 * as.double(count) * size^2, "The draws as matrices", "Ask for fewer.")
    ends <- matrix(match(entries$ends, kept), ncol = 2L)
    values <- matrix(diag(entries$diagonal, size), count, size^2, byrow = TRUE)
    values[, cell_numbers(ends, size)] <- t(entries$values)
    values[, cell_numbers(ends[, 2:1, drop = FALSE], size)] <- t(entries$values)
  }
  names <- c(list(NULL), rep(list(entries$variables[kept]), sides))
  parts <- lapply(rownames(entries$scalars), function(name) entries$scalars[name, ])
  parts <- c(parts, list(array(values, c(count, rep(size, sides)), names)))
  names(parts) <- c(rownames(entries$scalars), entries$name)
  posterior::as_draws_rvars(lapply(parts, posterior::rvar, nchains = entries$chains))
}

# The generics' own default methods would drop the arguments.
by_way_of_array <- function(format) {
  function(x, ...) getExportedValue("posterior", format)(posterior::as_draws_array(x, ...))
}

# Methods for any class that has one for as_draws_array().
array_as_draws <- by_way_of_array("as_draws")
array_as_df <- by_way_of_array("as_draws_df")
array_as_list <- by_way_of_array("as_draws_list")
array_as_matrix <- by_way_of_array("as_draws_matrix")
