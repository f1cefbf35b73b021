# Codes for missing values that were left among the data. They can be too near the other values, or
# too many, to count as far out.

# -1 to -9; 7 to 9; and 99, 99.9, 98, 97, 88 and 77, with more digits or a minus sign.
usual_codes <- local({
  nines <- 10^(2:9) - 1
  long <- c(nines, nines + 0.9, nines + 0.99, nines - 1, nines - 2, nines / 9 * 8, nines / 9 * 7)
  round(c(-(1:9), 7:9, long, -long), 2L)
})

# Surveys use up to this many at one end: for refused, unknown, not asked and not applicable.
max_codes <- 4L
# A gap sets a code apart if its empty steps, each filled as often as the code occurs, would hold
# this many values.
telling_gap_count <- 12
# Beyond a gap of one step, a value that is more common than this is one of the scale's own.
max_near_code_share <- 0.2

find_codes <- function(data) {
  cells <- lapply(seq_len(data$size), function(j) if (data$is_checked[j]) coded_cells(j, data))
  columns <- which(lengths(cells) > 0L)
  codes <- unique(unlist(lapply(columns, function(j) given_numbers(data, j)[cells[[j]]])))
  finding("codes", columns, data$places[sort(unique(unlist(cells)))], codes = codes)
}

# A column as numbers, which for an ordered factor are those that its levels spell, if any.
given_numbers <- function(data, j) {
  column <- data$columns[[j]]
  if (is.ordered(column)) suppressWarnings(as.numeric(levels(column)))[column] else data$values[, j]
}

# The rows of column `j` that hold a usual code, set apart from the other values by a gap.
coded_cells <- function(j, data) {
  ends <- c(data$profile$least[j], data$profile$greatest[j])
  has_no_gap <- data$profile$is_whole[j] && isTRUE(data$profile$levels[j] == diff(ends) + 1)
  if (!is.ordered(data$columns[[j]]) && (has_no_gap || !any(ends %in% usual_codes))) {
    return(integer())
  }
  values <- given_numbers(data, j)
  distinct <- sort(unique(values))
  counts <- tabulate(match(values, distinct))
  codes <- c(leading_codes(distinct, counts), leading_codes(rev(distinct), rev(counts)))
  which(values %in% codes)
}

# The longest run at the start of `values` that has only usual codes, and stands apart from the
# rest.
leading_codes <- function(values, counts) {
  most <- min(sum(cumprod(values %in% usual_codes)), length(values) - 2L, max_codes)
  stands_apart <- function(k) {
    rest <- values[-seq_len(k)]
    gap <- abs(rest[1L] - values[k])
    width <- diff(range(rest[!rest %in% usual_codes | abs(rest) < 10], rest[1L]))
    count <- max(counts[seq_len(k)])
    is_short <- abs(values[k]) < 10
    spacings <- abs(diff(rest))
    steps <- gap / max(stats::median(spacings), if (is_short) spacings[1L]) - 1
    # A code that occurs under three times must have several digits, and lie beyond the others by
    # their whole range. One of a single digit counts only if none of the others is negative.
    if (count < 3L) {
      !is_short && gap >= width
    } else {
      is_too_common <- steps < 2 && count > max_near_code_share * sum(counts)
      count * steps >= telling_gap_count && gap >= width / 20 &&
        (!is_short || (min(rest) >= 0 && !is_too_common))
    }
  }
  values[seq_len(max(Filter(stands_apart, seq_len(max(most, 0L))), 0L))]
}
