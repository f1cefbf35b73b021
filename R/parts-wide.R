# *Wide* tables, which have too many variables for any matrix of them all. In place of a `scatter`
# matrix, their sample and spec have
#
#   root      a matrix whose cross product that is
#   closest   for each variable, a column of the `variables` that are most correlated with it, and
#             one of those `correlations`; and the numbers of the pairs in `contrasts`

most_dense_size <- 2000L
closest_count <- 30L

is_wide_request <- function(size, request) {
  most <- getOption("wishgraph.dense_size", most_dense_size)
  most <- check_count(most, "wishgraph.dense_size", max_enumeration_size, most_dense_size)
  request$family == "concentration" && size > most
}

is_wide <- function(spec) isTRUE(spec$rows$are_wide)

# Of a spec, or of the `data` of a request.
scatter_diagonal <- function(x) if (is.null(x$root)) diag(x$scatter) else colSums(x$root^2)

# A root of the correlation matrix.
correlation_root <- function(spec) unit_columns(spec$root) / sqrt(nrow(spec$root))

with_closest <- function(sample, threads) {
  if (!is_wide(sample)) {
    return(sample)
  }
  sample <- with_scatter(sample)
  closest <- closest_columns(sample$root, sample$root[, 0L], closest_count, threads)
  replace(sample, "closest", list(closest))
}

closest_columns <- function(x, targets, most, threads) {
  count <- min(most, ncol(x) - 1L)
  found <- core(core_closest_columns(x, targets, count, threads))
  list(variables = matrix(found$columns, count), correlations = matrix(found$cosines, count))
}

# The correlation matrix of the residuals, as two functions: its product `times` a matrix, and its
# entries `at` some pairs.
correlations_of <- function(spec) {
  if (!is_wide(spec)) {
    r <- stats::cov2cor(spec$scatter)
    return(list(times = function(x) r %*% x, at = function(pairs) r[pairs]))
  }
  root <- correlation_root(spec)
  list(
    times = function(x) crossprod(root, root %*% x),
    at = function(pairs) {
      colSums(root[, pairs[, 1L], drop = FALSE] * root[, pairs[, 2L], drop = FALSE])
    }
  )
}

# `what` begins the sentence.
check_not_wide <- function(spec, what) {
  if (is_wide(spec)) refuse_wide(length(spec$variables), what)
}

refuse_wide <- function(size, what, remedy = "Select fewer variables for that.") {
  abort(
    "limit", what, " needs a matrix of all the variables, and so takes at most ",
    with_commas(getOption("wishgraph.dense_size", most_dense_size)), ". There are ",
    with_commas(size), ". ", remedy
  )
}
