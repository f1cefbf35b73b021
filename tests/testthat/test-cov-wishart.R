tree <- ugraph(rbind(cbind(1:4, 5), cbind(1:2, 3)))
tree_prior <- cov_wishart(tree, 3 * decaying(5), c(14, 15, 18, 14, 22))

yeast_priors <- function(order = NULL) {
  earlier <- (cov_wishart(yeast_graph, order = order)$alpha - 5) / 2
  list(
    first = cov_wishart(yeast_graph, mean(diag(wishgraph::yeast)), 5 + earlier, order),
    second = cov_wishart(yeast_graph, 0, 2, order)
  )
}

test_that("a homogeneous graph has the reference constant and mean, in closed form", {
  # From data-raw/reference-cov-wishart.R.
  result <- log_constant(tree_prior)
  expect_equal(result[1:3], list(estimate = 23.86726656, se = 0, method = "closed form"))
  expect_equal(diag(mean(tree_prior)), c(0.3, 0.272727273, 0.303409091, 0.3, 0.320271916))
  sampled <- with_seed(1, log_constant(tree_prior, "importance", 0.003))
  expect_within(sampled$estimate, result$estimate, 4 * sampled$se)
})

test_that("the path and the yeast graph have the reference constants", {
  set.seed(1)
  expect_near <- function(prior, value, se) {
    result <- log_constant(prior, target_se = 0.003)
    expect_lte(result$se, 0.003)
    expect_within(result$estimate, value, 3.5 * sqrt(result$se^2 + se^2))
  }
  # From data-raw/reference-cov-wishart.R and reference-yeast.R. The shapes are those printed in
  # section 6.1 of Khare and Rajaratnam (2011).
  expect_near(cov_wishart(path_graph(4), decaying(4), 6), 7.826, 0.001)
  prior <- yeast_priors()$first
  expect_equal(unname(prior$alpha), c(5, 6, 6, 8, 7, 8, 9, 12))
  expect_near(prior, 15.034, 0.001)
  expect_near(update(prior, yeast_data()), -72.559, 0.001)
})

test_that("the yeast posterior means are reproduced, in both of the paper's orders", {
  set.seed(2)
  priors <- c(yeast_priors(), yeast_priors(yeast_second_order))
  names(priors)[3:4] <- c("first_reordered", "second_reordered")
  mean_under <- function(prior, nsim = 6e5) mean(update(prior, yeast_data()), nsim = nsim)
  means <- lapply(priors, mean_under)
  for (name in names(means)) {
    expect_within(yeast_entries(means[[name]]), yeast_estimates[[name]], 0.006)
  }
  # Table 2 rests on 1,000 draws by Theorem 2 as printed, whose bias here is up to about 3% of the
  # product of the two standard deviations (data-raw/yeast-table-2.R).
  expect_printed <- function(Sigma, name) {
    scale <- yeast_entries(sqrt(tcrossprod(diag(Sigma))))
    expect_within(yeast_entries(Sigma), yeast_published[[name]], 0.035 * scale)
  }
  for (name in c("first", "second", "second_reordered")) expect_printed(means[[name]], name)
  # The remaining row is not that of the stated prior, under which GAL11 has the mean variance
  # (U + 134 S) / 134 = 0.164 in either order. It has 0.152, as the same shapes give with U = 0.
  stated <- diag(means$first_reordered)
  expect_within(stated[[1]], yeast[1, 1] + mean(diag(yeast)) / 134, 5e-4)
  expect_within(stated / yeast_published$first_reordered[yeast_entries(diag(8)) == 1], 1, 0.11)
  without_scale <- cov_wishart(yeast_graph, 0, priors$first_reordered$alpha, yeast_second_order)
  expect_printed(mean_under(without_scale, 2e4), "first_reordered")
})

