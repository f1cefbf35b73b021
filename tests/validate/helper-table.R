# Every check is made twice: wishgraph must pass it, and a sampler with the named `bias` must fail.
# Each adds a row to the accuracy table, which is printed when all have run.

accuracy <- new.env()

print_table <- function() {
  writeLines(c("", "| Check | wishgraph | Biased sampler |", "| --- | --- | --- |", accuracy$rows))
}

expect_told_apart <- function(check, ours, biased, bias, passes, describe) {
  row <- sprintf("| %s | %s | %s: %s |", check, describe(ours), bias, describe(biased))
  accuracy$rows <- c(accuracy$rows, row)
  testthat::expect(isTRUE(passes(ours)), paste("wishgraph fails:", row))
  testthat::expect(isFALSE(passes(biased)), paste("The biased sampler passes:", row))
}

# By Bonferroni's bound, a correct sampler fails with a probability of at most `level`.
expect_p_values <- function(check, ours, biased, bias, level = 0.001) {
  limit <- level / length(ours)
  expect_told_apart(
    sprintf("%s (least of %d p-values; limit %.1g)", check, length(ours), limit),
    ours, biased, bias, function(p) min(p) > limit,
    function(p) if (isTRUE(min(p) < 1e-15)) "below 1e-15" else sprintf("%.2g", min(p))
  )
}

expect_gaps <- function(check, ours, biased, bias, limit) {
  expect_told_apart(
    sprintf("%s (limit %g)", check, limit), ours, biased, bias,
    function(gaps) max(abs(gaps)) < limit, function(gaps) sprintf("%.2g", max(abs(gaps)))
  )
}

# `z` holds errors over their standard errors, with a row for each run and a column for each case.
expect_coverage <- function(check, z, limits = c(90, 99)) {
  coverage <- function(z) 100 * colSums(abs(cbind(z)) < stats::qnorm(0.975)) / NROW(z)
  expect_told_apart(
    sprintf("Coverage of 95%% intervals, %s (limits %g%% and %g%%)", check, limits[1], limits[2]),
    coverage(z), coverage(z * sqrt(2)), "variance halved",
    function(shares) all(shares >= limits[1] & shares <= limits[2]),
    function(shares) paste(sprintf("%.1f%%", unique(range(shares))), collapse = " to ")
  )
}
