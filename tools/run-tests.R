# Runs a folder of tests on the installed package, or those whose names match the other arguments.
# Usage: Rscript tools/run-tests.R FOLDER [NAME...]
arguments <- commandArgs(trailingOnly = TRUE)
results <- testthat::test_dir(
  arguments[1L],
  filter = if (length(arguments) > 1L) paste(arguments[-1L], collapse = "|"), reporter = "summary",
  package = "wishgraph", load_package = "installed"
)
cat(sum(as.data.frame(results)$passed), "passed, 0 failed\n")
