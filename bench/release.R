# The last release, for the benchmarks that compare with it. After a release, put its commit here.
release_commit <- "6909f19"
release_library <- file.path("build", paste0("release-", release_commit))

# Builds the release from the repository's history, unless that is done. A copy of the sources
# without the history cannot, and the table then says so.
has_release <- function() {
  is_built <- function() file.exists(file.path(release_library, "wishgraph", "Meta", "package.rds"))
  if (is_built()) {
    return(TRUE)
  }
  sources <- tempfile("release")
  archive <- paste0(sources, ".tar")
  on.exit(unlink(c(sources, archive), recursive = TRUE))
  if (system2("git", c("archive", "--output", shQuote(archive), release_commit)) != 0L) {
    report_skipped("The release", "its commit is not in this copy's history")
    return(FALSE)
  }
  utils::untar(archive, exdir = sources)
  dir.create(release_library, showWarnings = FALSE, recursive = TRUE)
  log <- paste0(release_library, ".log")
  message("Building the release into ", release_library)
  system2(
    file.path(R.home("bin"), "R"),
    c("CMD", "INSTALL", paste0("--library=", release_library), shQuote(sources)),
    stdout = log, stderr = log
  )
  if (!is_built()) stop("Could not build the release; see ", log)
  TRUE
}

# The value of f(...) in a fresh process that has the release as its wishgraph.
in_release <- function(f, ...) {
  callr::r(f, list(...), libpath = c(normalizePath(release_library), .libPaths()))
}
