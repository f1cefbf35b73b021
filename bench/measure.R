# Helpers shared by the benchmarks.

seconds <- function(code) {
  start <- Sys.time()
  force(code)
  as.numeric(Sys.time() - start, units = "secs")
}

median_seconds <- function(run, times = 5L) stats::median(replicate(times, seconds(run())))

# Evaluates `code`, which gives a named list, in a fresh R process with a copy of the caller's
# variables. Adds `peak`: that process's greatest resident size in MB, which needs Linux.
apart <- function(code) {
  callr::r(function(code, variables, seed) {
    library(wishgraph)
    source("bench/measure.R")
    set.seed(seed)
    result <- eval(code, variables)
    status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
    c(result, peak = as.numeric(gsub("\\D", "", grep("VmHWM", status, value = TRUE)))[1L] / 1024)
  }, list(substitute(code), parent.frame(), sample.int(1e9, 1L)))
}

# Independent runs, as the columns of `values`. Efficiency is 1 / (variance x time), and the
# variance of a vector is the mean over it.
repeated <- function(run, times) {
  elapsed <- seconds(values <- matrix(replicate(times, run()), ncol = times)) / times
  variance <- mean(apply(values, 1L, stats::var))
  list(values = values, seconds = elapsed, efficiency = 1 / (variance * elapsed))
}

figure <- function(x, unit = "") {
  trimws(paste(format(signif(x, 3L), big.mark = ",", scientific = FALSE), unit))
}

duration <- function(x) if (x < 1) figure(1000 * x, "ms") else figure(x, "s")

growth_text <- function(ratio, size) paste0(figure(ratio), " (", size, ")")

columns <- c(
  "Measure", "wishgraph", "Peer", "Ratio", "Target", "Accuracy", "Peak MB", "Growth"
)

table_row <- function(cells) cat("|", paste(cells, collapse = " | "), "|\n")

# `sides` are results of apart(): ours, and then any peer's.
report <- function(measure, ours, peer = "", ratio = NA, at_least = NA, at_most = NA,
                   accuracy = "", sides = list(), growth = "") {
  target <- c(
    if (!is.na(at_least)) paste("at least", figure(at_least)),
    if (!is.na(at_most)) paste("at most", figure(at_most)),
    if (isTRUE(ratio < at_least) || isTRUE(ratio > at_most)) "MISSED"
  )
  peaks <- vapply(sides, function(side) figure(round(side$peak)), "")
  table_row(c(
    measure, ours, peer, if (is.na(ratio)) "" else figure(ratio), toString(target),
    paste(accuracy, collapse = " / "), paste(peaks, collapse = " / "), growth
  ))
}

lattice_adjacency <- function(rows, columns = rows) {
  unname(as.matrix(ugraph(igraph::make_lattice(c(rows, columns)))))
}

# The mean, over the columns of `scores`, of the area under the ROC curve.
auc <- function(scores, is_edge) {
  ranks <- apply(as.matrix(scores), 2L, rank)
  (mean(ranks[is_edge, ]) - (sum(is_edge) + 1) / 2) / sum(!is_edge)
}
