# The calls that go from a file of R/ up to a later step. docs/architecture.md lists the steps.
layers <- c(
  "base|RcppExports", "upgrade", "graph", "draws", "table", "parts?", "findings", "spec", "paint",
  "prior|hiw|cov-wishart|esn", "run", "summary", "print", "plot", "ml", "learn-graph",
  "help|wishgraph"
)

upward_calls <- function() {
  files <- list.files("R", "[.]R$")
  layer <- vapply(files, function(file) {
    Position(function(prefix) grepl(paste0("^(", prefix, ")[-.]"), file), layers)
  }, 0L)
  definitions <- lapply(file.path("R", files), function(path) Filter(is.call, as.list(parse(path))))
  owner <- rep(files, lengths(definitions))
  definitions <- unlist(definitions)
  defined <- vapply(definitions, function(code) as.character(code[[2L]]), "")
  c(
    sprintf("%s has no step as its prefix\n", files[is.na(layer)]),
    unlist(Map(function(code, file) {
      used <- intersect(codetools::findGlobals(as.function(list(code[[3L]]))), defined)
      later <- used[which(layer[owner[match(used, defined)]] > layer[[file]])]
      sprintf("%s calls %s(), of a later step\n", file, later)
    }, definitions, owner))
  )
}
