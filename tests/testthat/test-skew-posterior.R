skew_posterior <- function(data, ...) despite("outliers", learn_graph(data, "skew_normal", ...))

# Rows with location 0, whose Omega has the inverse `precision`.
selected_rows <- function(n, precision, slopes) {
  x <- gaussian_rows(n, solve(precision))
  as.data.frame(x * ifelse(drop(x %*% slopes) > rnorm(n), 1, -1))
}

path_precision <- function(size) toeplitz(c(1, -0.3, numeric(size - 2)))

test_that("edges and skewed variables have their reference probabilities, whatever the moves", {
  # From two long chains of a separate program; good to 0.005.
  cases <- list(
    list(trees, c(0.592, 1, 0.9457, 0.535, 0.5008, 0.6509)),
    list(attitude[c(3, 6, 7)], c(0.3786, 0.6355, 0.5178, 0.47, 0.4771, 0.5328))
  )
  set.seed(1)
  for (powers in list(NULL, c(1, 0.4, 0.1))) {
    local_binding("replica_powers", function(spec) powers)
    local_binding("least_pair_gain", if (is.null(powers)) least_pair_gain else -Inf)
    for (case in cases) {
      fit <- skew_posterior(case[[1]], D = "variances", edge_prior = 0.5, iter = 5000, thin = 6)
      expect_within(c(edge_probs(fit)[upper.tri(diag(3))], fit$skewed), case[[2]], 0.01)
      expect_named(fit$skewed, names(case[[1]]))
    }
  }
})

test_that("two variables with a forbidden edge and gaps have the posterior that quadrature gives", {
  # Each variable is then on its own. Under the prior, with the hidden variable joined to it, K is
  # Wishart on 4 degrees of freedom; without, its precision is chi-squared on 3.
  log_factor <- function(y) {
    y <- y[!is.na(y)]
    K <- rWishart(2e5, 4, diag(2))
    precision <- K[1, 1, ] - K[1, 2, ]^2 / K[2, 2, ]
    xi <- mean(y) + rt(2e5, 4)
    log_weights <- -dt(xi - mean(y), 4, log = TRUE)
    for (value in y) {
      log_weights <- log_weights + dnorm(value, xi, precision^-0.5, log = TRUE) + log(2) +
        pnorm(-K[1, 2, ] / sqrt(K[2, 2, ]) * (value - xi), log.p = TRUE)
    }
    normal <- integrate(function(k) {
      dchisq(k, 3) * (k / 2 / pi)^((length(y) - 1) / 2) * exp(-k * sum((y - mean(y))^2) / 2)
    }, 0, Inf, abs.tol = 0)$value / sqrt(length(y))
    log(mean(exp(log_weights)) / normal)
  }
  data <- data.frame(
    a = c(qexp(ppoints(16)), NA, NA), b = c(NA, -qchisq(ppoints(17), 4)[c(9:17, 8:1)] / 2)
  )
  set.seed(1)
  # Beta-Bernoulli weights: 1/3 for neither, and 1/6 for each alone.
  weights <- exp(vapply(data, log_factor, 0)) / 6
  fit <- hushed(skew_posterior(data, D = diag(2), edge_prior = 0, iter = 2e4))
  expect_within(fit$skewed, weights / (1 / 3 + sum(weights)), 0.015)
  expect_identical(edge_probs(fit)[1, 2], 0)
})

test_that("without data, variables are skewed and share edges as the prior says", {
  set.seed(1)
  for (data in list(swiss, wide_rows)) {
    fit <- skew_posterior(data, edge_prior = 0.25, prior_only = TRUE, iter = 5000)
    edges <- as.data.frame(fit)
    expect_within(mean(fit$skewed), 1 / 2, 0.03)
    expect_within(mean(edges$probability), 0.25 + 0.75 / 3, 0.025)
    expect_within(log(edges$bayes_factor), 0, 0.15)
    simulated <- do.call(rbind, simulate(fit, nsim = 500, n = 20))
    expect_within((colMeans(simulated) - colMeans(data)) / apply(data, 2, sd), 0, 0.1)
  }
})

