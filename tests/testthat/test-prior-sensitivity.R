test_that("each prior gives what a fit of its own does", {
  set.seed(1)
  data <- swiss[c(1:3, 6)]
  for (model in c("concentration", "covariance")) {
    for (method in c("enumerate", "mcmc")) {
      fit <- hushed(learn_plain(data, model, method, D = "variances"))
      found <- prior_sensitivity(fit)
      density <- (1 + sum(edge_probs(fit)) / 2) / 8
      grid <- expand.grid(odds = c(0.5, 2), scale = c(0.5, 2), delta = c(2, 9))
      refits <- Map(function(odds, scale, delta) {
        as.data.frame(hushed(learn_plain(
          data, model,
          delta = delta, D = scale * delta / 3 * diag(sapply(data, var)), iter = 1,
          edge_prior = plogis(qlogis(density) + log(odds))
        )))
      }, grid$odds, grid$scale, grid$delta)
      refits <- c(list(as.data.frame(fit)), refits)
      expected <- sapply(refits, `[[`, "probability")
      expect_equal(found[1:3], refits[[1]][c("from", "to", "probability")])
      expect_within(attr(found, "probabilities"), expected, 0.02)
      expect_within(found$lowest, apply(expected, 1, min), 4 * found$mcse + 0.003)
      expect_within(found$highest, apply(expected, 1, max), 4 * found$mcse + 0.003)
      expect_equal(attr(found, "priors")$scale[-1], grid$scale * grid$delta / 3)
      if (method == "mcmc") next
      factors <- sapply(refits, `[[`, "bayes_factor")
      expect_equal(found$evidence == "present", apply(factors > 3, 1, all))
      expect_equal(found$verdict == "in", apply(expected > 0.5, 1, all))
      expect_equal(found$verdict == "out", apply(expected < 0.5, 1, all))
    }
  }
})

test_that("on two variables the range has a closed form", {
  r <- 0.3
  n <- 40
  probability <- function(delta, scale, prior) {
    edge <- function(delta, D) {
      lgamma((delta + 1) / 2) - lgamma(delta / 2) - (delta + 1) / 2 * log(det(D)) +
        delta / 2 * sum(log(diag(D)))
    }
    D <- diag(scale, 2)
    plogis(qlogis(prior) + edge(delta + n - 1, D + (n - 1) * decaying(2, r)) - edge(delta, D))
  }
  fit <- learn_plain(cov_data(decaying(2, r), n), iter = 1)
  found <- prior_sensitivity(fit, delta = c(3, 20), scale = c(1, 5), edge_prior = c(0.2, 0.5))
  grid <- expand.grid(prior = c(0.2, 0.5), scale = c(1, 5), delta = c(3, 20))
  expected <- mapply(probability, grid$delta, grid$scale, grid$prior)
  expect_equal(attr(found, "probabilities")[1, -1], expected)
  expect_equal(as.character(found$verdict), "depends")
  found <- prior_sensitivity(fit, effect_size = 0.2)
  # The residual variance allows for what one useless predictor typically explains.
  residual <- (1 - r^2) / qbeta(0.5, (n - 2) / 2, 1 / 2)
  expect_equal(attr(found, "probabilities")[2], probability(24, 1 + 21 * residual, 0.5))
  fit <- learn_plain(cov_data(decaying(2, r), n), iter = 1, effect_size = 0.1)
  found <- prior_sensitivity(fit, effect_size = c(0.2, 0.5))
  expected <- c(probability(24, 1 + 21 * residual, 0.5), probability(3, 1, 0.5))
  expect_equal(attr(found, "probabilities")[-1], expected)
  expect_equal(attr(prior_sensitivity(fit, delta = 3), "priors")$effect_size, c(0.1, NA))
})

test_that("every kind of fit is taken, and a seed fixes the result on any number of threads", {
  set.seed(1)
  grouped <- run_kinds()[c("groups_edge_by_edge", "latent_groups")]
  fits <- c(varied_fits(), lapply(grouped, function(run) run()))
  for (fit in fits) {
    found <- with_seed(1, despite("accuracy", prior_sensitivity(fit)))
    expect_equal(found$probability, as.data.frame(fit)$probability)
    expect_true(all(found$lowest <= found$probability & found$probability <= found$highest))
    expect_gt(max(found$highest - found$lowest), 0.02)
    expect_output(print(found), "stay above 0.5")
    expect_equal(nrow(plotted(plot(found, n = 3))), 3)
  }
  expect_identical(with_seed(1, despite("accuracy", prior_sensitivity(fit, threads = 1))), found)
  expect_equal(found$group, as.data.frame(fit)$group)
  expect_equal(nrow(attr(found, "priors")), 5)
  expect_refused(prior_sensitivity(fit, scale = 2), "argument", "no use for `D`")
  expect_refused(prior_sensitivity(fit[[1]]), "argument", "all of them")
})

