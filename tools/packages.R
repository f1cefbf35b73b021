# Lists the packages in DESCRIPTION that are missing or too old, or installs them from CRAN or
# Bioconductor. For `update`, any version before CRAN's is too old.
# Usage: Rscript tools/packages.R list|install|update PURPOSE...
arguments <- commandArgs(trailingOnly = TRUE)
fields_for <- function(purpose) {
  switch(purpose,
    run = c("Imports", "LinkingTo"), test = "Suggests", check = "Suggests",
    paste0("Config/Needs/", purpose)
  )
}
listed <- read.dcf("DESCRIPTION", unlist(lapply(arguments[-1L], fields_for)))
entries <- trimws(unlist(strsplit(listed[!is.na(listed)], ",")))
# The tests need all of Suggests but what builds the vignettes.
if ("test" %in% arguments && !"check" %in% arguments) {
  entries <- entries[!grepl("^(knitr|rmarkdown)\\b", entries)]
}
names <- sub("[ (].*", "", entries)
least <- ifelse(grepl(">=", entries), sub(".*>= *([^)]*).*", "\\1", entries), "0.0")

choose_mirror <- function() if ("@CRAN@" %in% getOption("repos")) utils::chooseCRANmirror(ind = 1L)
if (arguments[1L] == "update") {
  choose_mirror()
  least <- utils::available.packages()[names, "Version"]
  writeLines(paste(names, least))
}

missing_packages <- function() {
  is_ready <- function(name, version) {
    nzchar(system.file(package = name)) && utils::packageVersion(name) >= version
  }
  unique(names[!mapply(is_ready, names, least)])
}

if (arguments[1L] == "list") {
  writeLines(missing_packages())
} else if (length(missing_packages()) > 0L) {
  choose_mirror()
  if (any(c("ALL", "Biobase", "phyloseq", "SummarizedExperiment") %in% missing_packages())) {
    utils::setRepositories(ind = 1:2)
  }
  utils::install.packages(missing_packages(), lib = .libPaths()[1L], Ncpus = 2L)
  absent <- missing_packages()
  # The benchmarks leave out the rows of an absent peer, but measure everything through callr.
  can_go_on <- identical(arguments[-1L], "bench") && !"callr" %in% absent
  complain <- if (can_go_on) message else stop
  if (length(absent) > 0L) complain("Could not install ", toString(absent))
}
