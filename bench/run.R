# Runs every benchmark in this folder, or those named as arguments, and prints one table.
# docs/benchmarks.md describes the methods. A missed target is marked, and never fails a build.
# BENCH_PEERS chooses among the other samplers over graphs, BENCH_CASES among the cases of
# bench-accuracy.R, BENCH_CALLS among those of bench-release.R, BENCH_PARTS among the parts of
# bench-wide.R, and BENCH_SIZES among the numbers of variables there and in bench-reporting.R. Each
# is an environment variable that lists names, and is by default all of them.
library(wishgraph)
source("bench/measure.R")
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) == 0L) {
  chosen <- c(
    "threads", "constants", "evidence", "enumeration", "draws", "covariance", "fits",
    "skew-normal", "chain", "accuracy", "sweep", "futures", "no-data", "latent", "prior", "checks",
    "all-covariance", "skew-posterior", "rows", "people", "groups", "reporting", "truth",
    "hidden", "held-out", "ranked", "wide", "release"
  )
}

# What a file cannot run without. The others leave out single rows.
needs <- list(
  constants = "BDgraph", evidence = "BDgraph", enumeration = "BDgraph", draws = "BDgraph",
  fits = c("ggm", "glasso"), "skew-normal" = "sn", futures = "future",
  reporting = "generics", truth = "qgraph", hidden = "huge", ranked = "psych", wide = "ALL",
  "held-out" = c("BDgraph", "glasso", "huge", "lavaan", "psych")
)

peers <- c(
  "BDgraph", "bgms", "covglasso", "ggm", "GeneNet", "glasso", "graphicalEvidence",
  "graphicalVAR", "huge", "mlVAR", "modelSelection", "NetworkComparisonTest", "PLNmodels", "qgraph",
  "sn", "ssgraph"
)
versions <- vapply(peers, function(name) {
  if (is_installed(name)) format(utils::packageVersion(name)) else "absent"
}, "")
cat(R.version.string, "; ", toString(paste(peers, versions)), "\n\n", sep = "")
table_row(columns)
table_row(rep("---", length(columns)))
for (name in chosen) {
  if (!has_packages(needs[[name]], paste0("`bench-", name, ".R`"))) next
  set.seed(1)
  source(file.path("bench", paste0("bench-", name, ".R")), local = new.env())
}
