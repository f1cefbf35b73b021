# A few values that make or break edges. First find those that normal data would not hold, and then
# see whether the correlations depend on them. Either alone is no cause for a warning.

# The chance that normal data have any value, or any row, that counts as far out.
far_out_chance <- 0.003
# A median distance is as precise as a standard deviation from this share of the values.
median_efficiency <- 0.37
# Beyond this many columns, only those that the far values weigh on most are compared.
max_compared_columns <- 1000L

outlier_remedy <- paste(
  " Check these rows, and set any wrong value to NA. If the values are real, transform the",
  "columns, or use `learn_graph(margins = \"rank\")`."
)

# `codes` has the coded_cells() of each column.
outliers_text <- function(data, joint, codes) {
  if (data$size < 2L) {
    return(NULL)
  }
  totals <- totals_row(data)
  if (!is.null(totals)) {
    return(paste0(
      "In `data`, ", named_rows(data, totals), " holds the totals of the other rows. It makes the ",
      "variables look strongly related, and so gives false edges. Remove it."
    ))
  }
  cells <- Map(union, codes, far_cells(data))
  text <- if (any(lengths(cells) > 0L)) cells_text(data, cells, codes)
  if (is.null(text)) far_rows_text(data, joint) else text
}

# The first or the last row, if it is the sum of the others to within rounding.
totals_row <- function(data) {
  if (data$n < 5L) {
    return(NULL)
  }
  for (row in c(data$n, 1L)) {
    totals <- data$values[row, ]
    others <- data$sums - totals
    is_total <- abs(totals - others) < 0.005 * abs(totals) & abs(totals) > data$profile$spread
    if (sum(is_total, na.rm = TRUE) >= max(data$size / 2, 2 + (data$n < 20L))) {
      return(row)
    }
  }
}

# For each column, the rows beyond a Bonferroni limit. Ranks are not swayed by such values.
far_cells <- function(data) {
  values <- if (is.null(data$residual_profile)) data$values else data$centred
  profile <- if (is.null(data$residual_profile)) data$profile else data$residual_profile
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

# -1, 9, 99, 999 and so on, and their kin: 98, 97, 88, 77, and the negatives.
usual_codes <- local({
  nines <- 10^(2:9) - 1
  long <- c(nines, nines - 1, nines - 2, nines / 9 * 8, nines / 9 * 7)
  c(-1, -(7:9), 9, long, -long)
})

# A column as numbers, which for an ordered factor are those that its levels spell, if any.
given_numbers <- function(data, j) {
  column <- data$latent$frame[[j]]
  if (is.ordered(column)) suppressWarnings(as.numeric(levels(column)))[column] else data$values[, j]
}

# The rows with a usual code for a missing value that lies well outside the other values. Such codes
# can be too near, or too many, to be far out.
coded_cells <- function(j, data) {
  extremes <- c(data$profile$least[j], data$profile$greatest[j])
  if (!is.ordered(data$latent$frame[[j]]) && !any(extremes %in% usual_codes)) {
    return(integer())
  }
  values <- given_numbers(data, j)
  others <- unique(values[!values %in% c(usual_codes, NA)])
  if (length(others) < 2L) {
    return(integer())
  }
  is_code <- function(code) stands_apart(code, sum(values == code, na.rm = TRUE), others)
  which(values %in% Filter(is_code, intersect(usual_codes, values)))
}

# One digit is a code only if it is repeated beside a rating scale; more, if far off or repeated.
stands_apart <- function(code, count, others) {
  width <- diff(range(others))
  gap <- max(min(others) - code, code - max(others))
  if (abs(code) < 10) {
    is_scale <- min(others) %in% 0:1 && width == length(others) - 1 && all(others %% 1 == 0)
    is_scale && gap >= max(width / 3, 2) && count >= 2L
  } else {
    gap >= width || (gap >= width / 10 && count >= 3L)
  }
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

cells_text <- function(data, cells, codes) {
  weights <- vapply(seq_len(data$size), function(j) sum(data$centred[cells[[j]], j]^2), 0)
  shares <- weights / data$squares
  columns <- sort(utils::head(order(-shares), max_compared_columns))
  scatter <- data$scatter[columns, columns]
  if (is.null(scatter)) scatter <- core_crossprod(data$centred[, columns])
  sums <- if (is.null(data$latent) && max(shares) < 0.5) {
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
  worst <- worst_changes(changed)
  coded <- intersect(c(changed$pairs), which(lengths(codes) > 0L))
  found <- unique(unlist(lapply(coded, function(j) given_numbers(data, j)[codes[[j]]])))
  paste0(
    "In `data`, extreme values make or break edges. ",
    paste(apply(worst, 1L, pair_effect_text, data = data, cells = cells), collapse = " "),
    more_pairs_text(changed, worst),
    if (length(found) > 0L) {
      paste0(" Values such as ", list_of(found, 3L), " look like codes: make missing values NA.")
    } else {
      outlier_remedy
    }
  )
}

# Names the fewest of the far rows that give most of the change in the correlation.
pair_effect_text <- function(pair, data, cells) {
  x <- (if (is.null(data$latent)) data$centred else data$latent$values)[, pair]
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
  effect_text(
    data, pair, "correlation", r[1L], r[count], named_rows(data, rows[seq_len(count - 1L)])
  )
}

effect_text <- function(data, pair, measure, with, without, rows) {
  sprintf(
    "%s have a %s of %.2f, but of %.2f without %s.", list_of(column_names(data, pair)), measure,
    with, without, rows
  )
}

more_pairs_text <- function(changed, worst) {
  more <- nrow(changed$pairs) - nrow(worst)
  if (more > 0L) paste0(" The same goes for ", count_of(more, "more pair"), ".")
}

# Rows that are ordinary in each column, but far from the relations between them. Leaving out the
# rows that fit worst moves partial correlations by itself, so more is asked of the change.
far_rows_text <- function(data, joint) {
  # A rare level is not an outlier.
  columns <- which(!is_ranked(data) & !data$profile$levels %in% 2:3)
  inverse <- inverse_if_swayable(joint, columns)
  if (is.null(inverse)) {
    return(NULL)
  }
  rows <- if (is.null(joint$rows)) seq_len(data$n) else joint$rows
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
    effect <- effect_text(
      data, columns[worst], "partial correlation", with[worst], without[worst],
      named_rows(data, rows[far])
    )
    paste0(
      "In `data`, a few rows lie far from the pattern of the others, and make or break edges. ",
      effect, more_pairs_text(changed, worst), outlier_remedy
    )
  }
}

# The inverse of the correlations among `columns`. NULL if there are too few rows to tell a far one,
# or so many that six standard deviations in a column could not move an edge by two standard errors.
inverse_if_swayable <- function(joint, columns) {
  if (is.null(joint$inverse) || length(columns) < 2L || joint$df < 2 * length(columns) + 5) {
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
