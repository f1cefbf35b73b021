# The slow checks share the helpers of the quick tests.
for (file in Sys.glob("../testthat/helper-*.R")) source(file, local = TRUE)

package_data <- function(name, package) {
  testthat::skip_if_not_installed(package)
  get(utils::data(list = name, package = package, envir = environment()))
}
