# Shares and counts, whose rows are known only up to a *level* of their own.
#
# A table that has some holds their logs as its `values`, less a rough level. Its `amounts` have
#
#   kind, columns   "shares" or "counts", and which variables they are
#   base            1 for amounts; the base of any logs that were given; or NA for log-ratios
#   restored        "zeros" or "counts", if those were won back; see R/table-amounts-zeros.R
#   shifts, totals  what was taken from each row's logs, and the sum of its amounts
#   reads, zeros    the counts; or the cells of shares that were zero, and now stand at a limit
#   shown           roughly, the share of each column's latent variance that the data show

amount_kinds <- c("shares", "counts")
least_amounts <- 3L

# `margins` has one for each variable. Where all are "auto", the rows' sums decide.
with_amounts <- function(tables, margins, group) {
  x <- do.call(rbind, lapply(unname(tables), `[[`, "values"))
  kind <- intersect(amount_kinds, margins)
  columns <- which(margins %in% amount_kinds)
  if (all(margins == "auto") && !is.null(x)) {
    kind <- recognised_kind(x)
    columns <- seq_len(ncol(x))
  }
  if (length(kind) == 0L) {
    return(tables)
  }
  if (length(kind) > 1L || length(columns) < least_amounts) {
    abort(
      "argument", "`margins` must give at least ", least_amounts, " columns as \"shares\" or as ",
      "\"counts\", and not both: only their ratios are modelled. For a lone count, use \"rank\"."
    )
  }
  amounts <- list(kind = kind, columns = columns, base = 1)
  x <- unname(x[, columns])
  if (kind == "shares") {
    amounts$base <- base_of(x)
    restored <- restored_amounts(x, amounts$base)
    amounts[names(restored$amounts)] <- restored$amounts
    x <- restored$x
  }
  rows <- split(seq_len(nrow(x)), rep(seq_along(tables), vapply(tables, `[[`, 0L, "n")))
  for_groups(group, function(table, own) {
    as_logs(table, x[own, , drop = FALSE], amounts)
  }, tables, rows)
}

# Counts that were thinned to one total are still counts, but percentages are not.
recognised_kind <- function(x) {
  x <- x[stats::complete.cases(x), , drop = FALSE]
  if (ncol(x) < least_amounts || nrow(x) < least_constant_rows) {
    return(NULL)
  }
  if (has_constant_sum(x, resolution_of(x))) {
    total <- sum(x[1L, ])
    is_counted <- all(min(x) == 0, total > 100, x == round(x), rowSums(x) == total)
    # The indicators of a factor's levels sum to 1 too.
    if (is_counted) "counts" else if (stats::median(rowSums(x != 0)) >= 2) "shares"
  } else if (!is.na(base_of_shares(x))) {
    "shares"
  }
}

# A sum is constant on so many rows, if it has under this share of its terms' variances, and strays
# by no more than rounding would. Digits that were cut off may add this share of the sum.
least_constant_rows <- 5L
constant_sum_limits <- c(variance = 0.05, slack = 0.002)

has_constant_sum <- function(x, resolution, slack = constant_sum_limits[["slack"]]) {
  sums <- rowSums(x)
  isTRUE(sum_share(x) < constant_sum_limits[["variance"]]) && {
    rounding <- resolution * min(ncol(x) / 2, 1.5 * sqrt(ncol(x)))
    reach <- rounding + slack * max(abs(mean(sums)), sqrt(total_variance(x)))
    max(abs(sums - stats::median(sums))) <= reach
  }
}

total_variance <- function(x) sum((x - rep(colMeans(x), each = nrow(x)))^2) / nrow(x)
sum_share <- function(x) stats::var(rowSums(x)) / total_variance(x)

# The last decimal place that is used, or 0. R evaluates it only for sums that hardly vary.
resolution_of <- function(x) {
  Find(function(unit) all(abs(x / unit - round(x / unit)) < 1e-6), 10^-(0:6), nomatch = 0)
}

# Logs are often given to two places. But small values are nearly their own exponentials less 1, so
# those must also leave under this share of the variance that the values' own sum does.
rounded_logs <- c(slack = 0.02, gain = 0.1)

