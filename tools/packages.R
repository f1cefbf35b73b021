# Lists, or installs from CRAN, the packages in DESCRIPTION that are missing or too old.
# Usage: Rscript tools/packages.R list|install PURPOSE...
arguments <- commandArgs(trailingOnly = TRUE)
fields <- list(
  run = c("Imports", "LinkingTo"), check = "Suggests", lint = "Config/Needs/lint",
  bench = "Config/Needs/bench", docs = "Config/Needs/docs"
)
listed <- read.dcf("DESCRIPTION", unlist(fields[arguments[-1L]]))
entries <- trimws(unlist(strsplit(listed[!is.na(listed)], ",")))

missing_packages <- function() {
  names <- sub("[ (].*", "", entries)
  least <- ifelse(grepl(">=", entries), sub(".*>= *([^)]*).*", "\\1", entries), "0.0")
  is_ready <- function(name, version) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= version
  }
  unique(names[!mapply(is_ready, names, least)])
}

if (arguments[1L] == "list") {
  writeLines(missing_packages())
} else if (length(missing_packages()) > 0L) {
  if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1L)
  utils::install.packages(missing_packages(), lib = .libPaths()[1L], Ncpus = 2L)
  if (length(missing_packages()) > 0L) stop("Could not install ", toString(missing_packages()))
}
