# The normal rows behind every simulate() of data.

simulated_rows <- function(n, nsim, model) {
  n <- check_count(if (is.null(n)) model$n else n, "n")
  check_result_size(
    check_count(nsim, "nsim") * as.double(n) * length(model$variables), "The simulated data",
    "Lower `nsim` or `n`."
  )
  n
}

# Rows from the centred normal distribution whose precision matrix has this Cholesky factor.
normal_rows <- function(n, factor) {
  t(backsolve(factor, matrix(stats::rnorm(n * nrow(factor)), ncol = n)))
}

simulated_frame <- function(n, factor, means, names) {
  x <- normal_rows(n, factor) + rep(means, each = n)
  colnames(x) <- names
  as.data.frame(x)
}
