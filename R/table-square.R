# Telling a table of correlations or covariances from one of measurements.

check_not_covariance <- function(data, arg) {
  x <- square_numbers(data)
  if (is.null(x)) {
    return(invisible())
  }
  is_whole <- could_be_covariances(x)
  if (is_whole || looks_like_printed_correlations(x)) {
    abort(
      "data", "`", arg, "` looks like a covariance or correlation matrix, not like measurements. ",
      if (!is_whole) "Make it symmetric, or leave one triangle NA, with ones on its diagonal. ",
      "Pass `cov_data(", arg, ", n = )` with the number of observations."
    )
  }
}

# A square table as numbers, with NA for a triangle that was left out. NULL for any other table.
square_numbers <- function(data) {
  x <- with_row_labels(data)
  if (nrow(x) != ncol(x) || nrow(x) < 2L) {
    return(NULL)
  }
  x <- as.matrix(x)
  if (is.character(x)) x <- utils::type.convert(x, na.strings = c("NA", "", "-"), as.is = TRUE)
  if (is.numeric(x) && nrow(x) == ncol(x)) {
    diag(x)[is.na(diag(x))] <- 0
    with_blank_triangle(x)
  }
}

could_be_covariances <- function(x) {
  if (!all(is.finite(diag(x)) & diag(x) > 0) || any(is.na(x) & is.na(t(x)))) {
    return(FALSE)
  }
  scale <- tcrossprod(sqrt(diag(x)))
  all(abs(x - t(x)) <= 2e-3 * scale, abs(x) <= 1.001 * scale, na.rm = TRUE)
}

# In print, a triangle often lacks its diagonal, or the two triangles hold different coefficients.
looks_like_printed_correlations <- function(x) {
  is_triangle <- all(is.na(x[upper.tri(x)])) || all(is.na(x[lower.tri(x)]))
  nrow(x) >= 3L && (is_triangle || all(diag(x) == 1)) && all(abs(x) <= 1, na.rm = TRUE) &&
    any(x %% 1 != 0, na.rm = TRUE)
}