test_that("a skewed pair is found, with intervals like those of maximum likelihood", {
  set.seed(1)
  data <- selected_rows(1000, path_precision(10), c(2, 2, numeric(8))) * 3 + 7
  expect_identical(unname(which(hushed(skew_posterior(data, iter = 300))$skewed > 0.5)), 1:2)
  fit <- skew_posterior(data, delta = 3)
  expect_identical(unname(which(fit$skewed > 0.5)), 1:2)
  expect_identical(unname(edge_probs(fit) > 0.5), path_precision(10) < 0)
  expect_output(print(fit), "skew-normal graphs.*skewed with probability above 0.5: 2 of 10")
  expect_identical(summary(fit)$skewed$variable[1:2], c("V1", "V2"))

  best <- quiet_skew_fit(data, path_graph(10), clique = 1:2, tau = 0)$distribution
  for (type in c("xi", "alpha")) {
    found <- confint(fit, type = type)
    expect_identical(found$variable, names(data))
    expect_within((found$estimate - best[[type]])[1:2] / found$sd[1:2], 0, 1)
    expect_equal(c(coef(fit, type)), setNames(found$estimate, names(data)))
    draws <- posterior::as_draws_matrix(fit, type, vars = "V2")
    expect_equal(mean(draws[, paste0(type, "[V2]")]), found$estimate[2])
    expect_equal(mean(posterior::as_draws_rvars(fit, type)[[type]]), c(coef(fit, type)))
  }
  expect_equal(coef(fit, "Omega")[, ], best$Omega, tolerance = 0.05)
  expect_equal(coef(fit, "covariance")[, ], vcov(best), tolerance = 0.05)
  expect_within(coef(fit, "correlation"), cov2cor(vcov(best)), 0.03)
  expect_within(coef(fit)[1, 2], -cov2cor(solve(best$Omega))[1, 2], 0.03)

  skewness <- function(x) mean(scale(x)^3)
  simulated <- do.call(rbind, simulate(fit, nsim = 50, seed = 1))
  expected <- skewness(rowSums(resn(1e5, best)[, 1:2]))
  expect_within(skewness(simulated$V1 + simulated$V2), expected, 0.1)
  expect_within(colMeans(simulated), colMeans(data), 0.1)
  for (type in c("network", "graphs", "evidence", "heatmap", "intervals", "strength", "trace")) {
    expect_length(dim(plotted(plot(fit, type))), 2)
  }
})

test_that("a prediction is the mixture of the draws' conditional skew-normal distributions", {
  set.seed(1)
  data <- selected_rows(60, path_precision(3), c(3, 1, 0))
  fit <- hushed(skew_posterior(data, iter = 100))
  draws <- lapply(c(xi = "xi", Omega = "Omega", alpha = "alpha"), function(type) {
    posterior::draws_of(posterior::as_draws_rvars(fit, type)[[type]])
  })
  # The third variable is not given, so it is integrated out.
  for (given in c(-2, 1.5)) {
    parts <- lapply(seq_len(400), function(d) {
      whole <- esn(draws$xi[d, ], draws$Omega[d, , ], draws$alpha[d, ])
      marginal(conditional(whole, c(V2 = given)), "V1")
    })
    found <- predict(fit, data.frame(V2 = given), vars = "V1", level = 0.9)
    means <- vapply(parts, mean, 0)
    expect_equal(c(found$estimate), mean(means))
    variance <- mean(vapply(parts, vcov, 0) + (means - mean(means))^2)
    expect_equal(c(found$sd), sqrt(variance), tolerance = 0.03)
    below <- function(x) mean(vapply(parts, function(d) c(pesn(c(x), d)), 0))
    expect_within(c(below(found$lower), below(found$upper)), c(0.05, 0.95), 0.01)
  }
})

test_that("a forbidden edge stays out although both its ends are skewed", {
  set.seed(2)
  data <- selected_rows(300, path_precision(4), c(3, 3, 0, 0))
  prior <- replace(matrix(0.5, 4, 4), cbind(1:2, 2:1), 0)
  fit <- hushed(skew_posterior(data, edge_prior = prior, iter = 300))
  expect_identical(edge_probs(fit)[1, 2], 0)
  expect_lte(sum(fit$skewed[1:2]), 1 + 1e-9)
  expect_identical(coef(fit, "precision")[1, 2], 0)
  expect_identical(as.data.frame(fit)$bayes_factor[1], NA_real_)
})

