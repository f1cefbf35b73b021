# A few values that make or break edges. First find those that normal data would not hold, and then
# see whether the correlations depend on them. Either alone is no cause for a warning.

# The chance that normal data have any value, or any row, that counts as far out.
far_out_chance <- 0.003
# A median distance is as precise as a standard deviation from this share of the values.
median_efficiency <- 0.37
# Beyond this many columns, only those that the far values weigh on most are compared.
max_compared_columns <- 1000L

find_outliers <- function(data, joint) {
  if (data$size < 2L) {
    return(NULL)
  }
  cells <- Map(function(...) unique(c(...)), far_cells(data), lone_cells(data))
  cells[!data$is_checked] <- list(integer())
  found <- if (any(lengths(cells) > 0L)) find_far_cells(data, cells)
  found %||% find_far_rows(data, joint)
}

# One row that holds this `share` of a column's variance decides its edges, whatever the test. Among
# fewer `rows`, a sound one can.
gross_row <- c(share = 0.95, rows = 30)

is_gross <- function(outliers, data) {
  if (is.null(outliers) || data$n < gross_row[["rows"]]) {
    return(FALSE)
  }
  x <- data$centred[, outliers$columns, drop = FALSE]
  any(apply(x^2, 2L, max) > gross_row[["share"]] * colSums(x^2))
}

# Its size is the number of pairs that `changed`. Each of the `effects` has a `pair`, its `measure`
# `with` and `without` some `rows`, and those.
swaying_finding <- function(cause, changed, effects) {
  gathered <- function(field) unique(unlist(lapply(effects, `[[`, field)))
  size <- nrow(changed$pairs)
  finding("outliers", gathered("pair"), gathered("rows"), size, cause, effects = effects)
}

# For each column, the rows beyond a Bonferroni limit. Ranks are not swayed by such values.
far_cells <- function(data) {
  values <- if (data$is_adjusted) data$centred else data$values
  profile <- if (data$is_adjusted) core_profile_columns(data$residuals) else data$profile
  reach <- profile$spread * stats::qt(
    far_out_chance / 2 / data$n / data$size, median_efficiency * pmax(profile$sampled, 1),
    lower.tail = FALSE
  )
  has_far <- pmax(profile$greatest - profile$median, profile$median - profile$least) > reach
  has_far <- has_far & reach > 0 & !is_ranked(data)
  lapply(seq_len(data$size), function(j) {
    if (isTRUE(has_far[j])) core_rows_beyond(values, j, profile$median[j], reach[j]) else integer()
  })
}

# A median distance is so rough in a small table that a single far value is better found by Grubbs's
# test, against the mean and spread of the others. Few-valued columns would fail it by luck.
lone_cells <- function(data) {
  n <- data$profile$sampled
  is_tested <- n > 4L & n < 50L & !is_ranked(data) & !(data$profile$levels <= n / 2) %in% TRUE
  lapply(seq_len(data$size), function(j) {
    if (!is_tested[j]) {
      return(integer())
    }
    t <- stats::qt(far_out_chance / 2 / n[j] / data$size, n[j] - 2)
    limit <- (n[j] - 1) / sqrt(n[j]) * sqrt(t^2 / (n[j] - 2 + t^2))
    core_rows_beyond(data$centred, j, 0, limit * sqrt(data$squares[j] / (data$n - 1)))
  })
}

# The pairs whose evidence for an edge differs between two matrices of correlations, from the
# greatest change down, with `is_made` where the first has the stronger edge. An edge must be plain
# in one, and move by `least_shift` standard errors. With many rows a trifle does that, so it must
# also lose half its size, or change by `least_change`.
changed_pairs <- function(with, without, n, least_shift, least_change) {
  before <- fisher_scores(with, n)
  after <- fisher_scores(without, n)
  shift <- abs(before - after)
  is_changed <- pmax(abs(before), abs(after)) > 3 & shift > least_shift &
    abs(with - without) > pmin(pmax(abs(with), abs(without)) / 2, least_change)
  pairs <- which(is_changed & upper.tri(shift), arr.ind = TRUE)
  pairs <- pairs[order(-shift[pairs]), , drop = FALSE]
  list(pairs = pairs, is_made = abs(before[pairs]) > abs(after[pairs]))
}

# The three edges that were made most, and the one that was broken most.
worst_changes <- function(changed) {
  chosen <- c(utils::head(which(changed$is_made), 3L), utils::head(which(!changed$is_made), 1L))
  changed$pairs[chosen, , drop = FALSE]
}

