# What a table of shares still shows of the counts behind it. Pseudo-counts, and the steps between
# small counts, both follow a row's depth, and so would join the rare columns to one another.

# Logs hide zeros if this share of the rows have a least value that recurs. Counts are won back if
# this share of the cells are zero, and of the rows whole multiples of a count of up to so many,
# which rounding blurs by no more than this share.
restoring <- c(tied = 0.2, zeros = 0.02, whole = 0.8, least = 10, rounding = 0.1)

# `x`, and what is then to change in its `amounts`. Gaps must be filled on the scale that was given,
# so a table with any stays as it is.
restored_amounts <- function(x, base) {
  as_given <- list(x = x)
  if (anyNA(x)) {
    return(as_given)
  }
  unit <- if (is.na(base)) 1 else log(base)
  plain <- x
  if (!identical(base, 1)) plain <- without_pseudo_count(x * unit, resolution_of(x) * unit)
  counts <- if (!is.null(plain)) counts_behind(plain, identical(base, 1) * resolution_of(x))
  if (!is.null(counts)) {
    list(x = counts, amounts = list(kind = "counts", base = 1, restored = "counts"))
  } else if (!is.null(plain) && !identical(base, 1)) {
    list(x = plain, amounts = list(base = 1, restored = "zeros"))
  } else {
    as_given
  }
}

# The amounts with their zeros, or NULL if the `logs` show none.
without_pseudo_count <- function(logs, resolution) {
  least <- apply(logs, 1L, min)
  is_least <- logs - least < 1e-9
  is_tied <- rowSums(is_least) > 1L
  # Where logs were rounded, least values agree by luck. Among ratings, the greatest do as often.
  gaps <- apply(replace(logs, is_least, Inf), 1L, min) - least
  has_tied_top <- rowSums(apply(logs, 1L, max) - logs < 1e-9) > 1L
  by_luck <- max(mean(pmin(resolution / gaps, 1)), mean(has_tied_top))
  if (mean(is_tied) - by_luck < restoring[["tied"]]) {
    return(NULL)
  }
  has_zero <- is_tied | least - min(least) < 1e-9
  amounts <- exp(logs - least) - has_zero
  replace(amounts, is_least & has_zero, 0)
}

# NULL unless most rows are whole multiples of their least amount over some small number. The others
# are deep enough to be rounded.
counts_behind <- function(x, resolution) {
  if (mean(x == 0) < restoring[["zeros"]] || any(rowSums(x) == 0)) {
    return(NULL)
  }
  units <- apply(replace(x, x == 0, Inf), 1L, min)
  roundings <- resolution / units
  # Coarse shares are multiples of their last place, and no counts.
  if (stats::median(roundings) > restoring[["rounding"]]) {
    return(NULL)
  }
  x <- x / units
  least <- rep(NA_real_, nrow(x))
  for (count in rev(seq_len(restoring[["least"]]))) {
    slack <- 0.01 + count * (1 + x) * roundings / 2
    least[rowSums(abs(count * x - round(count * x)) > slack) == 0] <- count
  }
  if (mean(!is.na(least)) >= restoring[["whole"]]) {
    round(x * replace(least, is.na(least), restoring[["least"]]))
  }
}
