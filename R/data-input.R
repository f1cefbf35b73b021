# The one way in for every `data` argument.

# Returns the names (or NULL), the size, n, df and the diagonal of the scatter matrix; and either
# the means and centred measurements or, for cov_data(), the whole scatter matrix.
read_data <- function(data, arg = "data") {
  if (inherits(data, "cov_data")) {
    check_format(data, arg)
    scatter <- data$divisor * data$S
    return(list(
      names = rownames(scatter), size = nrow(scatter), n = data$n, df = data$df,
      squares = unname(diag(scatter)), scatter = unname(scatter)
    ))
  }
  x <- as_measurements(data, arg)
  if (nrow(x) < 2L) {
    abort("data", "`", arg, "` has ", count_of(nrow(x), "row"), ", and at least 2 are needed.")
  }
  check_finite_columns(x, arg)
  check_not_covariance(x, arg)
  means <- colMeans(x)
  centred <- unname(x) - rep(means, each = nrow(x))
  squares <- colSums(centred^2)
  refuse_columns(
    x, colSums(x != rep(x[1L, ], each = nrow(x))) == 0, arg, "has constant columns",
    "They say nothing about dependence: remove them."
  )
  refuse_columns(
    x, !(squares > 1e-280 & squares < 1e280), arg, "is too large or too small to square in",
    "Change the units."
  )
  list(
    names = colnames(x), size = ncol(x), n = nrow(x), df = nrow(x) - 1, squares = squares,
    means = unname(means), centred = centred
  )
}

refuse_columns <- function(x, bad, arg, fault, remedy) {
  if (any(bad)) {
    abort(
      "data", "`", arg, "` ", fault, ": ", list_of(ids_of(colnames(x), which(bad))), ". ", remedy
    )
  }
}

# A numeric matrix with valid column names, or none.
as_measurements <- function(data, arg) {
  if (inherits(data, "Matrix")) data <- as.matrix(data)
  if (!(is.data.frame(data) || (is.matrix(data) && is.atomic(data))) || ncol(data) == 0L) {
    refuse(data, arg, "a data frame or matrix with a column for each variable")
  }
  names <- check_names(colnames(data), arg)
  if (is.data.frame(data) || !is.numeric(data)) {
    columns <- as.list(as.data.frame(data))
    is_plain <- vapply(columns, function(column) is.numeric(column) && NCOL(column) == 1L, NA)
    is_empty <- vapply(columns, function(column) all(is.na(column)), NA)
    refuse_columns(
      data, !is_plain & !is_empty, arg, "has columns that are not numeric",
      non_numeric_remedy(columns[!is_plain & !is_empty])
    )
    data <- do.call(cbind, lapply(unname(columns), function(column) as.double(unclass(column))))
  }
  matrix(as.double(data), nrow(data), ncol(data), dimnames = list(NULL, names))
}

non_numeric_remedy <- function(columns) {
  has_decimal_commas <- function(column) {
    text <- trimws(as.character(column[!is.na(column)]))
    all(grepl("^[-+]?[0-9.]*,?[0-9]*$", text)) && any(grepl(",", text, fixed = TRUE))
  }
  if (any(vapply(columns, has_decimal_commas, NA))) {
    "The text looks like numbers with decimal commas: read the file with `dec = \",\"`."
  } else {
    "These models are for continuous measurements: remove the columns, or convert them."
  }
}

check_finite_columns <- function(x, arg) {
  if (anyNA(x)) {
    gaps <- colSums(is.na(x))
    refuse_columns(x, gaps == nrow(x), arg, "has wholly missing columns", "Remove them.")
    refuse_columns(x, gaps > 0, arg, "has missing values in", paste0(
      "No row is dropped silently: pass `na.omit(", arg, ")` to use the ",
      count_of(sum(stats::complete.cases(x)), "complete row"), " of ", nrow(x), "."
    ))
  }
  refuse_columns(
    x, colSums(is.infinite(x)) > 0, arg, "has infinite values in", "Correct or remove them."
  )
}

check_not_covariance <- function(x, arg) {
  if (nrow(x) != ncol(x) || any(diag(x) <= 0)) {
    return(invisible())
  }
  scale <- tcrossprod(sqrt(diag(x)))
  if (all(abs(x - t(x)) <= 2e-3 * scale & abs(x) <= 1.001 * scale)) {
    abort(
      "data", "`", arg, "` looks like a covariance or correlation matrix, not like measurements. ",
      "Pass `cov_data(", arg, ", n = )` with the number of observations."
    )
  }
}

scatter_matrix <- function(data) {
  if (is.null(data$scatter)) core_crossprod(data$centred) else data$scatter
}

# The scatter matrix on a graph, in the graph's order. An unnamed graph takes the data's names.
scatter_on <- function(data, graph, arg = "data") {
  positions <- match_variables(data$names, data$size, arg, graph$names, graph$size, "the graph")
  if (is.null(graph$names)) graph["names"] <- list(data$names)
  pairs <- matrix(positions[graph$edges], ncol = 2L)
  if (is.null(data$scatter) && nrow(pairs) < data$size^2 / 20) {
    x <- data$centred
    edges <- vapply(seq_len(nrow(pairs)), function(e) sum(x[, pairs[e, 1L]] * x[, pairs[e, 2L]]), 0)
  } else {
    edges <- scatter_matrix(data)[pairs]
  }
  new_partial(graph, data$squares[positions], edges)
}
