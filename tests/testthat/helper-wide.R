# Tables with many variables, and the ways to make a small one take their path.

# Rows from a random graph of this mean degree. Its entries of K are 0.2 to 0.4 of either sign, and
# the diagonal is 1, or else 0.1 more than their sum. Returns the `rows`, the `edges` and `K`.
sparse_case <- function(size, n, degree = 3,
                        graph = igraph::sample_gnm(size, (size * degree) %/% 2)) {
  edges <- igraph::as_edgelist(graph)
  edges <- cbind(pmin(edges[, 1], edges[, 2]), pmax(edges[, 1], edges[, 2]))
  values <- sample(c(-1, 1), nrow(edges), TRUE) * stats::runif(nrow(edges), 0.2, 0.4)
  K <- Matrix::sparseMatrix(
    edges[, 1], edges[, 2],
    x = values, dims = c(size, size), symmetric = TRUE
  )
  K <- K + Matrix::Diagonal(x = pmax(1, Matrix::rowSums(abs(K)) + 0.1))
  list(rows = sparse_rows(n, K), edges = edges, K = K)
}

sparse_rows <- function(n, K) {
  factor <- Matrix::Cholesky(K, LDL = FALSE)
  noise <- matrix(stats::rnorm(n * nrow(K)), nrow(K))
  t(as.matrix(Matrix::solve(factor, Matrix::solve(factor, noise, system = "Lt"), system = "Pt")))
}

as_wide <- function(code) withr::with_options(list(wishgraph.dense_size = 6), code)

by_steps <- function(kind, code) withr::with_options(list(wishgraph.column_step = kind), code)
