# Saves what release 0.1.0 makes of tests/testthat/format-1/calls.R: for each call its `fit`, and
# its `cuts`. A cut is the checkpoint's `bytes` after a step, with the number of draws that each
# chain had `kept` and the number `weighed`. With --all there is a cut for every step.
# Usage, with that release installed: Rscript data-raw/format-1-fixtures.R [--all] FILE
library(wishgraph)
release <- asNamespace("wishgraph")
stopifnot(identical(release$checkpoint_header, "wishgraph checkpoint 1\n"))
arguments <- commandArgs(trailingOnly = TRUE)
script <- new.env()
sys.source("tests/testthat/format-1/calls.R", script)

edit <- function(name, code, ...) {
  invisible(suppressMessages(trace(name, code, ..., print = FALSE, where = release)))
}

# Short steps cut the small runs inside a batch and inside the weights, as large ones are cut.
edit("advance", quote(if (sum(batch_sizes) < 100) limit <- 2 * thin), at = 3L)
edit("weigh_draws", quote(if (count < 200) per_step <- 40), at = 4L)

# The place of the kept draws among the sequences of steps. Their weights come next.
seen <- new.env()
note_place <- function(job) seen$place <- job$position + 1L
edit("extend_chains", bquote(.(note_place)(sampler$job)))

# The release reports progress before each sequence of steps and after each step.
keep_cut <- function(job) {
  release$save_job(job)
  done <- vapply(job$results, function(result) sum(result$done), 0)
  name <- paste0("sequence ", length(done), ", step ", sum(done[length(done)]))
  value_at <- function(place) if (place <= length(done)) job$results[[place]]$value
  seen$cuts[[name]] <- list(
    bytes = readBin(job$path, "raw", file.size(job$path)),
    kept = sum(vapply(value_at(seen$place)$draws, function(step) ncol(step[[1L]]$diagonals), 0)),
    weighed = if (seen$has_weights) length(value_at(seen$place + 1L)) else 0L
  )
}
edit("show_progress", bquote(.(keep_cut)(job)))
note_weights <- function(is_final) seen$has_weights <- is_final
edit("start_progress", bquote(.(note_weights)(name == "Exact correction")))

# The end of each sequence, and the first steps of the draws and their weights.
some_of <- function(cuts) {
  sequence <- sub(",.*", "", names(cuts))
  has_draws <- vapply(cuts, `[[`, 0, "kept") > 0
  cuts[!duplicated(sequence, fromLast = TRUE) | (has_draws & !duplicated(sequence))]
}

runs <- list()
for (name in names(script$calls)) {
  seen$cuts <- list()
  seen$place <- Inf
  set.seed(1)
  fit <- suppressWarnings(script$calls[[name]](tempfile(), lapply(runs, `[[`, "fit")))
  cuts <- if ("--all" %in% arguments) seen$cuts else some_of(seen$cuts)
  runs[[name]] <- list(fit = fit, cuts = cuts)
}
saveRDS(runs, setdiff(arguments, "--all"), compress = "xz")
