factors_of <- function(fit) as.data.frame(fit)$bayes_factor

# E[present / q] / E[absent / (1 - q)] over the listed graphs, in the order of as.data.frame().
by_formula <- function(fit, a, b) {
  graphs <- top_graphs(fit, Inf)
  present <- sapply(graphs$graph, function(graph) as.matrix(graph)[lower.tri(diag(graph$size))])
  q <- (a + t(colSums(present) - t(present))) / (a + b + nrow(present) - 1)
  drop((present / q) %*% graphs$probability / ((1 - present) / (1 - q)) %*% graphs$probability)
}

test_that("enumerated Bayes factors follow the formula", {
  for (shapes in list(c(1, 1), c(0.5, 8), c(6, 2))) {
    run <- function(...) {
      learn_plain(swiss[1:4], edge_prior = beta_bernoulli(shapes[1], shapes[2]), iter = 1, ...)
    }
    expect_equal(factors_of(run()), by_formula(run(), shapes[1], shapes[2]))
    # Among homogeneous graphs, the formula is not 1 without data.
    expect_equal(
      factors_of(run("covariance")),
      by_formula(run("covariance"), shapes[1], shapes[2]) /
        by_formula(run("covariance", prior_only = TRUE), shapes[1], shapes[2])
    )
  }
})

test_that("one edge has its ratio of evidences as its Bayes factor, under any edge prior", {
  data <- swiss[c(1, 6)]
  evidence <- function(graph) log_evidence(hiw(graph, D = "variances"), data)$estimate
  ratio <- exp(evidence(~ Fertility * Infant.Mortality) - evidence(~ Fertility + Infant.Mortality))
  for (prior in list(0.2, beta_bernoulli(1, 9))) {
    expect_equal(factors_of(learn_plain(data, edge_prior = prior)), ratio)
    expect_equal(factors_of(quick_chain(data, edge_prior = prior)), ratio, tolerance = 0.02)
  }
})

test_that("a chain's Bayes factors are those of enumeration", {
  set.seed(1)
  for (model in gaussian_models) {
    for (prior in list(beta_bernoulli(), beta_bernoulli(0.5, 8))) {
      exact <- factors_of(learn_plain(attitude[1:5], model, edge_prior = prior, iter = 1))
      sampled <- factors_of(quick_chain(attitude[1:5], model, edge_prior = prior))
      expect_within(log(sampled / exact)[exact < 20], 0, 0.12)
    }
  }
})

test_that("the allowance for homogeneous graphs is that of a sum over them all", {
  fit <- learn_plain(swiss[1:5], "covariance", edge_prior = beta_bernoulli(2, 3), prior_only = TRUE)
  expect_within(homogeneous_log_factor(fit$spec), log(by_formula(fit, 2, 3)), 1e-3)
})

test_that("the density of a graph is no evidence on its edges", {
  set.seed(2)
  data <- simulate_data(igraph::sample_gnm(25, 25), 100)
  learned <- as.data.frame(quick_chain(data, iter = 1000))
  fixed <- factors_of(quick_chain(data, edge_prior = mean(learned$probability), iter = 1000))
  expect_within((learned$bayes_factor / fixed)[fixed < 100], 1, 0.2)
})

test_that("the fits of release 0.1.0 get the corrected Bayes factors", {
  saved <- readRDS(test_path("releases", "0.1.0", "objects.rds"))
  expected <- by_formula(saved$enumerated, 1, 1)
  expect_equal(factors_of(saved$enumerated), expected)
  expect_within(log(factors_of(saved$chain) / expected)[expected < 20], 0, 0.2)
})
