# Runs every benchmark in this folder, or those named as arguments, and prints one table.
# docs/benchmarks.md describes the methods. A missed target is marked, and never fails a build.
library(wishgraph)
source("bench/measure.R")
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) == 0L) chosen <- sub("^bench-(.*)[.]R$", "\\1", dir("bench", "^bench-"))

cat(R.version.string, "; BDgraph ", format(utils::packageVersion("BDgraph")), "\n\n", sep = "")
cat("| Measure | wishgraph | Compared with | Ratio | Target |\n| --- | --- | --- | --- | --- |\n")
for (name in chosen) {
  set.seed(1)
  source(file.path("bench", paste0("bench-", name, ".R")), local = new.env())
}
