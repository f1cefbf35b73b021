# Saves the fixtures of the installed release, from the script.R that the folder already holds.
# Usage: Rscript data-raw/release-fixtures.R tests/testthat/releases/VERSION
library(wishgraph)
folder <- commandArgs(trailingOnly = TRUE)[1L]
if (!identical(list.files(folder), "script.R")) stop("A release's fixtures are never made again.")
if (basename(folder) != packageVersion("wishgraph")) stop("Another release is installed.")
script <- new.env()
sys.source(file.path(folder, "script.R"), script)

saveRDS(script$make_objects(), file.path(folder, "objects.rds"), compress = "xz")
# The answers must not depend on anything that saving loses.
objects <- readRDS(file.path(folder, "objects.rds"))
answers <- list(
  read = script$read_objects(objects),
  read_with = lapply(script$read_with, function(read) read(objects)),
  exact = script$exact_answers(), sampled = script$sampled_answers(),
  unbroken_runs = lapply(script$checkpoints, function(checkpoint) {
    set.seed(1)
    checkpoint$run(NULL, objects)
  })
)
saveRDS(answers, file.path(folder, "answers.rds"), compress = "xz")

# The same runs again, broken off. A step of sampling is one sweep, and weighing takes at least two
# for each group. The pause makes the step before the break write its checkpoint.
options(wishgraph.step_seconds = 0)
step_functions <- c(sampling = "step_chains", weighing = "weigh_round")

save_unfinished <- function(checkpoint, path) {
  steps <- 0L
  break_off <- function() {
    steps <<- steps + 1L
    if (steps == checkpoint$steps) Sys.sleep(1.5)
    if (steps > checkpoint$steps) stop("broken off")
  }
  traced <- step_functions[[checkpoint$stage]]
  release <- asNamespace("wishgraph")
  trace(traced, as.call(list(break_off)), print = FALSE, where = release)
  on.exit(untrace(traced, where = release))
  set.seed(1)
  outcome <- try(checkpoint$run(path, objects), silent = TRUE)
  if (!inherits(outcome, "try-error") || !grepl("broken off", outcome)) {
    stop("The run for ", basename(path), " did not reach its break.")
  }
}

for (name in names(script$checkpoints)) {
  save_unfinished(script$checkpoints[[name]], file.path(folder, paste0(name, ".checkpoint")))
}
