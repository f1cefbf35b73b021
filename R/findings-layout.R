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
# Or else only the names show it: a few rows have names of their own, and many columns have none.
find_transposed <- function(data) {
  if (!data$is_adjusted && all(data$is_checked, !is_ranked(data))) {
    has_few_rows <- data$n >= 3L && data$size >= max(1.5 * data$n, 10L)
    if (has_few_rows && (has_names_of_variables(data$table) || has_rows_like_variables(data))) {
      finding("transposed", seq_len(data$size))
    }
  }
}

# Names that differ only in their numbers, as those of a series do.
are_serial <- function(names) length(unique(gsub("[0-9]+", "", names, useBytes = TRUE))) <= 1L

max_transposed_rows <- 30L

has_names_of_variables <- function(table) {
  stems <- gsub("[0-9]+", "", text_row_names(table), useBytes = TRUE)
  table$n <= max_transposed_rows && are_serial(table$names) && length(unique(stems)) > table$n / 2
}

# Amounts, in which the rows' means hold over half of the variance, and five times as much as the
# columns' do.
has_rows_like_variables <- function(data) {
  x <- data$values
  if (mean(x < 0, na.rm = TRUE) > 0.05) {
    return(FALSE)
  }
  between_rows <- stats::var(rowMeans(x, na.rm = TRUE))
  isTRUE(between_rows > max(stats::var(c(x), na.rm = TRUE) / 2, 5 * stats::var(colMeans(x, TRUE))))
}
