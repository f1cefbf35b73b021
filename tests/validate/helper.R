# The slow checks share the helpers of the quick tests.
for (file in Sys.glob("../testthat/helper-*.R")) source(file, local = TRUE)
