# Runs a folder of tests on the installed package, or those whose names match the other arguments.
# The last line counts the expectations. With --strict, a warning counts as a failure.
# Usage: Rscript tools/run-tests.R [--strict] FOLDER [NAME...]
arguments <- commandArgs(trailingOnly = TRUE)
is_strict <- "--strict" %in% arguments
arguments <- setdiff(arguments, "--strict")
filter <- if (length(arguments) > 1L) paste(arguments[-1L], collapse = "|")

# The reporter also sees what goes wrong outside test_that(), which the results leave out.
reporter <- testthat::SummaryReporter$new(max_reports = .Machine$integer.max)
results <- as.data.frame(testthat::test_dir(
  arguments[1L],
  filter = filter, reporter = reporter, stop_on_failure = FALSE,
  package = "wishgraph", load_package = "installed"
))
passed <- sum(results$passed)
failed <- reporter$failures$size() + is_strict * reporter$warnings$size()
cat(sprintf("%d skipped\n", reporter$skips$size()))
cat(sprintf("%d passed, %d failed\n", passed, failed))
quit(status = as.integer(failed > 0L || nrow(results) == 0L))
