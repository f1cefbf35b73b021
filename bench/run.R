# Runs every benchmark in this folder, or those named as arguments, and prints one table.
# docs/benchmarks.md describes the methods. A missed target is marked, and never fails a build.
library(wishgraph)
source("bench/measure.R")
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) == 0L) {
  chosen <- c(
    "threads", "constants", "evidence", "enumeration", "draws", "covariance", "fits",
    "skew-normal", "chain", "sweep", "latent", "prior", "checks"
  )
}

peers <- c("BDgraph", "bgms", "ggm", "glasso", "graphicalEvidence", "sn", "ssgraph")
versions <- vapply(peers, function(name) format(utils::packageVersion(name)), "")
cat(R.version.string, "; ", toString(paste(peers, versions)), "\n\n", sep = "")
table_row(columns)
table_row(rep("---", length(columns)))
for (name in chosen) {
  set.seed(1)
  source(file.path("bench", paste0("bench-", name, ".R")), local = new.env())
}
