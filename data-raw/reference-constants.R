# Prints `reference_constants` of tests/testthat/helper-reference.R: log I_G by importance sampling.
# Usage, from the package's root: Rscript data-raw/reference-constants.R [DRAWS]
# The standard errors fall as one over the root of DRAWS.
plain <- new.env()
sys.source("data-raw/plain-gwishart.R", plain)
draws <- as.numeric(c(commandArgs(trailingOnly = TRUE), 2e5)[1L])

lattice <- function(side) plain$adjacency_of(igraph::as_edgelist(igraph::make_lattice(side)))
graphs <- list(
  cycle4 = plain$cycle_adjacency(4L), cycle8 = plain$cycle_adjacency(8L),
  wheel5 = plain$adjacency_of(cbind(c(1:4, 1:4), c(2:4, 1, 5, 5, 5, 5))),
  lattice5 = lattice(c(5, 5)), lattice10 = lattice(c(10, 10))
)
deltas <- c(I = 3, R = 3.5, "I+100R" = 103)

set.seed(1)
for (name in names(graphs)) {
  size <- nrow(graphs[[name]])
  R <- stats::toeplitz(0.5^(seq_len(size) - 1))
  scales <- list(I = diag(size), R = R, "I+100R" = diag(size) + 100 * R)
  for (scale in names(scales)) {
    # Small graphs are cheap, and are held to a smaller error.
    count <- if (size < 10L) 10 * draws else draws
    result <- plain$log_sampled(graphs[[name]], deltas[[scale]], scales[[scale]], count)
    cat(sprintf(
      "%-9s delta = %-3g D = %-6s %10.4f (se %.4f)\n",
      name, deltas[[scale]], scale, result[["estimate"]], result[["se"]]
    ))
  }
}
