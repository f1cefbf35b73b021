# Runs the slow statistical checks in tests/validate, or those whose names match the argument.
only <- commandArgs(trailingOnly = TRUE)
testthat::test_dir(
  "tests/validate",
  filter = if (length(only) > 0L) paste(only, collapse = "|"), reporter = "summary",
  package = "wishgraph", load_package = "installed"
)
