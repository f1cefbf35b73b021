test_that("chains over covariance graphs match enumeration within 0.01", {
  for (name in names(real_data_sets)) {
    gaps <- unlist(lapply(list(beta_bernoulli(1, 1), 0.5), function(prior) {
      run <- function(method, seed) {
        edge_probs(
          with_seed(
            seed, learn_graph(real_data_sets[[name]], "covariance", method, edge_prior = prior)
          )
        )
      }
      exact <- run("enumerate", 1)
      vapply(1:3, function(seed) max(abs(run("mcmc", seed) - exact)), 0)
    }))
    report("%s: largest gap %.4f", name, max(gaps))
    expect_lt(max(gaps), 0.01)
  }
})

test_that("sampled constants cover the closed form, however badly the graph suits the data", {
  # The G-inverse Wishart does not depend on the order, and one order of a star has a closed form.
  star <- ugraph(cbind(1:3, 4))
  for (data in list(virginica, mtcars[c(1, 3, 4, 6)], longley[1:4])) {
    in_order <- function(order) {
      cov_wishart(star, 100 * unname(cor(data)), order = order, delta = 100)
    }
    exact <- log_constant(in_order(1:4))$estimate
    covered <- vapply(1:200, function(seed) {
      result <- with_seed(seed, log_constant(in_order(c(1, 2, 4, 3)), target_se = 0.03))
      abs(result$estimate - exact) < qnorm(0.975) * result$se
    }, NA)
    report("%s: coverage %.3f", names(data)[1], mean(covered))
    expect_within(mean(covered), 0.945, 0.045)
  }
})

test_that("Gibbs means agree with plain importance sampling on a path", {
  set.seed(1)
  U <- 12 * decaying(4)
  weighted <- replicate(1e5, {
    N <- L <- diag(4)
    D <- c(U[1, 1] / 2 / rgamma(1, 7), 0, 0, 0)
    log_weight <- 0
    for (i in 2:4) {
      B <- drop(N[i - 1, ] %*% U %*% N[i - 1, ])
      b <- sum(N[i - 1, ] * U[, i])
      residual <- U[i, i] - b^2 / B
      D[i] <- residual / 2 / rgamma(1, 6.5)
      L[i, i - 1] <- rnorm(1, b / B, sqrt(D[i] / B))
      N[i, ] <- N[i, ] - L[i, i - 1] * N[i - 1, ]
      log_weight <- log_weight - 6.5 * log(residual) - log(B) / 2
    }
    exp(log_weight) * c(1, L %*% (D * t(L)))
  })
  sampled <- mean(cov_wishart(path_graph(4), U, 16), nsim = 4e5)
  gap <- max(abs(c(sampled) - rowSums(weighted)[-1] / sum(weighted[1, ])))
  report("largest gap %.4f", gap)
  expect_lt(gap, 0.008)
})

test_that("Theorem 2 as printed misses the closed-form mean, and the corrected step does not", {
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
  means <- c(last_variance(TRUE), last_variance(FALSE), mean(prior)[3, 3])
  report("as printed %.3f, corrected %.3f, closed form %.3f", means[1], means[2], means[3])
  expect_gt(means[1] - means[3], 0.01)
  expect_within(means[2], means[3], 0.005)
})
