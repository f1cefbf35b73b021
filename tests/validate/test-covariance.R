test_that("Gibbs means agree with plain importance sampling on a path", {
  set.seed(1)
  U <- 12 * decaying(4)
  graph <- as.matrix(path_graph(4)) == 1
  free <- (graph | diag(4)) & upper.tri(U, diag = TRUE)
  proposals <- replicate(5e4, {
    proposal <- plain_row_proposal(graph, U, rep(16, 4))
    c(exp(proposal$log_weight), proposal$Sigma[free])
  })
  weighted_means <- function(columns, weights = proposals[1, columns]) {
    values <- proposals[-1, columns]
    shares <- weights / sum(weights)
    estimate <- drop(values %*% shares)
    list(estimate = estimate, se = sqrt(drop((values - estimate)^2 %*% shares^2)))
  }
  reference <- weighted_means(1:4e4)
  p_values <- function(estimate, se) {
    2 * pnorm(-abs(estimate - reference$estimate) / sqrt(se^2 + reference$se^2))
  }
  sampled <- mean(cov_wishart(graph, U, 16, order = 1:4), nsim = 4e5)
  expect_p_values(
    "Covariance Wishart means on a path, against importance sampling",
    p_values(sampled[free], attr(sampled, "se")[free]),
    do.call(p_values, weighted_means(-(1:4e4), rep(1, 1e4))), "rows drawn without their weights"
  )
})

test_that("the Gibbs sampler reaches a closed-form mean, which Theorem 2 as printed misses", {
  set.seed(2)
  prior <- cov_wishart(complete_graph(3), 50 * (diag(0.4, 3) + 0.6), 50)
  last_variance <- function(as_printed) {
    L <- diag(3)
    D <- rep(1, 3)
    mean(replicate(60000, {
      for (v in 1:2) {
        free <- (v + 1):3
        L[free, v] <<- 0
        N <- solve(L)
        precision <- crossprod(N / sqrt(D))
        weighted <- drop(N[v, ] %*% prior$U)
        used <- if (as_printed) free else 1:3
        block <- sum(weighted * N[v, ]) * precision[free, free]
        centre <- solve(block, precision[free, used, drop = FALSE] %*% weighted[used])
        L[free, v] <<- centre + backsolve(chol(block), rnorm(length(free)))
      }
      D <<- diag(solve(L, t(solve(L, prior$U)))) / 2 / rgamma(3, 24)
      sum(L[3, ]^2 * D)
    }))
  }
  exact <- mean(prior)[3, 3]
  as_printed <- last_variance(TRUE)
  expect_within(last_variance(FALSE), exact, 0.005)
  expect_gaps(
    sprintf("Covariance Wishart, Gibbs: error in a mean of %.3f", exact),
    mean(prior, nsim = 60000, method = "gibbs")[3, 3] - exact, as_printed - exact,
    "Khare and Rajaratnam's theorem 2 as printed", 0.005
  )
})
