# The one way in for square matrices, whatever they hold.

# A base or sparse square matrix with the same names on both sides, or none.
as_square <- function(x, arg) {
  check_given(x, arg)
  x <- without_integer64(x)
  if (is.data.frame(x)) x <- with_row_labels(x)
  if (is.data.frame(x) || inherits(x, "partial_matrix")) x <- as.matrix(x)
  if (is_number(x) && !is.matrix(x)) x <- as.matrix(x)
  if (!is_square(x)) refuse(x, arg, "a square numeric matrix")
  if (is.object(x) && !isS4(x)) x <- unclass(x)
  if (is.null(dimnames(x))) x else align_dimnames(x, arg)
}

# A table read from a file often has its row names in a first column.
with_row_labels <- function(x) {
  if (ncol(x) != nrow(x) + 1L || !(is.character(x[[1L]]) || is.factor(x[[1L]]))) {
    return(x)
  }
  structure(as.matrix(as.data.frame(x)[-1L]), dimnames = list(as.character(x[[1L]]), names(x)[-1L]))
}

is_square <- function(x) {
  is_matrix <- (is.matrix(x) && (is.numeric(x) || is.logical(x))) || inherits(x, "Matrix")
  is_matrix && nrow(x) == ncol(x) && nrow(x) > 0L
}

align_dimnames <- function(x, arg) {
  rows <- check_names(rownames(x), arg)
  columns <- check_names(colnames(x), arg)
  if (identical(rows, columns)) {
    return(x)
  }
  # Row numbers, and the mangling of column names by read.csv(), are not real disagreements.
  if (is.null(rows) || identical(rows, as.character(seq_len(nrow(x))))) {
    rows <- columns %||% rows
  } else if (!is.null(columns) && !identical(make.names(rows), columns)) {
    x <- x[, match_variables(columns, ncol(x), arg, rows, nrow(x), "its rows"), drop = FALSE]
  }
  dimnames(x) <- list(rows, rows)
  x
}

as_dense_square <- function(x, arg) {
  x <- as.matrix(as_square(x, arg))
  storage.mode(x) <- "double"
  x
}

# The diagonal of a square matrix, which must be positive.
positive_diagonal <- function(x, arg, names = rownames(x)) {
  diagonal <- as.double(x[cbind(seq_len(nrow(x)), seq_len(nrow(x)))])
  bad <- !(is.finite(diagonal) & diagonal > 0)
  if (any(bad)) {
    abort(
      "not_positive_definite", "`", arg, "` is not positive definite: its diagonal must be ",
      "finite and above 0, and is not for ", list_of(ids_of(names, which(bad))), "."
    )
  }
  diagonal
}

# The entries of a symmetric matrix at `pairs`. Either side of the diagonal may be NA, and the two
# may differ by `tolerance` on the scale of correlations.
symmetric_entries <- function(x, pairs, diagonal, arg, names = rownames(x), tolerance = 1e-6) {
  upper <- as.double(x[pairs])
  lower <- as.double(x[pairs[, 2:1, drop = FALSE]])
  if (anyNA(upper) || anyNA(lower)) {
    upper[is.na(upper)] <- lower[is.na(upper)]
    lower[is.na(lower)] <- upper[is.na(lower)]
  }
  at <- function(bad) list_of(pair_labels(names, pairs[bad, , drop = FALSE]))
  unusable <- !is.finite(upper + lower)
  if (any(unusable)) {
    abort("values", "`", arg, "` is missing or infinite at ", at(unusable), ". Fill these in.")
  }
  root <- sqrt(diagonal)
  uneven <- abs(upper - lower) > tolerance * root[pairs[, 1L]] * root[pairs[, 2L]]
  if (any(uneven)) {
    abort(
      "asymmetric", "`", arg, "` must be symmetric, but its two triangles differ at ", at(uneven),
      ". Make them agree, or set one of them to NA."
    )
  }
  (upper + lower) / 2
}

# Every pair of variables, in the order of the upper triangle by columns.
all_pairs <- function(size) {
  counts <- seq_len(size) - 1L
  cbind(sequence(counts), rep.int(seq_len(size), counts))
}

# The rows of all_pairs() with these numbers; and the numbers of the pairs with these ends.
pair_ends <- function(numbers) core_pair_ends(numbers)
pair_numbers <- function(a, b) as.integer(choose(pmax(a, b) - 1, 2L) + pmin(a, b))

# All pairs in the order of our tables: by the first end, and then by the second.
pairs_by_rows <- function(size) {
  pairs <- all_pairs(size)
  pairs[order(pairs[, 1L]), , drop = FALSE]
}

# Where each of `pairs` is in a square matrix that is read as a vector.
cell_numbers <- function(pairs, size) pairs[, 1L] + size * (pairs[, 2L] - 1)

# The symmetric matrix with the given diagonal and entries at `pairs`, and `rest` elsewhere.
symmetric_matrix <- function(diagonal, pairs, values, names = NULL, rest = 0) {
  size <- length(diagonal)
  check_result_size(as.double(size)^2, "The full matrix", "Work with fewer variables.")
  x <- matrix(rest, size, size, dimnames = if (!is.null(names)) list(names, names))
  x[pairs] <- values
  x[pairs[, 2:1, drop = FALSE]] <- values
  x[cbind(seq_len(size), seq_len(size))] <- diagonal
  x
}

# The same as a sparse Matrix.
sparse_symmetric <- function(diagonal, pairs, values, names = NULL) {
  size <- length(diagonal)
  values <- c(values, diagonal)
  is_stored <- is.na(values) | values != 0
  Matrix::sparseMatrix(
    c(pairs[, 1L], seq_len(size))[is_stored], c(pairs[, 2L], seq_len(size))[is_stored],
    x = as.double(values[is_stored]), dims = c(size, size), dimnames = list(names, names),
    symmetric = TRUE
  )
}

# A dense symmetric matrix with a positive diagonal.
as_symmetric <- function(x, arg, tolerance = 1e-6) {
  x <- as_dense_square(x, arg)
  diagonal <- positive_diagonal(x, arg)
  if (is.finite(sum(x)) && all(x == t(x))) {
    return(with_names(matrix(x, nrow(x)), rownames(x)))
  }
  pairs <- all_pairs(nrow(x))
  values <- symmetric_entries(x, pairs, diagonal, arg, tolerance = tolerance)
  symmetric_matrix(diagonal, pairs, values, rownames(x))
}

read_definite <- function(x, arg) {
  x <- as_symmetric(x, arg)
  singular <- degenerate_variables(stats::cov2cor(x), 1e-14)
  if (length(singular) > 0L) {
    abort(
      "not_positive_definite", "`", arg, "` must be positive definite, and is not on ",
      list_of(ids_of(rownames(x), singular)), "."
    )
  }
  x
}

# Whether every eigenvalue is above `threshold`.
is_definite <- function(x, threshold = 0) !is.na(core_log_determinant(x - diag(threshold, nrow(x))))

# The variables that carry the directions in which a correlation matrix has eigenvalues below
# `threshold`; none if there is no such direction.
degenerate_variables <- function(correlations, threshold) {
  if (is_definite(correlations, threshold)) {
    return(integer())
  }
  spectrum <- eigen(correlations, symmetric = TRUE)
  loadings <- rowSums(spectrum$vectors[, spectrum$values <= threshold, drop = FALSE]^2)
  which(loadings > 1e-6 * max(loadings))
}

# This keeps a scatter matrix positive definite.
least_ridge <- 1e-8