test_that("an edge that only the skewness shows is found", {
  # These slopes make the two variables uncorrelated.
  Omega <- diag(3) + 0.4 * (outer(1:3, 1:3, `+`) == 3)
  set.seed(3)
  data <- selected_rows(1000, solve(Omega), c(2, 2, 0))
  expect_gt(edge_probs(skew_posterior(data, iter = 500))[1, 2], 0.99)
  expect_lt(edge_probs(learn_graph(data))[1, 2], 0.5)
})

test_that("chains agree on a pair of which only a combination is plainly skewed", {
  cases <- list(list(solve(path_precision(10)), c(1.4, 1.4)), list(decaying(10), c(2, -2)))
  for (case in cases) {
    set.seed(6)
    data <- resn(1000, 0, case[[1]], c(case[[2]], numeric(8)))
    fits <- replicate(2, skew_posterior(data), simplify = FALSE)
    expect_identical(unname(which(fits[[1]]$skewed > 0.5)), 1:2)
    expect_within(fits[[1]]$skewed, fits[[2]]$skewed, 0.05)
    expect_within(edge_probs(fits[[1]]), edge_probs(fits[[2]]), 0.05)
  }
})

test_that("jumps of a pair leave the posterior of strongly skewed, correlated data as it is", {
  body <- athletes()[c("BMI", "SSF", "Bfat", "LBM")]
  local_binding("replica_powers", function(spec) 1)
  run <- function() with_seed(1, hushed(skew_posterior(body, iter = 5000, thin = 2)))
  with_jumps <- run()
  expect_gt(nrow(core_model(with_jumps$spec)$skewed_pairs), 0)
  local_binding("least_pair_gain", Inf)
  without <- run()
  errors <- sqrt(with_jumps$edges$mcse^2 + without$edges$mcse^2)
  expect_within(pair_probabilities(with_jumps), pair_probabilities(without), 4 * errors + 1e-4)
})

test_that("units, origins, signs and order do not matter", {
  set.seed(4)
  data <- selected_rows(80, path_precision(4), c(3, 0, 0, 0))
  factors <- c(-1e4, 1, 1e-3, 5)
  fit <- skew_posterior(data, iter = 4000)
  other <- skew_posterior(as.data.frame(t(t(data) * factors + 100))[4:1], iter = 4000)
  expect_within(other$skewed[4:1], fit$skewed, 0.04)
  expect_within(edge_probs(other)[4:1, 4:1], edge_probs(fit), 0.04)
  expect_within(coef(other, "alpha")[4:1] * sign(factors), coef(fit, "alpha"), 0.1)
  expect_within((coef(other, "xi")[4:1] - 100) / factors, coef(fit, "xi"), 0.03)
})

test_that("the chains find the stronger of two ways of being skewed, and cross between equals", {
  set.seed(5)
  half_normal <- function(n, noise) sample(qnorm(0.5 + ppoints(n) / 2) + noise * rnorm(n))
  unequal <- data.frame(a = half_normal(2000, 0.25), b = half_normal(2000, 0.1), c = rnorm(2000))
  fit <- skew_posterior(unequal, iter = 300)
  expect_gt(coef(fit, "alpha")[["b"]], 3)
  # By symmetry, two columns with the same values are as likely to be the skewed one.
  values <- half_normal(200, 0.1)
  fit <- skew_posterior(data.frame(a = values, b = sample(values)), edge_prior = 0, iter = 3000)
  expect_within(fit$skewed, 0.5, 0.03)
})

test_that("what the model cannot take is refused, with the cause", {
  expect_refused(skew_posterior(gappy_swiss), "data", "Catholic.*Ranks say nothing of skewness")
  expect_refused(skew_posterior(trees, margins = "rank"), "data", "ranked")
  expect_refused(skew_posterior(cov_data(cov(trees), 31)), "data", "needs the rows")
  expect_refused(skew_posterior(trees, method = "enumerate"), "argument", "skew_normal")
  expect_refused(skew_posterior(trees, D = cov(trees)), "argument", "diagonal")
  expect_refused(skew_posterior(matrix(rnorm(603), 3)), "limit", "200")
  expect_refused(coef(learn_graph(trees), "alpha"), "argument", "type")
})

test_that("a checkpoint knows its rows, and not only their scatter", {
  path <- withr::local_tempfile()
  run <- function(data) hushed(skew_posterior(data, iter = 10, checkpoint = path))
  run(trees)
  expect_refused(run(-trees), "checkpoint", "data")
})