# The base of logarithms whose amounts have a constant sum; or NA.
base_of_shares <- function(x) {
  rows <- x[spaced(nrow(x), 200L), , drop = FALSE]
  fits <- function(logs, base) {
    has_constant_sum(base^logs, 0, rounded_logs[["slack"]]) &&
      sum_share(base^logs) < rounded_logs[["gain"]] * sum_share(logs)
  }
  Find(function(base) fits(rows, base) && fits(x, base), c(exp(1), 2, 10), nomatch = NA)
}

base_of <- function(x) {
  whole <- x[stats::complete.cases(x), , drop = FALSE]
  is_plain <- nrow(whole) < least_constant_rows || has_constant_sum(whole, resolution_of(whole))
  base <- if (is_plain) NA else base_of_shares(whole)
  if (is.na(base) && min(x, na.rm = TRUE) >= 0) 1 else base
}

# `x` has the table's amounts.
as_logs <- function(table, x, amounts) {
  columns <- amounts$columns
  check_amounts(x, table, amounts)
  if (identical(amounts$base, 1)) {
    amounts$totals <- rowSums(x, na.rm = TRUE)
    amounts <- c(amounts, if (amounts$kind == "counts") list(reads = x) else zeros_of(x))
    logs <- log(if (amounts$kind == "counts") x + 0.5 else below_limits(x))
  } else {
    logs <- x * if (is.na(amounts$base)) 1 else log(amounts$base)
    amounts$totals <- rowSums(exp(logs), na.rm = TRUE)
  }
  centred <- logs - rep(colMeans(logs, na.rm = TRUE), each = nrow(x))
  levels <- rowMeans(centred, na.rm = TRUE)
  variances <- colMeans((centred - levels)^2, na.rm = TRUE)
  # The levels are free, so any will do. With noise of their own error's size, the first fit is not
  # singular.
  noise <- sqrt(mean(variances) / ncol(x)) * fixed_noise(nrow(x), skipped = 499L)
  amounts$shifts <- levels + mean(logs, na.rm = TRUE) + noise
  amounts$shown <- if (amounts$kind == "counts") {
    pmax(1 - colMeans(1 / (x + 1), na.rm = TRUE) / variances, least_shown_share)
  } else {
    1 - tabulate(amounts$zeros[, 2L] %||% integer(), ncol(x)) / nrow(x)
  }
  table$columns <- table$columns %||% as.data.frame(table$values)
  table$values[, columns] <- logs - amounts$shifts
  table$as_is$columns[columns] <- TRUE
  table$profile <- checked_profile(table$values)
  c(table, list(amounts = amounts))
}

least_shown_share <- 0.01

zeros_of <- function(x) if (any(x == 0, na.rm = TRUE)) list(zeros = which(x == 0, arr.ind = TRUE))

# A share of zero is taken to lie below the least that its row shows.
below_limits <- function(x) {
  limits <- apply(replace(x, x == 0, NA), 1L, min, na.rm = TRUE)
  pmax(x, limits)
}

check_amounts <- function(x, table, amounts) {
  names <- default_names(table$names, table$size)[amounts$columns]
  is_amount <- identical(amounts$base, 1)
  if (amounts$kind == "counts") {
    refuse_columns(
      names, colSums(x < 0 | x != round(x), na.rm = TRUE) > 0, "data",
      "has values that are no counts in",
      "Give the raw counts, or use `margins = \"shares\"` for amounts that were scaled."
    )
  }
  refuse_columns(
    names, is_amount & colSums(abs(2 * x - rowSums(x, na.rm = TRUE)) > 1e-8 * x, na.rm = TRUE) == 0,
    "data", "has the total of the other columns in", "Remove it: each row's level is allowed for."
  )
  empty <- which(rowSums(if (is_amount) x else !is.na(x), na.rm = TRUE) == 0)
  if (length(empty) > 0L) {
    abort(
      "data", "`data` has no ", amounts$kind, " above zero in ",
      rows_named(table$rows$places[empty]), ". Such a row says nothing of their ratios: remove it."
    )
  }
}
