#' The posterior of any function of the network
#'
#' Calls `f` on every draw. The matrices are those that [coef.graph_posterior()] averages, and the
#' result needs no weights.
#'
#' @inheritParams node_centrality
#' @param f A function of one draw: a list of the matrices `graph` (1 for an edge, and otherwise 0),
#'   `precision`, `covariance` and `partial_correlation` (with 1 on the diagonal), all with the
#'   variables' names. It must return a numeric or logical vector with the same names each time.
#' @param ... Further arguments for `f`.
#' @return A `draws_array` of the posterior package, with the fit's chains. Numbers without names
#'   are called `value`, or `value[1]` and so on, or for a matrix `value[a,b]`. With `groups`, `f`
#'   is called on each, and a name gains the group as its last index, as in `edges[women]`. The
#'   groups' draws are joint, so their differences are draws too.
#' @examples
#' draws <- map_draws(learn_graph(swiss), function(draw) {
#'   c(triangles = sum(draw$graph %*% draw$graph * draw$graph) / 6)
#' })
#' posterior::summarise_draws(draws, "mean", "mcse_mean", "quantile2")
#' @export
map_draws <- function(fit, f, ...) {
  fits <- fits_of(fit)
  check_not_wide(fits[[1L]]$spec, "map_draws()")
  check_given(f, "f")
  if (!is.function(f)) refuse(f, "f", "a function of one draw")
  values <- lapply(fits, mapped_values, function(draw) f(draw, ...), length(fits))
  for (group in names(fits)) {
    rownames(values[[group]]) <- with_index(rownames(values[[group]]), index_labels(group))
  }
  rows_as_array(do.call(rbind, values), fits[[1L]]$run$chains)
}

# A named row for each number that `f` returns, and a column for each draw.
mapped_values <- function(fit, f, copies) {
  draws <- posterior_draws(fit)
  squares <- part_or("squares", fit$spec, square_draws)
  first <- NULL
  checked <- function(draw) {
    value <- f(draw)
    if (is.null(first)) first <<- check_first_value(value, copies * draw_count(draws))
    if (!is_mapped_like(value, first)) refuse_mapped_value(value, first)
    value
  }
  values <- by_chunks(draws, function(chunk) {
    values <- unlist(lapply(squares(chunk, fit$spec), checked), use.names = FALSE)
    matrix(as.double(values), length(first))
  }, mapped_chunk_numbers)
  rownames(values) <- mapped_names(first)
  values
}

check_first_value <- function(value, count) {
  if (!(is.numeric(value) || is.logical(value)) || length(value) == 0L) {
    abort("argument", "`f` must return numbers or logicals, and returned ", describe(value), ".")
  }
  names <- mapped_names(value)
  is_bad <- is.na(names) | !nzchar(names) | duplicated(names) |
    names %in% c(".chain", ".iteration", ".draw", ".log_weight")
  if (any(is_bad)) {
    abort(
      "names", "`f` must give each number a name of its own, or name none. Look at number ",
      list_of(which(is_bad)), "."
    )
  }
  check_result_size(3 * as.double(length(value)) * count, "The values of `f`", "Return fewer.")
  value
}

is_mapped_like <- function(value, first) {
  (is.numeric(value) || is.logical(value)) && length(value) == length(first) &&
    identical(names(value), names(first))
}

refuse_mapped_value <- function(value, first) {
  shown <- function(x) {
    if (is.atomic(x) && !is.null(names(x))) list_of(names(x), 4L) else describe(x)
  }
  abort(
    "argument", "`f` must return as many numbers, with the same names, for every draw. It ",
    "returned ", shown(first), " for the first, and then ", shown(value), "."
  )
}

mapped_names <- function(value) {
  if (!is.null(names(value))) {
    names(value)
  } else if (is.matrix(value)) {
    side <- function(k, index) index_labels(as.character(ids_of(dimnames(value)[[k]], index)))
    rows <- side(1L, seq_len(nrow(value)))
    with_index("value", c(outer(rows, side(2L, seq_len(ncol(value))), paste, sep = ",")))
  } else if (length(value) == 1L) {
    "value"
  } else {
    with_index("value", seq_along(value))
  }
}

# "a[index]" from "a", and "a[1,index]" from "a[1]".
with_index <- function(names, index) {
  paste0(ifelse(endsWith(names, "]"), sub("]$", ",", names), paste0(names, "[")), index, "]")
}
