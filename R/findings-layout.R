# Tables whose rows are not all observations: one with totals, and one that lies on its side.

find_totals <- function(data) {
  row <- if (data$size >= 2L && any(data$is_checked)) totals_row(data)
  finding("totals", integer(), data$places[row])
}

# A row that is the sum of the others to within rounding, perhaps beside a row of their means.
totals_row <- function(data) {
  is_total <- function(row) {
    totals <- data$values[row, ]
    others <- data$sums - totals
    gaps <- pmin(abs(totals - others), abs(totals + totals / (data$n - 2) - others))
    matches <- gaps < 0.005 * abs(totals) & abs(totals) > data$profile$spread
    sum(matches, na.rm = TRUE) >= max(data$size / 2, 2 + (data$n < 20L))
  }
  if (data$n >= 5L) {
    # The first and last rows are always tried. Any other must hold about half of the first column's
    # sum, as a row of totals does.
    reach <- max(abs(data$sums[1L]) / 3, 5 * data$profile$spread[1L])
    largest <- core_rows_beyond(data$values, 1L, 0, reach)
    Find(is_total, c(data$n, 1L, if (length(largest) <= 3L) largest))
  }
}

# In a table on its side, the columns are observations, and so differ far less than the rows do.
find_transposed <- function(data, joint) {
  if (data$is_adjusted || !all(data$is_checked, !is_ranked(data))) {
    return(NULL)
  }
  is_found <- if (data$n >= 3L && data$size >= max(1.5 * data$n, 10L)) {
    has_names_of_variables(data$table) || has_rows_like_variables(data)
  } else {
    has_columns_like_samples(data, joint)
  }
  finding("transposed", seq_len(data$size * is_found))
}

max_transposed_rows <- 30L

# The columns have only the names that R would give them. The rows have such names too, or else a
# few have names of their own.
has_names_of_variables <- function(table) {
  rows <- text_row_names(table)
  are_default <- function(names, pattern) all(grepl(pattern, names, useBytes = TRUE))
  stems <- unique(gsub("[0-9]+", "", rows, useBytes = TRUE))
  has_own <- table$n <= max_transposed_rows && length(stems) > table$n / 2
  length(rows) > 0L && are_default(table$names, "^[XV]?[0-9]+$") &&
    (has_own || are_default(rows, "^[XV][0-9]+$"))
}

# The rows' means hold over half of the variance, and five times as much as the columns' do. One
# strong factor does that too, so the rows must also look as if they had units of their own.
has_rows_like_variables <- function(data) {
  x <- data$values
  means <- rowMeans(x, na.rm = TRUE)
  share <- stats::var(means) / stats::var(c(x), na.rm = TRUE)
  if (!isTRUE(share > 0.5 && stats::var(means) > 5 * stats::var(colMeans(x, na.rm = TRUE)))) {
    return(FALSE)
  }
  variances <- rowMeans((x - means)^2, na.rm = TRUE)
  is_smooth <- mean((x[, -1L] - x[, -ncol(x)])^2, na.rm = TRUE) < mean(variances)
  # The rows of counts differ by their depth.
  are_amounts <- all(
    mean(x < 0, na.rm = TRUE) < 0.05, max(means) > 3 * min(means), !all(data$profile$is_whole)
  )
  are_amounts || (!is_smooth && (share > 0.95 || max(variances) > 50 * min(variances)))
}

# A long table of named rows, such as genes, in which all columns are nearly the same.
has_columns_like_samples <- function(data, joint) {
  is_long <- data$size >= 6L && data$n >= max(500, 20 * data$size)
  is_long && !is.null(text_row_names(data$table)) && !is.null(joint) && all(
    joint$correlations > 0.8, max(joint$spreads) < 1.3 * min(joint$spreads),
    stats::sd(joint$means) < 0.1 * min(joint$spreads), joint$means > 0
  )
}
