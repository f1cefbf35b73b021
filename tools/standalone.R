# Installs the package from the given tarball, and from a git URL of this repository's last commit.
# Runs the main job on each in a temporary folder, with only the packages that it imports.
tarball <- normalizePath(commandArgs(trailingOnly = TRUE)[1L])
installers <- list(
  tarball = function(lib) utils::install.packages(tarball, lib, repos = NULL),
  git = function(lib) {
    url <- paste0("file://", getwd())
    remotes::install_git(url, git = "external", dependencies = FALSE, lib = lib)
  }
)

main_job <- function(lib) {
  .libPaths(lib, include.site = FALSE)
  options(warn = 2L)
  library(wishgraph)
  stopifnot(!nzchar(system.file(package = "testthat")))
  set.seed(1)
  for (data in list(swiss, mtcars)) {
    fit <- learn_graph(data)
    print(fit)
    plot(fit)
    stopifnot(nrow(as.data.frame(fit)) == choose(ncol(data), 2L))
  }
  graph <- ~ Sepal.Width * Sepal.Length + Sepal.Length * Petal.Length
  flowers <- iris[101:150, 1:3]
  print(fit_concentration(flowers, graph))
  print(fit_covariance(flowers, graph))
  print(fit_skew_normal(flowers, graph, penalty = TRUE))
}

for (source in names(installers)) {
  lib <- tempfile("library")
  dir.create(lib)
  installers[[source]](lib)
  installed <- utils::installed.packages(c(lib, .libPaths()))
  imports <- tools::package_dependencies(
    "wishgraph", installed[!duplicated(installed[, "Package"]), ], c("Depends", "Imports"), TRUE
  )[[1L]]
  folders <- find.package(imports)
  file.symlink(folders[dirname(folders) != .Library], lib)
  callr::r(main_job, list(lib), wd = tempdir(), show = TRUE)
  cat("The main job ran after installing from ", source, ".\n", sep = "")
}