find_far_cells <- function(data, cells) {
  weights <- vapply(seq_len(data$size), function(j) sum(data$centred[cells[[j]], j]^2), 0)
  shares <- weights / data$squares
  columns <- sort(utils::head(order(-shares), max_compared_columns))
  scatter <- data$scatter[columns, columns]
  if (is.null(scatter)) scatter <- core_crossprod(data$centred[, columns])
  sums <- if (!has_cells(data) && max(shares, lengths(cells) / data$n) < 0.25) {
    sums_by_subtraction(data$centred, columns, cells[columns], scatter)
  } else {
    sums_afresh(data, columns, cells[columns])
  }
  without <- correlations_without(sums, data$n)
  changed <- changed_pairs(stats::cov2cor(scatter), without, data$n, 2, 0.15)
  if (nrow(changed$pairs) == 0L) {
    return(NULL)
  }
  changed$pairs[] <- columns[changed$pairs]
  effects <- apply(worst_changes(changed), 1L, pair_effect, data = data, cells = cells)
  swaying_finding("far_cells", changed, effects)
}

# With the fewest of the far rows that give most of the change in the correlation.
pair_effect <- function(pair, data, cells) {
  x <- data$residuals[, pair]
  is_complete <- stats::complete.cases(x)
  rows <- union(cells[[pair[1L]]], cells[[pair[2L]]])
  rows <- rows[is_complete[rows]]
  rest <- x[replace(is_complete, rows, FALSE), , drop = FALSE]
  spreads <- sqrt(data$squares[pair])
  rows <- rows[order(-colSums((t(x[rows, , drop = FALSE]) / spreads)^2), rows)]
  # The rows are added to the rest from the nearest out, since subtracting gross ones loses digits.
  x <- t(t(rbind(rest, x[rev(rows), , drop = FALSE])) - colMeans(rest))
  kept <- nrow(x) - 0:length(rows)
  moment <- function(a, b) (cumsum(a * b)[kept] - cumsum(a)[kept] * cumsum(b)[kept] / kept)
  r <- moment(x[, 1L], x[, 2L]) / sqrt(moment(x[, 1L], x[, 1L]) * moment(x[, 2L], x[, 2L]))
  change <- abs(r - r[1L])
  count <- c(which(change >= 0.9 * change[length(r)]), length(r))[1L]
  list(
    pair = pair, measure = paste0(if (data$is_adjusted) "residual ", "correlation"), with = r[1L],
    without = r[count], rows = data$places[rows[seq_len(count - 1L)]]
  )
}

# Rows that are ordinary in each column, but far from the relations between them. Leaving out the
# rows that fit worst moves partial correlations by itself, so more is asked of the change.
find_far_rows <- function(data, joint) {
  # A rare level is not an outlier.
  columns <- which(data$is_checked & !data$profile$levels %in% 2:3)
  inverse <- inverse_if_swayable(joint, columns)
  if (is.null(inverse)) {
    return(NULL)
  }
  rows <- joint$rows %||% seq_len(data$n)
  x <- data$centred[rows, columns]
  if (!is.null(joint$rows)) x <- scale(x, scale = FALSE)
  far <- far_rows(x, inverse / tcrossprod(joint$spreads[columns]) / joint$df)
  rest <- if (length(far) > 0L) stats::cov(x[-far, , drop = FALSE])
  if (is.null(rest) || !isTRUE(all(diag(rest) > 0))) {
    return(NULL)
  }
  with <- -stats::cov2cor(inverse)
  without <- -stats::cov2cor(ridged_inverse(stats::cov2cor(rest)))
  changed <- changed_pairs(with, without, joint$df - length(columns) + 3, 3, 0.4)
  if (nrow(changed$pairs) > 0L) {
    worst <- changed$pairs[1L, , drop = FALSE]
    swaying_finding("far_rows", changed, list(list(
      pair = columns[worst], measure = "partial correlation", with = with[worst],
      without = without[worst], rows = data$places[rows[far]]
    )))
  }
}

# The inverse of the correlations among `columns`. NULL if there are too few rows to tell a far one,
# or so many that six standard deviations in a column could not move an edge by two standard errors.
inverse_if_swayable <- function(joint, columns) {
  if (!isTRUE(joint$is_invertible) || length(columns) < 2L || joint$df < 2 * length(columns) + 5) {
    return(NULL)
  }
  inverse <- ridged_inverse(joint$correlations[columns, columns])
  if (6^2 * max(diag(inverse)) >= 2 * sqrt(joint$df)) inverse
}

# From the farthest in. A centred row's leverage, times n / (n - 1), has a beta distribution.
far_rows <- function(x, inverse_scatter) {
  n <- nrow(x)
  leverages <- rowSums((x %*% inverse_scatter) * x) * n / (n - 1)
  limit <- stats::qbeta(far_out_chance / n, ncol(x) / 2, (n - 1 - ncol(x)) / 2, lower.tail = FALSE)
  far <- which(leverages > limit)
  far[order(-leverages[far])]
}
