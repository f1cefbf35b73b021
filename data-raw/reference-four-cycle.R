# Prints the constants of the 4-cycle in tests/testthat/test-hiw-constant.R, by quadrature.
# Usage, from the package's root: Rscript data-raw/reference-four-cycle.R
plain <- new.env()
sys.source("data-raw/plain-gwishart.R", plain)
cycle <- plain$cycle_adjacency(4L)

R <- stats::toeplitz(0.5^(0:3))
cat(sprintf("log I_G: %.7f\n", mapply(
  plain$log_four_cycle, c(3, 3.5, 103), list(diag(4), R, diag(4) + 100 * R)
)), sep = "")

# log h_G + log I_G, from equation (4) of Roverato (2002).
offset <- function(delta, D) {
  D <- plain$completion(D, cycle)
  free <- which(cycle + diag(4) == 1 & upper.tri(D, diag = TRUE), arr.ind = TRUE)
  i <- free[, 1L]
  j <- free[, 2L]
  isserlis <- D[i, i] * D[j, j] + D[i, j] * D[j, i]
  (4 * log(2) - plain$log_det(isserlis) - (delta - 2) * plain$log_det(D)) / 2
}

set.seed(1)
for (r in c(0, 0.69)) {
  D <- replace(diag(4) + r * cycle, cbind(c(1, 4), c(4, 1)), -r)
  # The completion starts from a positive definite matrix, and zero chords give one.
  stopifnot(min(eigen(D)$values) > 0)
  sampled <- plain$log_sampled(cycle, 3, D, 4e6)
  cat(sprintf(
    "log h_G, delta = 3, correlations r, r, r, -r at r = %g: %.5f; sampled: %.4f (se %.4f)\n",
    r, offset(3, D) - plain$log_four_cycle(3, D), offset(3, D) - sampled[["estimate"]],
    sampled[["se"]]
  ))
}
