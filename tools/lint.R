# Runs R's code analysis on the installed package, and lintr on every R file, and checks that
# R/ keeps to its layers and that the index in _pkgdown.yml names every help page.
suppressPackageStartupMessages(library(wishgraph))
problems <- character()
codetools::checkUsagePackage(
  "wishgraph",
  report = function(problem) problems <<- c(problems, problem), suppressPartialMatchArgs = FALSE
)
layers <- new.env()
sys.source("tools/layers.R", layers)
problems <- c(problems, layers$upward_calls())
cat("code analysis\n", problems, sep = "")

indexed <- unlist(lapply(yaml::read_yaml("_pkgdown.yml")$reference, `[[`, "contents"))
pages <- sub("[.]Rd$", "", list.files("man", "[.]Rd$"))
gaps <- c(
  sprintf("%s is not in the index\n", setdiff(pages, indexed)),
  sprintf("%s has no help page\n", setdiff(indexed, pages))
)
cat("index\n", gaps, sep = "")

cat("lintr\n")
files <- list.files(
  c("R", "tests", "tools", "bench", "data-raw", "vignettes"), "[.](R|Rmd)$",
  recursive = TRUE, full.names = TRUE
)
# Benchmarks and tests call their helpers without importing them.
helpers <- attach(NULL, name = "helpers")
for (file in c(
  "bench/measure.R", "bench/plain-gibbs.R", "bench/release.R",
  Sys.glob("tests/validate/helper-*.R"), Sys.glob("tests/testthat/helper-*.R")
)) sys.source(file, helpers)
invisible(loadNamespace("lintr"))
lints <- parallel::mclapply(setdiff(files, "R/RcppExports.R"), lintr::lint, mc.cores = 2L)
for (found in lints) if (length(found) > 0L) print(found)
quit(status = as.integer(length(problems) + length(gaps) + sum(lengths(lints)) > 0L))
