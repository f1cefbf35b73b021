# Calibration of hidden factors, shares and counts, on data from their priors in plain R.

hidden_settings <- list(
  model = "concentration", method = "mcmc", delta = 3.5, D = diag(5), edge_prior = 0.3
)

# `observe` takes the rows to a table.
hidden_case <- function(factors, observe = identity, units = rep(1, 5), nu = Inf, n = 40) {
  truth <- plain_model_draw(hidden_settings) / tcrossprod(units)
  sizes <- abs(stats::rcauchy(factors, 0, sqrt(sqrt(5 / (n - 1)) / 5) / (factors + 1)))
  loadings <- if (factors > 0) sizes * gaussian_rows(factors, solve(truth)) else matrix(0, 0, 5)
  x <- gaussian_rows(n, solve(truth) + crossprod(loadings))
  if (is.finite(nu)) x <- x / sqrt(stats::rchisq(n, nu) / nu)
  data <- as.data.frame(observe(x))
  numbers <- scale(apply(data.matrix(data), 2, rank, na.last = FALSE))
  list(
    truth = truth, model = "concentration", data = data, ranked = vapply(data, is.ordered, NA),
    df = n - 1, scatter = crossprod(numbers)
  )
}

# Choosing by the data leaves the calibration as it is.
chosen_cases <- function(count, is_wanted, make) {
  replicate(count, simplify = FALSE, repeat {
    case <- make()
    if (isTRUE(is_wanted(case))) {
      return(case)
    }
  })
}

expect_hidden_calibrated <- function(name, cases, settings, twin, bias) {
  scores <- function(case, settings) {
    fit_scores(case, short_fit(case$data, c(settings, hidden_settings), thin = 20, warmup = 400))
  }
  expect_p_values(
    paste("Calibration:", name), calibration_p_values(cases, scores, settings),
    calibration_p_values(cases[seq_len(length(cases) / 2)], scores, twin), bias
  )
}

# Most factors from the prior are too small to matter.
seems_factored <- function(case) {
  correlations <- stats::cov2cor(case$scatter)
  mean(abs(correlations)) > 0.6 || stats::runif(1) < 0.03
}

test_that("hidden factors are calibrated, alone and with ranks, gaps and heavy tails", {
  set.seed(1)
  cases <- chosen_cases(600, seems_factored, function() hidden_case(2))
  expect_hidden_calibrated("two factors", cases, list(hidden = 2), list(), "no factors")
  spoil <- function(x) {
    x <- as.data.frame(replace(x, 1:6, NA))
    replace(x, 2, list(cut_at_ranks(x[[2]], c(10, 20, 30))))
  }
  cases <- chosen_cases(600, seems_factored, function() hidden_case(1, spoil, nu = plain_nu()))
  expect_hidden_calibrated(
    "a factor with ranks, gaps and t rows", cases, list(hidden = 1, tails = "t"),
    list(tails = "t"), "no factors"
  )
})

test_that("shares are calibrated", {
  set.seed(2)
  cases <- replicate(600, simplify = FALSE, hidden_case(0, function(x) x - rowMeans(x)))
  expect_hidden_calibrated("shares", cases, list(margins = "shares"), list(), "no level")
})

test_that("counts are calibrated", {
  set.seed(3)
  reads <- function(x) {
    x <- x + rep(stats::runif(5, -3, 3), each = nrow(x))
    t(apply(x, 1, function(logs) stats::rmultinom(1, sample(20:400, 1), exp(logs - max(logs)))))
  }
  cases <- chosen_cases(
    600, function(case) all(colSums(case$data > 0) >= 25),
    function() hidden_case(0, reads, abs(stats::rnorm(5, 0, 4)))
  )
  expect_hidden_calibrated(
    "counts", cases, list(margins = "counts"), list(margins = "shares"), "counts taken as shares"
  )
})

test_that("the false discovery rate holds behind batches, depths and centred log-ratios", {
  set.seed(4)
  is_path <- abs(outer(1:30, 1:30, `-`)) == 1
  kinds <- list(
    "two batches" = list(list(hidden = "auto"), function() {
      gaussian_rows(500, decaying(30, 0.35) + crossprod(matrix(stats::rnorm(60, 0, 0.5), 2)))
    }),
    "counts of unequal depth" = list(list(margins = "counts"), function() {
      logs <- gaussian_rows(300, decaying(30, 0.4)) + rep(stats::rnorm(30, 1), each = 300)
      matrix(stats::rpois(9000, exp(logs + stats::rnorm(300))), 300)
    }),
    "centred log-ratios" = list(list(), function() {
      logs <- gaussian_rows(200, decaying(30, 0.5))
      logs - rowMeans(logs)
    })
  )
  false_share <- function(data, settings) {
    fit <- do.call(brief_fit, c(list(data), settings, iter = 1000))
    chosen <- as.matrix(hushed(best_graph(fit, "fdr"))) != 0
    sum(chosen & !is_path) / max(sum(chosen), 1)
  }
  for (name in names(kinds)) {
    tables <- replicate(30, kinds[[name]][[2]](), simplify = FALSE)
    shares <- vapply(tables, false_share, 0, kinds[[name]][[1]])
    twins <- vapply(tables[1:5], function(x) false_share(I(x), list(delta = 3)), 0)
    # Two standard errors of 30 tables above the rate.
    expect_gaps(
      paste("False edges at a rate of 5%:", name), mean(shares), mean(twins), "the textbook model",
      0.065
    )
  }
})