test_that("forced and forbidden edges stay so, and bad ranges are refused", {
  prior <- symmetric_matrix(numeric(3), all_pairs(3), c(0, 1, 0.3))
  fit <- learn_plain(trees, edge_prior = prior, iter = 1)
  found <- prior_sensitivity(fit)
  expect_equal(c(found$highest[1], found$lowest[2]), 0:1)
  expect_equal(as.character(found$evidence[1:2]), rep("fixed by the prior", 2))
  expect_gt(prior_sensitivity(fit, edge_prior = beta_bernoulli(1, 5))$highest[1], 0)
  sorted <- found
  sorted$probability <- rev(sorted$probability)
  expect_refused(plot(sorted), "argument", "unsorted")
  expect_s3_class(found[1:2, ], "data.frame", exact = TRUE)
  expect_refused(prior_sensitivity(fit, delta = c(3, -1)), "argument", "`delta`")
  expect_refused(prior_sensitivity(fit, scale = 0), "argument", "`scale`")
  expect_refused(prior_sensitivity(fit, edge_prior = 2), "argument", "`edge_prior`")
  expect_refused(prior_sensitivity(fit, delta = 3, effect_size = 0.2), "argument", "one of them")
  expect_refused(prior_sensitivity(fit, delta = 1:9, scale = 1:9), "limit", "81 priors")
})

test_that("`effect_size` is the prior standard deviation of an edge, and adds residual variances", {
  set.seed(2)
  data <- cars / rep(sapply(cars, sd), each = 50)
  for (model in c("concentration", "covariance")) {
    fit <- learn_plain(data, model, edge_prior = 1, prior_only = TRUE, effect_size = 0.2)
    expect_within(confint(fit)$sd, 0.2, 0.006)
    expect_within(diag(coef(fit, "covariance")), (1 + 21 * (1 - cor(cars)[2]^2)) / 22, 0.02)
  }
  expect_output(print(fit), "size 0.2, so delta = 24, D = sample variances, plus 21 residual")
  expect_equal(edge_probs(learn_plain(trees, effect_size = 0.5)), edge_probs(learn_plain(trees)))
  expect_refused(learn_plain(trees, effect_size = 0.7), "argument", "`effect_size`")
  expect_refused(learn_plain(trees, delta = 3, effect_size = 0.2), "argument", "one of them")
})

test_that("an effect size so small that the graphs fill up gets a warning", {
  set.seed(3)
  rows <- gaussian_rows(200, decaying(15, 0.4))
  found <- function(...) names(conditions_of(learn_plain(rows, iter = 500, ...)))
  expect_true("density" %in% found(effect_size = 0.05))
  expect_length(found(effect_size = 0.3), 0)
  expect_equal(found(effect_size = 0.05, edge_prior = 0.3), "effect_size")
})

test_that("a small effect size puts no false edge beside strong ones, or else warns", {
  set.seed(4)
  Sigma <- diag(10)
  Sigma[1:3, 1:3] <- decaying(3, 0.9)
  Sigma[4:10, 4:10] <- decaying(7, 0.25)
  data <- cov_data(Sigma, 250)
  expect_length(conditions_of(fit <- learn_plain(data, effect_size = 0.2, iter = 1000)), 0)
  expect_lt(edge_probs(fit)[1, 3], 0.3)
  found <- conditions_of(learn_plain(data, effect_size = 0.1, iter = 1000))
  expect_match(found[["effect_size"]], "as strong as V. ?-+ ?V. and V. ?-+ ?V.\\.")
})

test_that("an effect size leaves the variance of a mostly missing column alone", {
  set.seed(5)
  rows <- replace(gaussian_rows(400, diag(3)), 1:320, NA)
  fit <- brief_fit(rows, effect_size = 0.1, edge_prior = 0)
  expect_within(coef(fit, "covariance")[1, 1] / var(rows[, 1], na.rm = TRUE), 1, 0.1)
})
