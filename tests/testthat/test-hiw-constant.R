test_that("Roverato's Tables 2 and 3 are reproduced", {
  # Roverato (2002), Scandinavian Journal of Statistics 29, 391-411: the values for D = I.
  deltas <- c(3, 5, 10, 20, 40, 60)
  tables <- list(
    list(
      graph = cycle_graph(8), sampled = c(-18.444, -29.530, -69.513, -177.10, -447.68, -760.11),
      laplace = c(-13.476, -27.448, -68.653, -176.70, -447.49, -759.98)
    ),
    list(
      graph = wheel_graph(), sampled = c(-16.360, -23.887, -49.783, -118.00, -288.12, -483.99),
      laplace = c(-11.179, -21.559, -48.784, -117.53, -287.89, -483.84)
    )
  )
  last_digit <- rep(c(0.001, 0.01), each = 3)
  set.seed(1)
  for (table in tables) {
    row <- function(method) {
      vapply(deltas, function(delta) {
        log_constant(hiw(table$graph, delta), method, 0.0003, type = "roverato")$estimate
      }, 0)
    }
    # The paper's Monte Carlo error is up to 0.005, and it cuts some values short without rounding.
    expect_within(row("auto"), table$sampled, 0.005 + last_digit / 2)
    expect_within(row("laplace"), table$laplace, last_digit)
  }
})

test_that("the reference constants are met under any vertex order", {
  set.seed(2)
  for (row in seq_len(nrow(reference_constants))) {
    target <- if (row <= 9) 0.001 else 0.01
    for (shuffle in list(identity, sample, sample)) {
      result <- log_constant(reference_prior(row, shuffle), target_se = target)
      expect_lte(result$se, target)
      error <- sqrt(result$se^2 + reference_constants$se[row]^2)
      expect_within(result$estimate, reference_constants$value[row], 4 * error)
    }
  }
})

test_that("quadrature gives the four-cycle to rounding error", {
  # From data-raw/reference-four-cycle.R.
  results <- lapply(1:3, function(row) log_constant(reference_prior(row)))
  expect_within(vapply(results, `[[`, 0, "estimate"), c(9.2610508, 12.5005997, -167.7452826), 1e-7)
  expect_equal(results[[1]][c("se", "method")], list(se = 0, method = "quadrature"))
  # With D = I, the integrand over the chord is (1 + t^2)^-((delta + 3) / 2): a beta integral.
  for (delta in c(0.3, 3, 250)) {
    cover <- log_constant(hiw(chordal_cover(cycle_graph(4)), delta))$estimate
    expected <- cover + lbeta(0.5, (delta + 2) / 2) - log(2 * pi)
    expect_equal(log_constant(hiw(cycle_graph(4), delta))$estimate, expected, tolerance = 1e-12)
  }
})

test_that("quadrature and the sampler agree wherever one chord is missing", {
  set.seed(3)
  two_hubs <- ugraph(as.matrix(expand.grid(1:2, 3:7)))
  for (graph in list(cycle_graph(4), wheel_graph(), two_hubs)) {
    for (delta in c(0.8, 3.5, 40)) {
      prior <- hiw(graph, delta, random_covariance(graph$size))
      exact <- log_constant(prior)
      sampled <- log_constant(prior, "importance", target_se = 0.002)
      expect_equal(c(exact$method, sampled$method), c("quadrature", "Monte Carlo"))
      expect_within(sampled$estimate, exact$estimate, 4 * sampled$se)
    }
  }
})

test_that("a complete graph has the Wishart constant", {
  D <- decaying(3) * 2
  nu <- 4.5 + 2
  expected <- 1.5 * log(pi) + sum(lgamma((nu - 0:2) / 2)) - nu / 2 * log(det(D / 2))
  result <- log_constant(hiw(complete_graph(3), 4.5, D))
  expect_equal(result[1:3], list(estimate = expected, se = 0, method = "closed form"))
})

test_that("h_G depends on D, unless the graph is decomposable", {
  D <- diag(4) + 0.69 * as.matrix(cycle_graph(4))
  D[1, 4] <- D[4, 1] <- -0.69
  log_h <- function(...) log_constant(hiw(...), type = "roverato")$estimate
  set.seed(4)
  sampled <- log_constant(hiw(cycle_graph(4), D = D), "importance", 0.001, type = "roverato")
  expect_within(log_h(cycle_graph(4), D = D), sampled$estimate, 4 * sampled$se)
  # From data-raw/reference-four-cycle.R.
  expect_within(log_h(cycle_graph(4)), -9.261, 5e-4)
  expect_within(log_h(cycle_graph(4), D = D), -9.38427, 1e-5)
  graph <- chordal_cover(random_graph(8, 0.3))
  expect_equal(log_h(graph, 5, random_covariance(8)), log_h(graph, 5))
})

test_that("rescaling the variables changes the constant by their degrees", {
  set.seed(5)
  graph <- random_graph(9, 0.4)
  D <- random_covariance(9)
  units <- 10^runif(9, -8, 8)
  constant <- function(D) with_seed(1, log_constant(hiw(graph, 4, D)))$estimate
  shift <- -sum((4 + rowSums(as.matrix(graph))) * log(units))
  expect_equal(constant(D * tcrossprod(units)), constant(D) + shift)
})

test_that("constants add over components, and so do the errors of those that are shared", {
  chain <- do.call(rbind, lapply(0:9, function(k) cycle_graph(8)$edges + 7 * k))
  set.seed(6)
  result <- log_constant(hiw(chain))
  vertex <- log_constant(hiw(~a))$estimate
  expect_lte(result$se, 0.01)
  # The constant of the 8-cycle is that in reference_constants.
  expect_within(result$estimate, 10 * 18.4426 - 9 * vertex, 4 * result$se)
})

