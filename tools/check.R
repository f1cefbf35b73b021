# Builds the package in the given folder and runs R CMD check. Any error or warning fails, in the
# check or in a test, and so does any note but those on installed size and on a new submission. The
# last line counts the tests' expectations, unless --no-tests is among the options.
# Usage: Rscript tools/check.R FOLDER [OPTION OF R CMD check...]
arguments <- commandArgs(trailingOnly = TRUE)
source_folder <- getwd()
setwd(arguments[1L])
unlink(c(Sys.glob("wishgraph_*.tar.gz"), "wishgraph.Rcheck"), recursive = TRUE)
r_cmd <- function(...) system2(file.path(R.home("bin"), "R"), c("CMD", ...))

status <- r_cmd("build", shQuote(source_folder))
# The check compiles the tarball itself, even if the build was lent objects by tools/Makevars.
Sys.unsetenv("WISHGRAPH_OBJECTS")
if (status == 0L) status <- r_cmd("check", arguments[-1L], Sys.glob("wishgraph_*.tar.gz"))

findings <- tools::check_packages_in_dir_details(logs = Sys.glob("wishgraph.Rcheck/00check.log"))
is_expected <- findings$Check == "installed package size" |
  grepl("^Maintainer: [^\n]*\\s*(New submission)?$", findings$Output)
findings <- findings[findings$Status %in% c("ERROR", "WARNING", "NOTE") & !is_expected, ]
output <- unlist(lapply(Sys.glob("wishgraph.Rcheck/tests/testthat.Rout*"), readLines))
tally <- utils::tail(grep("^\\[ FAIL", output, value = TRUE), 1L)
count <- function(what) sum(as.integer(sub(paste0(".*", what, " ([0-9]+).*"), "\\1", tally)))

failures <- count("FAIL") + count("WARN")
if (failures > 0L) writeLines(output)
writeLines(sprintf("%s: %s", findings$Status, findings$Check))
is_broken <- status != 0L || nrow(findings) > 0L
if ("--no-tests" %in% arguments) quit(status = as.integer(is_broken))

is_broken <- is_broken || failures > 0L || count("PASS") == 0L
cat(sprintf("%d skipped\n", count("SKIP")))
cat(sprintf("%d passed, %d failed\n", count("PASS"), max(failures, is_broken)))
quit(status = as.integer(is_broken))
