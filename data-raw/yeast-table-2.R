# Shows where the means in Table 2 of Khare and Rajaratnam (2011) come from, by running their Gibbs
# sampler with the conditional mean of Theorem 2 as printed (docs/methods.md has the correction).
# Usage, from the package's root: Rscript data-raw/yeast-table-2.R [SWEEPS]
tables <- new.env()
sys.source("tests/testthat/helper-reference.R", tables)
sweeps <- as.numeric(c(commandArgs(trailingOnly = TRUE), 4000)[1L])

S <- get(load("data/yeast.rda"))
adjacency <- 0 * S + 1 - diag(8)
absent <- rbind(cbind(1, c(3, 5:7)), cbind(2, 5:7))
adjacency[rbind(absent, absent[, 2:1])] <- 0

mean_as_printed <- function(graph, U, alpha, warmup = 200L) {
  L <- diag(8)
  D <- diag(U) / alpha
  total <- 0 * U
  for (sweep in seq_len(warmup + sweeps)) {
    for (v in 1:7) {
      free <- which(graph[, v] == 1 & 1:8 > v)
      L[free, v] <- 0
      inverse <- forwardsolve(L, diag(8))
      precision <- crossprod(inverse / sqrt(D))[free, , drop = FALSE]
      weighted <- drop(inverse[v, ] %*% U)
      root <- chol(sum(weighted * inverse[v, ]) * precision[, free])
      # The correct mean uses all of `weighted`.
      pull <- precision %*% (weighted * (inverse[v, ] == 0))
      L[free, v] <- backsolve(root, forwardsolve(t(root), pull) + stats::rnorm(length(free)))
    }
    inverse <- forwardsolve(L, diag(8))
    D <- rowSums((inverse %*% U) * inverse) / 2 / stats::rgamma(8L, alpha / 2 - 1)
    if (sweep > warmup) total <- total + L %*% (D * t(L)) / sweeps
  }
  total[rownames(S), rownames(S)]
}

compare <- function(row, scale) {
  order <- if (endsWith(row, "reordered")) tables$yeast_second_order else rownames(S)
  graph <- adjacency[order, order]
  alpha <- if (startsWith(row, "first")) 5 + rowSums(graph * lower.tri(graph)) else rep(2, 8L)
  Sigma <- mean_as_printed(graph, diag(scale, 8L) + 134 * S[order, order], alpha + 133)
  free <- adjacency + diag(8) == 1 & lower.tri(S, diag = TRUE)
  gaps <- abs(Sigma[free] - tables$yeast_published[[row]]) / sqrt(tcrossprod(diag(Sigma)))[free]
  cat(sprintf("%-16s U = %.3f I: %.1f%%\n", row, scale, 100 * max(gaps)))
}

set.seed(1)
cat("The greatest distance from Table 2, as a share of the product of the standard deviations\n")
for (row in c("first", "first_reordered")) compare(row, mean(diag(S)))
for (row in c("first_reordered", "second", "second_reordered")) compare(row, 0)
