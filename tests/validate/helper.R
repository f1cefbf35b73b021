# The slow checks share the helpers of the quick tests.
for (file in Sys.glob("../testthat/helper-*.R")) source(file, local = TRUE)

report <- function(...) cat("\n", sprintf(...), "\n", sep = "")

# Each result has the edges' `probability` and `is_edge`, and the truth's `rank` among the draws.
expect_calibrated <- function(results) {
  field <- function(name) unlist(lapply(results, `[[`, name))
  bins <- cut(field("probability"), c(0, 0.15, 0.25, 0.5, 0.9, 1))
  gaps <- tapply(field("is_edge") - field("probability"), bins, sum)
  z <- gaps / sqrt(tapply(field("probability") * (1 - field("probability")), bins, sum))
  report("z-scores by probability: %s", toString(round(z, 2)))
  testthat::expect_lt(max(abs(z)), 3.5)
  testthat::expect_gt(chisq.test(tabulate(1 + floor(7.999 * field("rank")), 8))$p.value, 0.001)
}