test_that("Gibbs, exact draws and the closed forms agree on random homogeneous graphs", {
  set.seed(3)
  for (i in 1:6) {
    graph <- random_homogeneous(sample(3:9, 1))
    prior <- cov_wishart(graph, random_covariance(graph$size), runif(graph$size, 22, 30))
    for (method in c("exact", "gibbs")) {
      draws <- rcovwishart(8000, prior, method = method, thin = 3)
      expect_equal(attr(draws, "method"), method)
      expect_true(all(matrix(draws, ncol = 8000)[!on_graph(graph), ] == 0))
      for (of in c("covariance", "precision")) {
        values <- if (of == "precision") apply(draws, 3, solve) else matrix(draws, ncol = 8000)
        error <- apply(values, 1, sd) / sqrt(8000)
        expect_within(rowMeans(values), c(mean(prior, of = of)), 5 * error + 1e-12)
      }
    }
  }
})

test_that("Gibbs means are derivatives of the sampled constant on other decomposable graphs", {
  # E[Sigma^-1] is -2 times the gradient of log z_G, here taken over a finite step along U.
  set.seed(4)
  for (graph in list(path_graph(5), chordal_cover(cycle_graph(6)))) {
    U <- random_covariance(graph$size, 20)
    step <- diag(0.15 * diag(U))
    at <- function(t) cov_wishart(graph, U + t * step, 12)
    ends <- lapply(c(0, 1), function(t) log_constant(at(t), target_se = 0.004))
    nodes <- 0.5 + c(-1, 0, 1) * sqrt(0.15)
    slopes <- vapply(nodes, function(t) sum(mean(at(t), of = "precision") * step), 0)
    expect_within(
      ends[[2]]$estimate - ends[[1]]$estimate, -sum(c(5, 8, 5) / 18 * slopes) / 2, 0.025
    )
  }
})

test_that("the constant stays right and honest where the graph suits the data badly", {
  # The G-inverse Wishart does not depend on the order, and one order of a star has a closed form.
  star <- ugraph(cbind(1:3, 4))
  U <- 300 * cor(virginica)
  shapes <- function(order) cov_wishart(star, delta = 300, order = order)$alpha
  exact <- log_constant(cov_wishart(star, U, shapes(1:4), 1:4))
  hard <- cov_wishart(star, U, shapes(c(1, 2, 4, 3)), c(1, 2, 4, 3))
  z <- vapply(1:30, function(seed) {
    result <- with_seed(seed, log_constant(hard, target_se = 0.03))
    (result$estimate - exact$estimate) / result$se
  }, 0)
  expect_equal(exact$method, "closed form")
  expect_within(c(mean(z), sd(z)), c(0, 1), c(0.6, 0.4))
})

test_that("on a complete graph the default prior is the inverse Wishart with delta = 3", {
  graph <- complete_graph(4)
  expect_equal(
    log_evidence(cov_wishart(graph), virginica)$estimate,
    log_evidence(hiw(graph), virginica)$estimate
  )
  expect_equal(dcovwishart(cov(virginica), graph, order = 4:1), dhiw(cov(virginica), graph))
  expect_equal(cov_wishart(graph, delta = 3)$alpha, cov_wishart(graph)$alpha)
})

test_that("the densities of Sigma and its factors differ by the Jacobian, and give the evidence", {
  Sigma <- mean(tree_prior)
  L <- t(chol(Sigma) / diag(chol(Sigma))) * on_graph(tree)
  D <- diag(chol(Sigma))^2
  expect_equal(
    dcovwishart(list(L = L, D = D), tree_prior) / dcovwishart(Sigma, tree_prior),
    prod(D^c(2, 2, 1, 1, 0))
  )
  x <- scale(swiss[1:3, 1:5])
  log_likelihood <- -log(det(2 * pi * Sigma)) - sum(solve(Sigma) * crossprod(x)) / 2
  expect_equal(
    dcovwishart(Sigma, tree_prior, log = TRUE) + log_likelihood -
      dcovwishart(Sigma, update(tree_prior, x), log = TRUE),
    log_evidence(tree_prior, x)$estimate
  )
  expect_equal(dcovwishart(decaying(5), tree_prior), 0)
})

