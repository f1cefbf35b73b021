# Whether a slab suits the data.
#
# A slab takes the edges to be independent. Where one relation makes many of them, as at a hub or
# with a sum, it pulls them all down together, and adds false ones to make up for that.

# A hub has at least this many edges, so many times as many as its neighbours have, and at most this
# share of its variance unexplained. Random sparse graphs seldom have one.
hub_limits <- c(degree = 5, times = 3, share = 0.4)

# From `draws` under the flat slab.
has_hub <- function(draws, residual_shares) {
  ends <- pair_ends(draws$pairs)
  counts <- tabulate(ends, length(residual_shares))
  degrees <- counts / draw_count(draws)
  around <- sum_by(degrees[ends[, 2:1]], c(ends), length(counts)) / pmax(counts, 1)
  any(
    degrees >= pmax(hub_limits[["degree"]], hub_limits[["times"]] * around) &
      residual_shares <= hub_limits[["share"]]
  )
}

# With this many rows for each variable, regressions find a sum. One of several parts makes the
# squares of a variable's partial correlations add up to more than the second number. A looser one
# shows as a precision under the slab that falls short by both so many errors and such a factor.
sum_limits <- c(rows = 5, squares = 2.5, errors = 3, factor = 1.25)

regressed_shares <- function(spec) {
  pmin(residual_variances(spec) * spec$df / scatter_diagonal(spec), 1)
}

# `precisions` are each times the variable's variance.
has_sum <- function(spec, precisions) {
  if (is_wide(spec) || spec$df < sum_limits[["rows"]] * length(precisions)) {
    return(FALSE)
  }
  squares <- rowSums(stats::cov2cor(ridged_inverse(stats::cov2cor(spec$scatter)))^2) - 1
  limit <- max(sum_limits[["errors"]] * sqrt(2 / spec$df), log(sum_limits[["factor"]]))
  any(squares > sum_limits[["squares"]], -log(precisions * regressed_shares(spec)) > limit)
}
