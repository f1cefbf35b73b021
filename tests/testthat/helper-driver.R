# driver.cpp reaches parts of the core that have no binding. It is built from the package's sources,
# so the tests that use it are skipped where there is only an installed package.

# Those that R CMD check unpacked, or the repository's.
core_sources <- function() {
  folders <- file.path(testthat::test_path(), "..", "..", c("00_pkg_src/wishgraph/src", "src"))
  found <- folders[file.exists(file.path(folders, "kernels", "random.cpp"))]
  testthat::skip_if(length(found) == 0, "the package's sources are not here")
  found[1]
}

build_driver <- function() {
  testthat::skip_if_not_installed("callr")
  testthat::skip_if_not_installed("RcppEigen")
  sources <- core_sources()
  folder <- tempfile("driver")
  dir.create(folder)
  layers <- file.path(sources, c("graph", "kernels", "numeric", "skew_normal"))
  file.copy(c(layers, testthat::test_path("driver.cpp")), folder, recursive = TRUE)
  unlink(list.files(folder, "[.]o$", recursive = TRUE, full.names = TRUE))
  eigen <- system.file("include", package = "RcppEigen")
  writeLines(
    c("CXX_STD = CXX17", sprintf('PKG_CPPFLAGS = -I. -I"%s"', eigen)), file.path(folder, "Makevars")
  )
  files <- c(
    "driver.cpp", "graph/graph.cpp", "numeric/matrix.cpp",
    file.path("kernels", list.files(file.path(folder, "kernels"), "[.]cpp$")),
    file.path("skew_normal", c("design.cpp", "gain.cpp", "zeta.cpp"))
  )
  # A sanitizer's runtime is preloaded for R, and is not meant for the compiler.
  variables <- c(callr::rcmd_safe_env(), LD_PRELOAD = "")
  built <- callr::rcmd("SHLIB", files, wd = folder, env = variables)
  if (built$status != 0) stop("The driver does not build:\n", built$stderr)
  file.path(folder, paste0("driver", .Platform$dynlib.ext))
}

# Builds and loads the driver on first use, and returns its path.
driver_library <- local({
  path <- NULL
  function() {
    if (is.null(path)) path <<- dyn.load(build_driver())[["path"]]
    path
  }
})

call_driver <- function(name, ...) {
  driver_library()
  .C(name, ..., NAOK = TRUE, PACKAGE = "driver")
}

# Normal draws for `df` = 0 and chi draws otherwise. A seed is two whole numbers below 2^32.
driver_variates <- function(n, df, batched, seed) {
  call_driver(
    "variates", as.integer(n), as.double(df), batched, as.double(seed), out = double(n)
  )$out
}

# The number of values is a multiple of 8.
driver_slices <- function(values, means, variance, seed) {
  n <- length(values)
  call_driver(
    "slices", n, as.double(values), as.double(means), as.double(variance), as.double(seed),
    radii = double(n), uniforms = double(n)
  )[c("radii", "uniforms")]
}

# The objective, its gradient and minus its Hessian. `rows` is a SkewDesign with `size` variables.
driver_skew_gain <- function(rows, size, theta, tau, penalised) {
  count <- ncol(rows)
  stopifnot(length(theta) == count)
  call_driver(
    "skew_gain", as.double(rows), dim(rows), as.integer(size), as.double(theta), as.double(tau),
    penalised, objective = 0, gradient = double(count), curvature = matrix(0, count, count)
  )[c("objective", "gradient", "curvature")]
}
