# Installs the package into FOLDER/library, and compiles only what has changed. It works on a copy
# in FOLDER/wishgraph, since other tools leave objects in src/ that were compiled with other flags.
# Usage: Rscript tools/install.R FOLDER
folder <- commandArgs(trailingOnly = TRUE)
copy <- file.path(folder, "wishgraph")
makevars <- normalizePath("tools/Makevars")
r_program <- file.path(R.home("bin"), "R")

sources_in <- function(root) {
  folders <- c("R", "data", "inst", "man", "src")
  files <- lapply(folders, function(name) {
    file.path(name, list.files(file.path(root, name), recursive = TRUE))
  })
  files <- c("DESCRIPTION", "NAMESPACE", unlist(files))
  files[!grepl("[.](o|headers|so|dll)$", files)]
}

# What the objects depend on besides their sources. A change in any of it discards them all.
linked <- c("Rcpp", "RcppEigen", "RcppParallel")
settings <- c(makevars, "src/Makevars", "~/.R/Makevars", file.path(R.home("etc"), "Makeconf"))
compiler <- system2(r_program, c("CMD", "config", "CXX17"), stdout = TRUE)
toolchain <- unname(c(
  R.version.string, system(paste(compiler, "--version"), intern = TRUE), find.package(linked),
  vapply(linked, function(name) format(utils::packageVersion(name)), ""),
  paste(tools::md5sum(path.expand(settings)))
))
record <- file.path(copy, "toolchain")
if (!file.exists(record) || !identical(readLines(record), toolchain)) unlink(copy, recursive = TRUE)
dir.create(copy, showWarnings = FALSE, recursive = TRUE)
writeLines(toolchain, record)

# Files are compared by content, and a copy is dated now, so the originals' dates do not count.
files <- sources_in(".")
unlink(file.path(copy, setdiff(sources_in(copy), files)))
is_current <- tools::md5sum(files) == tools::md5sum(file.path(copy, files))
for (file in files[is.na(is_current) | !is_current]) {
  dir.create(dirname(file.path(copy, file)), showWarnings = FALSE, recursive = TRUE)
  stopifnot(file.copy(file, file.path(copy, file), overwrite = TRUE))
}

Sys.setenv(R_MAKEVARS_USER = makevars, WISHGRAPH_TRACK_HEADERS = "true")
destination <- paste0("--library=", file.path(folder, "library"))
quit(status = system2(r_program, c("CMD", "INSTALL", shQuote(c(destination, copy)))))
