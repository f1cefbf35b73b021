# Columns whose numbers are not the measurements that they would be taken for.

find_identifiers <- function(data) {
  profile <- data$profile
  range <- profile$greatest - profile$least
  # Among fewer rows, sorted measurements often count up by luck.
  could_count <- profile$is_whole & data$is_checked & range < 5 * data$n & range > 2 & data$n >= 8L
  first <- seq_len(min(data$n, 1000L))
  is_found <- is_shuffled <- logical(data$size)
  for (j in which(could_count)) {
    # The first rows settle it for most columns, without a pass over them all.
    has_repeats <- anyDuplicated(data$values[first, j]) > 0L
    if (has_repeats && !isFALSE(is.unsorted(data$values[first, j]))) next
    is_found[j] <- (if (has_repeats) numbers_subjects else counts_rows)(data$values[, j])
    is_shuffled[j] <- range[j] == data$n - 1 && data$n >= 15L && !anyDuplicated(data$values[, j])
  }
  # One column of consecutive numbers in any order is an identifier, but several are probably ranks.
  finding("identifier", which(is_found | (is_shuffled & sum(is_shuffled) == 1L)))
}

# Whether most steps are 1, and none turns back. The others may be rows that were left out.
counts_rows <- function(values) {
  is_monotone <- !is.unsorted(values, strictly = TRUE) || !is.unsorted(-values, strictly = TRUE)
  isTRUE(is_monotone) && mean(abs(diff(values)) == 1) > 0.8
}

# Whether they count up in runs of much the same length, which sorted measurements seldom do.
numbers_subjects <- function(values) {
  runs <- rle(values)
  length(runs$values) >= 8L && counts_rows(runs$values) &&
    stats::sd(runs$lengths) < 0.3 * mean(runs$lengths)
}

# Labelled columns with a label on each of three or more values, whose order the others contradict.
find_nominal_codes <- function(data) {
  is_nominal <- function(j) {
    seen <- unique(stats::na.omit(data$values[, j]))
    length(seen) >= 3L && all(seen %in% data$labels[[j]]) && is_order_contradicted(j, data)
  }
  finding("nominal", Filter(is_nominal, which(lengths(data$labels) >= 3L & data$is_checked)))
}

# Few rows have few values anyway.
find_few_values <- function(data) {
  finding("few_values", which(data$is_checked & data$profile$levels <= data$profile$sampled / 2))
}
