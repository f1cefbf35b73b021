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

# Their Figure 4 is replaced by a tree of the same size: two twins at the root, and three branches
# of four twins, each with three leaves of four twins.
test_that("every run of Khare and Rajaratnam's Table 3 has about its published error, or less", {
  set.seed(1)
  table <- data.frame(
    burn_in = 1000 * c(1:4, 4, 4, 4), draws = 1000 * c(1, 1, 1, 1, 3, 5, 7),
    published = c(0.01748, 0.01241, 0.01301, 0.01143, 0.01246, 0.01081, 0.00924)
  )
  related <- function(x) outer(x, x, function(a, b) a == b | a == 0 | b == 0)
  branch <- c(rep(1:3, each = 16), 0, 0)
  graph <- ugraph(related(branch) & related(c(rep(rep(c(1:3, 0), each = 4), 3), 0, 0)))
  x <- gaussian_rows(100, as.matrix(graph) + diag(50, 50))
  data <- cov_data(crossprod(x) / 100, 100, divisor = 100, df = 100)
  posterior <- update(cov_wishart(graph, U = 0), data)
  exact <- mean(posterior)
  errors <- function(distribution) {
    mapply(table$burn_in, table$draws, FUN = function(burn_in, draws) {
      sampled <- mean(distribution, nsim = draws, method = "gibbs", chains = 1, warmup = burn_in)
      norm(sampled - exact, "2") / norm(exact, "2")
    })
  }
  table$ours <- rowMeans(replicate(10, errors(posterior)))
  print(table, digits = 3)
  expect_lt(max(table$ours / table$published), 1.3)
  # Once the burn-in is long enough, the error depends on the draws alone, as one over their root.
  per_thousand <- sqrt(table$draws / 1000)
  expect_gaps(
    "Table 3 of Khare and Rajaratnam: relative error, scaled to 1,000 draws",
    table$ours * per_thousand,
    errors(cov_wishart(graph, posterior$U, posterior$alpha + 1)) * per_thousand, "`alpha` + 1", 0.02
  )
})
