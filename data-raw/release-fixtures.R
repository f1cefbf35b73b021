# Saves the fixtures of the installed release, from the script.R that the folder already holds.
# Usage: Rscript data-raw/release-fixtures.R tests/testthat/releases/VERSION
library(wishgraph)
folder <- commandArgs(trailingOnly = TRUE)[1L]
if (!identical(list.files(folder), "script.R")) stop("A release's fixtures are never made again.")
script <- new.env()
sys.source(file.path(folder, "script.R"), script)

objects <- script$make_objects()
answers <- list(
  read = script$read_objects(objects), exact = script$exact_answers(),
  sampled = script$sampled_answers()
)
set.seed(1)
answers$unbroken_run <- script$checkpointed_run(NULL)
saveRDS(objects, file.path(folder, "objects.rds"), compress = "xz")
saveRDS(answers, file.path(folder, "answers.rds"), compress = "xz")

# The same run again, broken off part of the way through its sampling. Each step is one sweep, and
# the pause makes the step before the break write its checkpoint.
options(wishgraph.step_seconds = 0)
last_step <- 600L
steps <- 0L
break_off <- function() {
  steps <<- steps + 1L
  if (steps == last_step) Sys.sleep(1.5)
  if (steps > last_step) stop("broken off")
}
trace("step_chains", as.call(list(break_off)), print = FALSE, where = asNamespace("wishgraph"))
set.seed(1)
outcome <- try(script$checkpointed_run(file.path(folder, "unfinished.checkpoint")), silent = TRUE)
stopifnot(grepl("broken off", outcome))
