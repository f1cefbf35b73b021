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
  if (data$profile$is_whole[j] && ends[1L] == -1 && is_out_of_line(j, data)) {
    return(which(data$values[, j] == -1))
  }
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

# No gap sets -1 apart from a scale that starts at 0. It is a code if the other columns put its rows
# above those of 0, by this many standard errors.
out_of_line_score <- 3

is_out_of_line <- function(j, data) {
  x <- data$values[seq_len(min(data$n, 5000L)), , drop = FALSE]
  y <- x[, j]
  is_real <- y >= 0 & !is.na(y)
  if (min(sum(y %in% -1), sum(y %in% 0), sum(y[is_real] > 0)) < 3L || data$size < 2L) {
    return(FALSE)
  }
  x <- scale(replace(x, x == -1 & data$profile$least[col(x)] == -1, NA)[, -j, drop = FALSE])
  x[!is.finite(x)] <- 0
  closeness <- abs(crossprod(x[is_real, , drop = FALSE], y[is_real] - mean(y[is_real])))
  x <- cbind(1, x[, utils::head(order(-closeness), min(5L, sum(is_real) %/% 50L)), drop = FALSE])
  slopes <- qr.coef(qr(x[is_real, , drop = FALSE]), y[is_real])
  fitted <- drop(x %*% replace(slopes, is.na(slopes), 0))
  error <- stats::sd(fitted) * sqrt(1 / sum(y %in% -1) + 1 / sum(y %in% 0))
  # The fit to their own values draws the rows of 0 down a little.
  lead <- mean(fitted[y %in% -1]) - mean(fitted[y %in% 0]) - error / 2
  error > 1e-8 && lead > out_of_line_score * error && stats::cor(fitted[is_real], y[is_real]) > 0.3
}

# The longest run at the start of `values` that has only usual codes, and stands apart from the
# rest.
leading_codes <- function(values, counts) {
  most <- min(sum(cumprod(values %in% usual_codes)), length(values) - 2L, max_codes)
  runs <- Filter(function(k) stands_apart(k, values, counts), seq_len(max(most, 0L)))
  values[seq_len(max(runs, 0L))]
}

stands_apart <- function(k, values, counts) {
  rest <- values[-seq_len(k)]
  gap <- abs(rest[1L] - values[k])
  width <- diff(range(rest[!rest %in% usual_codes | abs(rest) < 10], rest[1L]))
  count <- max(counts[seq_len(k)])
  is_short <- abs(values[k]) < 10
  is_lone_negative <- values[k] < 0 & min(rest) >= 0
  # A code that occurs under three times must have several digits, and lie beyond the others by
  # their range three times over, or be the one negative value.
  if (count < 3L) {
    return(!is_short & (gap >= 3 * width | (is_lone_negative & length(rest) >= 50L)))
  }
  spacings <- abs(diff(rest))
  steps <- gap / max(stats::median(spacings), if (is_short) spacings[1L]) - 1
  is_telling <- max(count, sqrt(count * counts[k + 1L])) * steps >= telling_gap_count
  if (!is_short) {
    return(is_lone_negative || (is_telling && gap >= width / 20))
  }
  # One digit may be the scale's own, if that has uneven steps, or is short and often reaches it.
  is_own <- values[k] > 0 && any(
    min(spacings) > 1, length(rest) < 5L & steps < 2 & count > max_near_code_share * sum(counts)
  )
  all(is_telling, !is_own, gap >= width / if (min(rest) >= 0) 20 else 2)
}
