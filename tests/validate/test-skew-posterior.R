# A truth from the prior of learn_graph(model = "skew_normal"), and its rows. The location is flat,
# so any true one is calibrated.
skewed_case <- function(size, n, edge_prior, observe = identity) {
  pairs <- upper.tri(diag(size))
  repeat {
    joins <- pairs & stats::runif(size^2) < edge_prior
    skewed <- stats::runif(size) < stats::runif(1)
    if (!any(pairs & outer(skewed, skewed) & edge_prior == 0)) break
  }
  graph <- rbind(cbind(joins | t(joins), skewed), c(skewed, FALSE))
  K <- unname(plain_gwishart(graph, 3.5, diag(size + 1)))
  rows <- gaussian_rows(n, solve(K))
  slopes <- -K[-size - 1, size + 1] / sqrt(K[size + 1, size + 1])
  precision <- K[-size - 1, -size - 1] - tcrossprod(slopes)
  data <- observe(as.data.frame(rows[, -size - 1] * sign(rows[, size + 1]) + 5))
  list(
    precision = precision, alpha = slopes * sqrt(diag(solve(precision))), xi = rep(5, size),
    data = data, complete = as.matrix(stats::na.omit(data)), edge_prior = edge_prior,
    has_cycle = !is_decomposable(ugraph(precision != 0))
  )
}

# A case may have the covariate `age`, on which every true slope is 2.
skewed_quantities <- function(precision, alpha, xi, case,
                              slopes = if (!is.null(case$age)) 2 + 0 * xi) {
  centred <- t(case$complete) - xi
  if (!is.null(slopes)) {
    centred <- centred - outer(slopes - 2, case$age[stats::complete.cases(case$data)])
  }
  selection <- drop((alpha / sqrt(diag(solve(precision)))) %*% centred)
  log_chance <- sum(stats::pnorm(selection, log.p = TRUE))
  c(
    entry = precision[upper.tri(precision, diag = TRUE)], alpha = alpha, xi = xi,
    slope = slopes, edges = sum(precision != 0), skewed = sum(alpha != 0), size = sum(abs(alpha)),
    log_chance = log_chance,
    log_likelihood = log_chance +
      (ncol(centred) * log(det(precision)) - sum(centred * precision %*% centred)) / 2
  )
}

skewed_scores <- function(case, ...) {
  size <- length(case$xi)
  data <- case$data
  if (!is.null(case$age)) data <- cbind(data + 2 * case$age, age = case$age)
  fit <- short_fit(data, list(
    covariates = if (!is.null(case$age)) ~age,
    model = "skew_normal", delta = 3.5, D = diag(size), edge_prior = case$edge_prior
  ), ...)
  drawn <- function(type, labels) {
    unclass(posterior::as_draws_matrix(fit, type))[, sprintf("%s[%s]", type, labels)]
  }
  x <- case$precision
  precisions <- drawn("precision", sprintf("V%d,V%d", pmin(row(x), col(x)), pmax(row(x), col(x))))
  alpha <- drawn("alpha", names(case$data))
  xi <- drawn("xi", names(case$data))
  slopes <- if (!is.null(case$age)) {
    posterior_draws(fit)$parameters[-seq_len(size), ] * fit$spec$parts$means$to_coefficients[2, 2]
  }
  draws <- sapply(seq_len(nrow(xi)), function(d) {
    skewed_quantities(matrix(precisions[d, ], size), alpha[d, ], xi[d, ], case, slopes[, d])
  })
  errors <- (case$alpha != 0) - fit$skewed
  design <- cbind(rep(1, nrow(data)), case$age)[stats::complete.cases(data), ]
  residuals <- qr.resid(qr(design), case$complete)
  c(
    rank_scores(skewed_quantities(x, case$alpha, case$xi, case), draws),
    edges = sum(((x != 0) - edge_probs(fit))[upper.tri(x)]), skewed = sum(errors),
    plainly_skewed = sum(errors * abs(colMeans(scale(residuals)^3)))
  )
}

test_that("the skew-normal chain is calibrated, with chordless cycles too", {
  set.seed(1)
  cases <- replicate(1200, skewed_case(6, 30, 0.4), simplify = FALSE)
  expect_gt(sum(vapply(cases, `[[`, NA, "has_cycle")), 200)
  expect_p_values(
    "Calibration: chain over skew-normal graphs", calibration_p_values(cases, skewed_scores),
    calibration_p_values(cases, skewed_scores, edge_prior = 0.45), "edge prior 0.45 for 0.4"
  )
})

test_that("it is calibrated with replicas, missing values and a forbidden edge", {
  set.seed(2)
  prior <- replace(matrix(0.5, 4, 4), cbind(1:2, 2:1), 0)
  hide <- function(data) {
    data[rows_to_hide(data$V1, 10), "V3"] <- NA
    data[rows_to_hide(-data$V2, 22), "V4"] <- NA
    data
  }
  cases <- replicate(1000, skewed_case(4, 40, prior, hide), simplify = FALSE)
  local_binding("replica_powers", function(spec) c(1, 0.3))
  local_binding("least_pair_gain", -Inf)
  omitted <- function(case) suppressMessages(skewed_scores(case, na = "omit"))
  expect_p_values(
    "Calibration: skew-normal graphs with missing values and replicas",
    calibration_p_values(cases, skewed_scores), calibration_p_values(cases[1:400], omitted),
    "complete rows only"
  )
})

test_that("it is calibrated with a covariate, replicas and missing values", {
  set.seed(4)
  cases <- replicate(800, simplify = FALSE, {
    case <- skewed_case(4, 30, 0.5, function(data) replace(data, cbind(1:5, 3), NA))
    c(case, list(age = stats::rexp(30)))
  })
  local_binding("replica_powers", function(spec) c(1, 0.3))
  expect_p_values(
    "Calibration: skew-normal graphs with a covariate", calibration_p_values(cases, skewed_scores),
    calibration_p_values(cases[1:400], skewed_scores, edge_prior = 0.7), "edge prior 0.7 for 0.5"
  )
})

test_that("few variables of Gaussian data are called skewed", {
  set.seed(3)
  called <- function(transform, n, threshold) {
    data <- transform(gaussian_rows(n, decaying(10, 0.4)))
    mean(hushed(learn_graph(data, "skew_normal", iter = 500))$skewed > threshold)
  }
  # With 100 rows the probabilities often stay near their prior of 0.5, and count as undecided.
  for (case in list(c(1000, 0.5), c(100, 0.75))) {
    share <- function(transform, sets) mean(replicate(sets, called(transform, case[1], case[2])))
    expect_gaps(
      sprintf("Gaussian data, %d rows: share of variables skewed above %g", case[1], case[2]),
      share(identity, 100), share(function(x) exp(x / 4), 20), "mildly log-normal data", 0.05
    )
  }
})
