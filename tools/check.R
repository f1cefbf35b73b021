# Builds the package in the given folder and runs R CMD check. Any error or warning fails, and so
# does any note but those on installed size and on GNU make, which RcppParallel requires. The last
# line counts the tests' expectations.
source_folder <- getwd()
setwd(commandArgs(trailingOnly = TRUE)[1L])
unlink(c(Sys.glob("wishgraph_*.tar.gz"), "wishgraph.Rcheck"), recursive = TRUE)
r_cmd <- function(...) system2(file.path(R.home("bin"), "R"), c("CMD", ...))

Sys.setenv(NOT_CRAN = "true")
status <- r_cmd("build", shQuote(source_folder))
# The build has just run the vignettes, so the check need not run them twice more.
if (status == 0L) {
  status <- r_cmd("check", "--no-manual", "--no-vignettes", Sys.glob("wishgraph_*.tar.gz"))
}

lines_of <- function(pattern) unlist(lapply(Sys.glob(pattern), readLines))
log <- lines_of("wishgraph.Rcheck/00check.log")
findings <- grep("^[^S].*(ERROR|WARNING|NOTE)$", log, value = TRUE)
findings <- grep("installed package size|GNU extensions", findings, value = TRUE, invert = TRUE)
output <- lines_of("wishgraph.Rcheck/tests/testthat.Rout*")
tally <- utils::tail(grep("^\\[ FAIL", output, value = TRUE), 1L)
count <- function(what) sum(as.integer(sub(paste0(".*", what, " ([0-9]+).*"), "\\1", tally)))

if (count("FAIL") > 0L) writeLines(output)
writeLines(findings)
is_broken <- status != 0L || length(findings) > 0L || count("PASS") == 0L
cat(sprintf("%d passed, %d failed\n", count("PASS"), max(count("FAIL"), is_broken)))
quit(status = as.integer(is_broken))