test_that("the evidence of one variable is a Student density", {
  x <- c(1.2, 4.1)
  scale <- sqrt(2 / 5)
  expected <- dt(diff(x) / sqrt(2) / scale, 5, log = TRUE) - log(scale)
  expect_equal(log_evidence(hiw(~a, 5, 2), cbind(a = x))$estimate, expected)
})

test_that("evidence follows the chain rule, and Laplace's approximation nears it", {
  prior <- hiw(cycle_graph(4), 3, decaying(4))
  first <- cov_data(cov(virginica[1:20, ]), 20)
  second <- cov_data(cov(virginica[21:50, ]), 30)
  both <- cov_data(19 * first$S + 29 * second$S, 50, divisor = 1, df = 48)
  expect_equal(
    log_evidence(prior, first)$estimate + log_evidence(update(prior, first), second)$estimate,
    log_evidence(prior, both)$estimate
  )
  firm <- hiw(cycle_graph(4), 5000, 5000 * cov(virginica))
  approximate <- log_evidence(firm, virginica, method = "laplace")
  expect_within(approximate$estimate, log_evidence(firm, virginica)$estimate, 1e-3)
  expect_true(is.na(approximate$se))
})

test_that("the 95% interval covers the truth about as often as it says", {
  prior <- reference_prior(5)
  covered <- vapply(1:200, function(seed) {
    result <- with_seed(seed, log_constant(prior))
    abs(result$estimate - reference_constants$value[5]) < qnorm(0.975) * result$se
  }, NA)
  expect_within(mean(covered), 0.945, 0.045)
})

test_that("a seed fixes the result, whatever the threads and in a forked child", {
  run <- function(threads) with_seed(1, log_constant(reference_prior(11), threads = threads))
  expect_identical(run(1), run(2))
  expect_false(identical(log_constant(reference_prior(11))$estimate, run(1)$estimate))
  skip_on_os("windows")
  expect_identical(parallel::mclapply(c(2, 2), run, mc.cores = 2), list(run(1), run(1)))
})

test_that("a long run can be interrupted, and R is sound afterwards", {
  withr::defer(setTimeLimit())
  expect_error({
    setTimeLimit(elapsed = 0.3, transient = TRUE)
    log_constant(reference_prior(13), target_se = 1e-5)
  }, "time limit")
  expect_lte(log_constant(reference_prior(10))$se, 0.01)
})

test_that("a missed target warns, and bad arguments are refused", {
  prior <- reference_prior(10)
  expect_warning(
    result <- log_constant(prior, target_se = 1e-4, max_draws = 2e4), "max_draws",
    class = "wishgraph_warning_accuracy"
  )
  expect_lte(result$draws, 2e4)
  expect_refused(log_constant(prior, target_se = 0), "argument", "target_se")
  expect_refused(log_constant(prior, "exact"), "argument", "\"importance\"")
  expect_refused(log_constant(prior, treads = 1), "argument", "`treads`")
  expect_refused(log_constant(hiw(~a, 2), "laplace"), "argument", "above 2")
  expect_refused(log_constant(diag(2)), "argument", "hiw")
})

test_that("an estimate prints its method, and plots its path to the final value", {
  set.seed(7)
  result <- log_constant(reference_prior(10))
  expect_output(print(result), "log I_G = 79\\.0.*standard error.*Monte Carlo")
  path <- plotted(plot(result))
  expect_gt(nrow(path), 20)
  expect_equal(unlist(path[nrow(path), 1:3]), unlist(result[c("draws", "estimate", "se")]))
  expect_equal(path$upper - path$lower, 2 * qnorm(0.975) * path$se)
  expect_equal(plotted(plot(log_constant(hiw(~a))))$se, 0)
})

test_that("any chordal cover gives the reference constant, and a poor one takes more draws", {
  set.seed(1)
  prior <- reference_prior(5)
  for (chords in list(cbind(1, 3:7), cbind(c(2, 2, 3, 3, 4), c(8, 7, 7, 6, 6)))) {
    found <- log_constant(prior, target_se = 0.003, cover = rbind(prior$graph$edges, chords))
    expect_within(found$estimate, reference_constants$value[5], 4 * found$se)
  }
  # A complete cover is taken in its own order, and matched by name.
  lattice <- hiw(ugraph(lattice_graph(5), letters[1:25]))
  in_order <- function(order) {
    log_constant(lattice, cover = ugraph(complete_graph(25), letters[order]))
  }
  by_rows <- in_order(1:25)
  from_centre <- in_order(order(abs(row(diag(5)) - 3) + abs(col(diag(5)) - 3)))
  expect_within(c(by_rows$estimate, from_centre$estimate), reference_constants$value[10], 0.04)
  expect_gt(from_centre$draws, 2 * by_rows$draws)

  square <- hiw(cycle_graph(4), D = "variances")
  sampled <- log_evidence(square, virginica, cover = complete_graph(4))
  expect_equal(sampled$method, "Monte Carlo")
  expect_within(sampled$estimate, log_evidence(square, virginica)$estimate, 4 * sampled$se)
})

test_that("a cover that is none, or would not be used, is refused", {
  square <- hiw(cycle_graph(4))
  expect_refused(log_constant(square, cover = path_graph(4)), "graph", "lacks 1--4")
  expect_refused(log_constant(square, cover = square$graph), "not_decomposable", "`cover`")
  expect_refused(log_constant(square, cover = complete_graph(5)), "names", "`cover`")
  expect_refused(log_constant(square, "laplace", cover = complete_graph(4)), "argument", "Laplace")
  expect_refused(log_constant(hiw(~ a * b), cover = ~ a * b), "argument", "decomposable")
})
