# The cost of a sweep at p = 1,000, and the time and memory of default runs.
sparse_data <- function(p) {
  bquote(simulate_data(igraph::sample_gnm(.(p), 1.5 * .(p)), max(300, .(p))))
}

# Compiled as the package is, with R's own flags, but without the warnings from Eigen.
Sys.setenv(PKG_CXXFLAGS = "-w")
dense_product <- Rcpp::cppFunction(
  "Eigen::MatrixXd dense_product(Eigen::Map<Eigen::MatrixXd> a) { return a * a; }",
  depends = "RcppEigen", plugins = "cpp17", env = new.env()
)
square <- matrix(stats::rnorm(1e6), 1000)
product <- median_seconds(function() dense_product(square))

fit <- suppressWarnings(learn_graph(
  eval(sparse_data(1000)),
  iter = 1, warmup = 30, chains = 1, correction = "none", threads = 1
))
continue <- function(iter) {
  median_seconds(function() suppressWarnings(update(fit, iter = iter, threads = 1)), 3L)
}
sweep <- (continue(60) - continue(20)) / 40
report(
  "One sweep, p = 1,000", figure(sweep, "s"), paste("dense product:", figure(product, "s")),
  sweep / product,
  at_most = 2
)

for (p in c(100, 300, 1000)) {
  run <- in_fresh_process(bquote(data <- .(sparse_data(p))), quote(fit <- learn_graph(data)))
  report(
    paste0("Default run on two threads, p = ", figure(p)),
    paste0(figure(run[["seconds"]], "s"), "; peak ", figure(run[["peak"]], "MB")),
    if (p == 1000) "1,000 MB" else "", if (p == 1000) run[["peak"]] / 1000 else NA,
    at_most = if (p == 1000) 1 else NA
  )
}
