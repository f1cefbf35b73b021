# A sweep at p = 1,000 against a dense product.
data <- scale(simulate_data(igraph::sample_gnm(1000, 1500), 1000))

# The difference between two runs leaves out what a call costs whatever its length.
time_sweep <- function() {
  fit <- suppressWarnings(learn_textbook(
    data,
    D = diag(1000), iter = 1, thin = 1, warmup = 30, chains = 1, correction = "none", threads = 1
  ))
  continue <- function(iter) {
    median_seconds(function() suppressWarnings(update(fit, iter = iter, threads = 1)), 3L)
  }
  list(seconds = (continue(60) - continue(20)) / 40)
}
sweep <- apart(time_sweep())

# The product is compiled with R's own flags as the package is, but without the warnings from Eigen.
product <- apart({
  Sys.setenv(PKG_CXXFLAGS = "-w")
  dense_product <- Rcpp::cppFunction(
    "Eigen::MatrixXd dense_product(Eigen::Map<Eigen::MatrixXd> a) { return a * a; }",
    depends = "RcppEigen", plugins = "cpp17", env = new.env()
  )
  square <- matrix(stats::rnorm(1e6), 1000)
  list(seconds = median_seconds(function() dense_product(square)))
})
report(
  "One sweep, p = 1,000", duration(sweep$seconds),
  paste("dense product:", duration(product$seconds)), sweep$seconds / product$seconds,
  at_most = 2, sides = list(sweep)
)
