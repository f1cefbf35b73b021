# Helpers shared by the benchmarks.

seconds <- function(code) {
  start <- Sys.time()
  force(code)
  as.numeric(Sys.time() - start, units = "secs")
}

median_seconds <- function(run, times = 5L) stats::median(replicate(times, seconds(run())))

# 1 / (variance x time), from independent runs. For a vector, the variance is the mean over it.
efficiency <- function(run, times) {
  elapsed <- seconds(values <- replicate(times, run()))
  1 / (mean(apply(matrix(values, ncol = times), 1L, stats::var)) * elapsed / times)
}

figure <- function(x, unit = "") {
  trimws(paste(format(signif(x, 3L), big.mark = ",", scientific = FALSE), unit))
}

report <- function(measure, ours, other = "", ratio = NA, at_least = NA, at_most = NA) {
  target <- c(
    if (!is.na(at_least)) paste("at least", figure(at_least)),
    if (!is.na(at_most)) paste("at most", figure(at_most)),
    if (isTRUE(ratio < at_least) || isTRUE(ratio > at_most)) "MISSED"
  )
  cells <- c(measure, ours, other, if (is.na(ratio)) "" else figure(ratio), toString(target))
  cat("|", paste(cells, collapse = " | "), "|\n")
}

# Runs `prepare` and then `code` in a fresh R process. Returns the seconds that `code` took, the
# process's peak memory in MB, and how much of that peak `code` added. Memory needs Linux.
in_fresh_process <- function(prepare, code) {
  script <- tempfile(fileext = ".R")
  on.exit(unlink(script))
  writeLines(deparse(bquote({
    library(wishgraph)
    peak <- function() {
      status <- if (file.exists("/proc/self/status")) readLines("/proc/self/status")
      as.numeric(gsub("[^0-9]", "", grep("VmHWM", status, value = TRUE)))[1L] / 1024
    }
    set.seed(1)
    .(prepare)
    before <- peak()
    start <- Sys.time()
    .(code)
    cat(as.numeric(Sys.time() - start, units = "secs"), peak(), peak() - before)
  })), script)
  output <- system2(file.path(R.home("bin"), "Rscript"), script, stdout = TRUE)
  stats::setNames(scan(text = output[length(output)], quiet = TRUE), c("seconds", "peak", "added"))
}

lattice_adjacency <- function(side) as.matrix(ugraph(igraph::make_lattice(c(side, side))))

# The area under the ROC curve.
auc <- function(scores, is_edge) {
  (mean(rank(scores)[is_edge]) - (sum(is_edge) + 1) / 2) / sum(!is_edge)
}