test_that("results follow the user's order of variables", {
  order <- c(5, 2, 4, 1, 3)
  moved <- cov_wishart(
    as.matrix(tree)[order, order], tree_prior$U[order, order], tree_prior$alpha[order]
  )
  expect_equal(mean(moved), mean(tree_prior)[order, order])
  expect_equal(mean(marginal(tree_prior, c(3, 1, 2))), mean(tree_prior)[c(3, 1, 2), c(3, 1, 2)])
  expect_refused(marginal(tree_prior, c(1, 3)), "not_collapsible", "earlier neighbours 2")
  named <- cov_wishart(~ a * b, alpha = c(b = 9, a = 7))
  expect_equal(named$alpha, c(a = 7, b = 9))
})

test_that("an improper prior can be updated, and nothing else", {
  prior <- cov_wishart(path_graph(4), 0, 2)
  expect_output(print(prior), "Order: 1, 2, 3 then 4.*Improper")
  expect_refused(log_evidence(prior, virginica), "improper", "`alpha` must exceed")
  expect_refused(simulate(prior), "improper")
  expect_true(update(prior, virginica)$proper)
  expect_refused(
    mean(update(cov_wishart(path_graph(4), 0), virginica[1:3, ])), "improper", "singular"
  )
  expect_true(update(cov_wishart(path_graph(4), 1), virginica[1:3, ])$proper)
  expect_refused(mean(cov_wishart(~ a * b, alpha = 4.5)), "argument", "no mean.*for b")
})

test_that("bad graphs, orders and parameters are refused, with the vertices at fault", {
  expect_refused(cov_wishart(cycle_graph(5)), "not_decomposable", "chordal_cover.*fit_covariance")
  expect_refused(
    cov_wishart(~ a * b + b * c, order = c("b", "a", "c")), "order", "b comes.*a and c"
  )
  expect_refused(cov_wishart(~ a * b + b * c, order = c("a", "b")), "order", "lacks c")
  expect_refused(cov_wishart(~ a * b, matrix(c(1, 2, 2, 1), 2)), "not_positive_definite", "a and b")
  expect_refused(cov_wishart(~ a * b, alpha = 1:3), "names", "`alpha`")
  expect_refused(rcovwishart(1, path_graph(4), method = "exact"), "not_homogeneous")
  expect_refused(simulate(tree_prior, chanes = 2), "argument", "`chanes`")
})

test_that("chains are reproducible, diagnosed, and convert for the posterior package", {
  posterior <- update(yeast_priors()$first, yeast_data())
  run <- function(threads) simulate(posterior, 2000, seed = 1, threads = threads)
  draws <- run(2)
  expect_identical(run(1), draws)
  expect_lt(attr(draws, "diagnostics")[["rhat"]], 1.02)
  converted <- posterior::as_draws_array(draws)
  expect_equal(dim(converted), c(500, 4, 29))
  expect_equal(c(unclass(converted)[, , "covariance[GAL4,GAL3]"]), draws["GAL4", "GAL3", ])
  expect_equal(with_seed(1, posterior::as_draws_array(posterior, 2000)), converted)
  expect_equal(
    with_seed(1, summary(posterior, nsim = 2000))$mean, unname(apply(converted, 3, mean))
  )
  sticky <- cov_wishart(path_graph(4), 2000 * (diag(0.001, 4) + 1), 2000)
  expect_warning(
    simulate(sticky, 400, seed = 1, warmup = 0), class = "wishgraph_warning_convergence"
  )
})

test_that("draws overflow as often as the inverse gamma says, and a warning names the cause", {
  set.seed(1)
  expect_warning(
    draws <- rcovwishart(4000, ~ a + b, 1e10, c(2.01, 9)), "`alpha` is barely.* for a\\.",
    class = "wishgraph_warning_overflow"
  )
  expected <- pgamma(5e9 / .Machine$double.xmax, 0.005)
  expect_within(mean(is.infinite(draws["a", "a", ])), expected, 4 * sqrt(expected / 4000))
  expect_no_warning(rcovwishart(4000, ~ a * b, alpha = c(3, 4)))
})

