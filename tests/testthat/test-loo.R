skip_if_not_installed("loo")

pointwise <- function(fit) suppressWarnings(loo::loo(fit))$pointwise[, "elpd_loo"]

test_that("it agrees with the ratio of evidences, with and without each row", {
  set.seed(1)
  data <- data.frame(gaussian_rows(30, decaying(3)), x = stats::runif(30), id = rep(1:5, 6))
  log_evidence <- function(rows, design, ...) {
    graphs <- top_graphs(
      learn_graph(data[rows, c(1:3, design)], D = diag(3), edge_prior = 0.5, ..., iter = 1), Inf
    )
    terms <- stats::model.matrix(if (is.null(design)) ~1 else ~ x + factor(id), data[rows, ])
    # The flat prior on the coefficients leaves the determinant of their design.
    log(mean(exp(graphs$log_evidence))) - 3 / 2 * log(det(crossprod(terms)))
  }
  cases <- list(
    list(design = NULL), list(design = NULL, model = "covariance"),
    list(design = 4:5, covariates = ~x, subject = "id")
  )
  for (case in cases) {
    fit <- do.call(
      learn_graph, c(list(data[c(1:3, case$design)], D = diag(3), edge_prior = 0.5), case[-1])
    )
    refitted <- vapply(1:30, function(i) do.call(log_evidence, c(list(-i), case)), 0)
    expect_within(pointwise(fit), do.call(log_evidence, c(list(1:30), case)) - refitted, 0.1)
  }
})

test_that("it agrees with refitting under heavy tails, skewness and missing values", {
  set.seed(2)
  data <- data.frame(resn(40, 0, decaying(3), c(3, 0, 0)) / sqrt(stats::rchisq(40, 5) / 5))
  data$x <- stats::rnorm(40)
  data[1, 2] <- data[2, c(1, 3)] <- NA
  density <- function(draw, row, spec) {
    seen <- which(!is.na(row[1:3]))
    Omega <- solve(map_matrices(draw, identity)[[1]])
    coefficients <- spec$parts$means$to_coefficients %*% parameter_matrix(draw, spec)
    centre <- c(1, row[4])[seq_len(nrow(coefficients))] %*% coefficients
    if (is.null(draw$slopes)) {
      nu <- if (is.null(draw$nu)) 0 else draw$nu
      mvtnorm::dmvt(row[seen], centre[seen], Omega[seen, seen, drop = FALSE], nu, log = FALSE)
    } else {
      desn(
        rbind(row[seen]), marginal(esn(c(centre), Omega, c(draw$slopes) * sqrt(diag(Omega))), seen)
      )
    }
  }
  cases <- list(list(), list(tails = "t", covariates = ~x), list("skew_normal", covariates = ~x))
  for (case in cases) {
    run <- function(rows) {
      do.call(
        quick_chain,
        c(list(data[rows, 1:(3 + !is.null(case$covariates))], D = diag(3), iter = 1500), case)
      )
    }
    refitted <- vapply(1:3, function(i) {
      fit <- run(-i)
      draws <- spread_draws(posterior_draws(fit), 300)
      row <- unname(unlist(data[i, ]))
      log(mean(vapply(1:300, function(d) density(subset_draws(draws, d), row, fit$spec), 0)))
    }, 0)
    expect_within(pointwise(run(1:40))[1:3], refitted, 0.12)
  }
})

test_that("it prefers the true model, and says where it is not valid", {
  set.seed(3)
  data <- t_rows(200, decaying(3), 3)
  results <- suppressWarnings(list(
    normal = loo::loo(learn_plain(data)), t = loo::loo(brief_fit(data, tails = "t")),
    covariance = loo::loo(quick_chain(data, "covariance", graphs = "all", iter = 500))
  ))
  expect_equal(names(which.max(vapply(results, function(x) x$estimates[1, 1], 0))), "t")
  expect_equal(nrow(loo::loo_compare(results)), 3)

  refused <- function(pattern, data, ..., kind = "argument") {
    expect_refused(loo::loo(brief_fit(data, ..., iter = 20)), kind, pattern)
  }
  refused("not valid with `weights`", data.frame(data, w = 1:2), weights = "w")
  refused("not valid with `lags`", data, lags = 1)
  refused("needs the rows", cov_data(anxiety, 684))
  refused(
    "cannot predict row 200", data.frame(data, x = 1:200 == 200), covariates = ~x, kind = "data"
  )
})
