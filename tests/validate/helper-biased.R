# Samplers and shortcuts that are known to be wrong, to show that the checks can fail.

# Lenkoski (2013): the inverse of a Wishart draw is kept on the graph, and completed.
completed_wishart <- function(n, graph, delta, D) {
  size <- nrow(graph)
  draws <- apply(stats::rWishart(n, delta + size - 1, solve(D)), 3, function(K) {
    completed <- Sigma <- solve(K)
    repeat {
      before <- completed
      for (j in seq_len(size)) {
        near <- graph[j, ]
        column <- completed[-j, near, drop = FALSE] %*% solve(completed[near, near], Sigma[near, j])
        completed[j, -j] <- completed[-j, j] <- column
      }
      if (max(abs(completed - before) / sqrt(tcrossprod(diag(Sigma)))) < 1e-5) break
    }
    solve(completed) * (graph | diag(size))
  })
  array(draws, c(size, size, n))
}

with_mean_imputation <- function(data) {
  data.frame(lapply(data, function(x) replace(x, is.na(x), mean(x, na.rm = TRUE))))
}

# Regression on the complete columns plus noise, as if the estimates were the true parameters.
plug_in_imputations <- function(data, m) {
  has_gaps <- vapply(data, anyNA, NA)
  design <- cbind(1, as.matrix(data[!has_gaps]))
  samplers <- lapply(data[has_gaps], function(x) {
    gaps <- is.na(x)
    fit <- stats::lm.fit(design[!gaps, ], x[!gaps])
    spread <- sqrt(sum(fit$residuals^2) / fit$df.residual)
    function() replace(x, gaps, stats::rnorm(sum(gaps), design[gaps, ] %*% fit$coef, spread))
  })
  replicate(m, simplify = FALSE, {
    replace(data, has_gaps, lapply(samplers, function(draw) draw()))
  })
}

with_codes_as_numbers <- function(data) {
  data.frame(lapply(data, function(x) if (is.ordered(x)) c(scale(as.integer(x))) else x))
}
