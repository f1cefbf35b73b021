# What the checks on the data share.

# NULL if there is nothing at fault. R/findings-new.R describes the fields.
finding <- function(kind, columns, rows = integer(), size = NA_real_, cause = kind, ...) {
  if (length(columns) + length(rows) > 0L) {
    list(
      kind = kind, cause = cause, columns = unname(columns), rows = unname(rows), size = size,
      details = list(...)
    )
  }
}

# The sample, in which `n`, `values`, `columns` and `places` are those of the residuals' rows as
# they were given. The `profile`, `sums` and `labels` are of the table's columns.
checked_data <- function(sample) {
  table <- sample$table
  if (is.null(table$values)) {
    return(sample)
  }
  of_residuals <- function(x) if (sample$is_adjusted) x[sample$at, , drop = FALSE] else x
  sample[c("n", "values", "columns", "places", "profile", "sums", "labels")] <- list(
    length(sample$at), of_residuals(table$values), of_residuals(table$columns),
    table$rows$places[sample$at], table$profile, colSums(table$values, na.rm = TRUE), table$labels
  )
  sample
}

# The `correlations`, `spreads` and `df` of the complete `rows`, and whether an inverse exists and
# is affordable. NULL if there are no such correlations.
joint_moments <- function(data) {
  joint <- list(scatter = data$scatter, df = data$df, means = data$centres)
  if (has_cells(data)) {
    joint$rows <- which(stats::complete.cases(data$values))
    values <- (if (data$is_adjusted) data$centred else data$values)[joint$rows, , drop = FALSE]
    joint$df <- min(nrow(values) - 1, data$df)
    joint$means <- colMeans(values)
    joint$scatter <- core_crossprod(values - rep(joint$means, each = nrow(values)))
  } else if (is.null(joint$scatter) && data$size <= max_joint_size) {
    joint$scatter <- scatter_matrix(data)
  }
  if (is.null(joint$scatter) || joint$df <= 1 || !all(diag(joint$scatter) > 0)) {
    return(NULL)
  }
  joint$spreads <- sqrt(diag(joint$scatter) / joint$df)
  joint$correlations <- unname(stats::cov2cor(joint$scatter))
  joint$is_invertible <- joint$df >= data$size && data$size <= max_joint_size
  joint
}
