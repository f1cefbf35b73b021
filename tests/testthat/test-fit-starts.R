# The best log-likelihood that a general optimiser finds from random starts, on standardised data.
best_by_optim <- function(x, graph, starts) {
  n <- nrow(x)
  size <- ncol(x)
  S <- cov(x) * (n - 1) / n
  R <- cov2cor(S)
  as_matrix <- function(theta) symmetric_matrix(theta[1:size], graph$edges, theta[-(1:size)])
  objective <- function(theta) {
    factor <- tryCatch(chol(as_matrix(theta)), error = function(e) NULL)
    if (is.null(factor)) Inf else 2 * sum(log(diag(factor))) + sum(chol2inv(factor) * R)
  }
  gradient <- function(theta) {
    K <- solve(as_matrix(theta))
    slope <- K - K %*% R %*% K
    c(diag(slope), 2 * slope[graph$edges])
  }
  least <- min(replicate(starts, {
    start <- c(rep(1, size), runif(nrow(graph$edges), -0.3, 0.3))
    optim(start, objective, gradient, method = "BFGS", control = list(maxit = 500))$value
  }))
  -n / 2 * (size * log(2 * pi) + least + sum(log(diag(S))))
}

cars_graph <- ugraph(~ mpg * (cyl + disp + drat) + (cyl + disp) * (hp + wt) + hp * (drat + wt))

test_that("a covariance fit finds the best of several maxima, and says that there are several", {
  set.seed(1)
  fit <- fit_covariance(mtcars[1:6], cars_graph)
  expect_within(c(logLik(fit)), best_by_optim(mtcars[cars_graph$names], cars_graph, 20), 1e-2)
  expect_true(fit$multimodal)
  expect_output(print(fit), "several local maxima")
  expect_equal(logLik(fit_covariance(mtcars[6:1], cars_graph)), logLik(fit))
  expect_false(fit_covariance(yeast_data(), yeast_graph)$multimodal)
})

test_that("a badly fitting covariance graph follows the order, units and signs of the data", {
  set.seed(2)
  # The larger cycle has one start, so only the order of the sweeps protects it.
  for (size in c(rep(5, 12), 32)) {
    names <- paste0("v", 1:size)
    graph <- ugraph(cycle_graph(size), names)
    x <- matrix(rnorm(6 * size^2), ncol = size) %*% chol(random_covariance(size, size + 2))
    colnames(x) <- names
    units <- 10^runif(size, -4, 4) * sample(c(-1, 1), size, replace = TRUE)
    moved <- (x * rep(units, each = nrow(x)))[, sample(size)]
    fits <- suppressWarnings(
      lapply(list(x, moved), fit_covariance, graph), classes = "wishgraph_warning_convergence"
    )
    expect_equal(
      fits[[2]]$Sigma[names, names] / tcrossprod(units), fits[[1]]$Sigma, tolerance = 1e-5
    )
  }
})

test_that("a search returns the full fit of its graph", {
  others <- ugraph(!as.matrix(cars_graph) & !diag(6))
  chosen <- select_graph(mtcars[1:6], "covariance", "bic", forced = cars_graph, forbidden = others)
  expect_equal(chosen$Sigma, fit_covariance(mtcars[1:6], cars_graph)$Sigma)
  expect_equal(chosen$search$value, BIC(chosen))
  expect_true(chosen$multimodal)
})
