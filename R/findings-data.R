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
# they were given. The `profile`, `sums` and `labels` are of the table's columns, and `is_checked`
# says which of them were not in I().
checked_data <- function(sample) {
  table <- sample$table
  sample$is_checked <- !table$as_is$columns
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
joint_moments <- function(data, left_out = integer()) {
  if (is_wide(data)) {
    return(NULL)
  }
  joint <- list(scatter = data$scatter, df = data$df, means = data$centres)
  if (any(has_cells(data), length(left_out) > 0L)) {
    joint$rows <- setdiff(which(stats::complete.cases(data$values)), left_out)
    is_raw <- !data$is_adjusted | length(left_out) > 0L
    values <- (if (is_raw) data$values else data$centred)[joint$rows, , drop = FALSE]
    joint$df <- min(nrow(values) - 1, data$df)
    joint$means <- colMeans(values)
    joint$scatter <- core_crossprod(values - rep(joint$means, each = nrow(values)))
  } else if (is.null(joint$scatter) && data$size <= max_joint_size) {
    joint$scatter <- scatter_matrix(data)
  }
  if (is.null(joint$scatter) || !all(joint$df > 1, diag(joint$scatter) > 0)) {
    return(NULL)
  }
  joint$spreads <- sqrt(diag(joint$scatter) / joint$df)
  joint$correlations <- unname(stats::cov2cor(joint$scatter))
  joint$is_invertible <- joint$df >= data$size && data$size <= max_joint_size
  joint
}

# Values that hold nearly all of the variance make columns look like copies of one another. So the
# moments are taken again without any row that lies this many spreads out.
gross_spreads <- 10

without_gross_rows <- function(joint, data) {
  profile <- data$profile
  reach <- gross_spreads * profile$spread
  swamped <- which(data$squares / data$df > (3 * profile$spread)^2 & !is_ranked(data))
  far <- unlist(lapply(swamped, function(j) {
    core_rows_beyond(data$values, j, profile$median[j], reach[j])
  }))
  if (is.null(joint) || length(far) == 0L) joint else joint_moments(data, far)
}
