# Writes inst/extdata/ptsd.csv. Run from the package's root; ?"wishgraph-ptsd" gives the source.
answers <- get(utils::data("Wenchuan", package = "bgms", envir = environment()))
utils::write.csv(
  answers, file.path("inst", "extdata", "ptsd.csv"),
  row.names = FALSE, quote = FALSE, na = ""
)