test_that("a draw too extreme to invert blames the shapes, and a negative `U` its sign", {
  set.seed(1)
  heavy <- cov_wishart(~ a * b + b * c + c * d, alpha = c(2.01, 3.01, 3.01, 3.01))
  expect_refused(
    suppressWarnings(mean(heavy, "precision", nsim = 200), classes = "wishgraph_warning"),
    "not_positive_definite", "cannot be inverted.*Raise `alpha`"
  )
  expect_refused(cov_wishart(~ a * b, U = -1), "argument", "non-negative number.*not -1")
})

test_that("the evidence of few rows far off the scale of `U` suggests a scaling, which works", {
  set.seed(1)
  x <- matrix(rnorm(12), 3)
  expect_warning(
    log_evidence(cov_wishart(path_graph(4), 1), 1e4 * x, max_draws = 1000), "`U` on the scale",
    class = "wishgraph_warning_accuracy"
  )
  scaled <- expect_no_warning(log_evidence(cov_wishart(path_graph(4), U = 1e8), 1e4 * x))
  plain <- log_evidence(cov_wishart(path_graph(4), U = 1), x)
  expect_within(scaled$estimate + 2 * 4 * log(1e4), plain$estimate, 0.06)
})

test_that("means and draws refuse parameters that the distribution already has", {
  prior <- cov_wishart(~ a * b)
  expect_refused(mean(prior, alpha = 30), "argument", "`alpha`")
  expect_refused(simulate(prior, graph = ~ a + b), "argument", "Unknown.*`graph`")
})

test_that("the density on Q_G is Wishart on a complete graph, and has its Jacobian on others", {
  set.seed(1)
  U <- random_covariance(4)
  K <- random_covariance(4)
  expect_equal(
    dcovwishart(K, complete_graph(4), U, log = TRUE, of = "precision"),
    dgwishart(K, complete_graph(4), 3, U, log = TRUE)
  )
  for (graph in list(path_graph(4), ugraph(cbind(c(1, 1, 2, 2), c(2, 3, 3, 4))))) {
    prior <- cov_wishart(graph, U, 9:12)
    Sigma <- random_sparse_matrix(graph)
    entries <- free_entries(graph)
    inverse <- function(values) solve(matrix_of_entries(values, graph))[entries]
    jacobian <- det(central_differences(inverse, Sigma[entries], 1e-5))
    x <- replace(solve(Sigma), !on_graph(graph), NA)
    log_density <- function(...) with_seed(1, dcovwishart(..., prior, log = TRUE, target_se = 0.1))
    expect_equal(
      log_density(x, of = "precision") + log(abs(jacobian)), log_density(Sigma),
      tolerance = 1e-6
    )
  }
  expect_equal(dcovwishart(2 - diag(2), ~ a * b, of = "precision"), 0)
  expect_refused(dcovwishart(list(L = 1, D = 1), ~a, of = "precision"), "argument", "a matrix")
})

test_that("in a Hasse order the regressions on the parents are independent, as in theorem 3", {
  set.seed(2)
  U <- random_covariance(3)
  draws <- rcovwishart(1500, cbind(1:2, 3), U, c(6, 7, 9))
  slopes <- draws[1:2, 3, ] / rbind(draws[1, 1, ], draws[2, 2, ])
  D <- draws[3, 3, ] - colSums(slopes * draws[1:2, 3, ])
  centre <- solve(U[1:2, 1:2], U[1:2, 3])
  scores <- t(chol(U[1:2, 1:2]) %*% (slopes - centre)) / sqrt(D)
  uniforms <- cbind(
    pchisq(U[1, 1] / draws[1, 1, ], 4), pchisq(U[2, 2] / draws[2, 2, ], 5),
    pchisq((U[3, 3] - sum(centre * U[1:2, 3])) / D, 5), pnorm(scores)
  )
  expect_gt(min(apply(uniforms, 2, function(u) ks.test(u, "punif")$p.value)), 0.001)
  expect_within(cor(uniforms), diag(5), 4 / sqrt(1500))
})
