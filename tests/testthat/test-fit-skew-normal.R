# Data from a distribution on `graph`, skewed on `clique`.
skewed_data <- function(graph, clique, n, tau = 0) {
  alpha <- replace(numeric(graph$size), clique, rep_len(c(3, -2), length(clique)))
  resn(n, seq_len(graph$size), solve(random_sparse_matrix(graph)), alpha, tau)
}

test_that("the derivatives of the gain agree with finite differences", {
  set.seed(1)
  rows <- cbind(matrix(rnorm(120), 40), 1, rnorm(40))
  for (tau in c(-30, -1, 0, 2)) {
    for (penalised in c(FALSE, TRUE)) {
      at <- function(theta) driver_skew_gain(rows, 3L, theta, tau, penalised)
      theta <- c(1, -0.5, 0.8, 0.6, 0.3)
      expect_equal(
        at(theta)$gradient, central_differences(function(x) at(x)$objective, theta, 1e-5),
        tolerance = 1e-6
      )
      expect_equal(
        -at(theta)$curvature, central_differences(function(x) at(x)$gradient, theta, 1e-5),
        tolerance = 1e-6
      )
    }
  }
})

test_that("the gain's sum over the rows agrees with pnorm, far into both tails", {
  theta <- c(1, 0)
  # A row at zero adds log(1/2), and the rest of the gain depends on the number of rows alone.
  change <- function(x) {
    at <- function(z) driver_skew_gain(cbind(z, 1), 1L, theta, 0, FALSE)
    moved <- at(x)
    centred <- at(0 * x)
    c(moved$objective - centred$objective, moved$gradient[2] - centred$gradient[2])
  }
  expected <- function(x) {
    log_cdf <- pnorm(x, log.p = TRUE)
    c(sum(log_cdf + log(2)), sum(exp(dnorm(x, log = TRUE) - log_cdf) - 2 * dnorm(0)))
  }
  for (x in c(as.list(seq(-40.05, 12, by = 0.7)), list(seq(-30, 9, length.out = 1003)))) {
    expect_equal(change(x), expected(x), tolerance = 1e-12)
  }
  for (x in c(-1e4, -1e12, -1e40, 1e40)) {
    expect_equal(change(x)[1], expected(x)[1], tolerance = 1e-14)
  }
})

test_that("the athletes' profile is reproduced, and its missing maximum reported", {
  # The values are from data-raw/reference-athletes.R.
  data <- athletes()[c("Ht", "Wt")]
  fit <- expect_silent(fit_skew_normal(data))
  expect_within(
    c(fit$distribution$xi, fit$distribution$alpha), c(178.34, 63.39, -2.341, 4.424), 0.005
  )
  profiled <- profile(fit, tau = c(2, 1, 0, -1, -2, -4, -7, -10, -20))
  expect_within(profiled$loglik, -c(
    1464.245, 1458.031, 1453.721, 1451.576, 1450.615, 1449.952, 1449.714, 1449.647, 1449.596
  ), 0.001)
  expect_equal(plotted(plot(profiled)), profiled)
  expect_warning(
    free <- fit_skew_normal(data, tau = NULL, penalty = FALSE), "tau falls",
    class = "wishgraph_warning_boundary"
  )
  expect_equal(free$boundary, "tau")
  expect_equal(sum(desn(data, free$distribution, log = TRUE)), c(logLik(free)))
  expect_gt(expect_silent(fit_skew_normal(data, tau = NULL, penalty = TRUE))$distribution$tau, -10)
})

test_that("a diverging alpha is flagged and usable, and the penalty keeps it finite", {
  # The file lists the athletes by sex and sport, which is not the matter here.
  data <- athletes()[with_seed(1, sample(202)), c("BMI", "SSF", "Bfat", "LBM")]
  expect_warning(
    fit <- fit_skew_normal(data, penalty = FALSE), "alpha grows",
    class = "wishgraph_warning_boundary"
  )
  expect_equal(fit$boundary, "alpha")
  # Where sn::msn.mle stops, in data-raw/reference-athletes.R.
  expect_gte(c(logLik(fit)), -2439.343)
  expect_equal(sum(desn(data, fit$distribution, log = TRUE)), c(logLik(fit)))
  expect_output(print(summary(fit)), "no finite maximum.*no standard errors")
  expect_true(all(is.finite(unlist(predict(fit, data[1:3, 1:2], level = 0.9)))))
  penalised <- expect_silent(fit_skew_normal(data, penalty = TRUE))
  objective <- function(d) {
    size <- sqrt(sum(d$alpha * cov2cor(d$Omega) %*% d$alpha))
    sum(desn(data, d$xi, d$Omega, d$alpha, log = TRUE)) - sn::Qpenalty(size)
  }
  d <- penalised$distribution
  expect_lt(max(abs(d$alpha)), 100)
  direct <- nlminb(d$alpha / 2, function(alpha) -objective(replace(d, "alpha", list(alpha))))
  expect_within(objective(d), -direct$objective, 1e-5)
})

test_that("the supremum at infinity is that of the nearest edge of the convex hull", {
  set.seed(2)
  for (i in 1:15) {
    y <- resn(20, 0, decaying(2), c(6, -2))
    z <- scale(y, scale = FALSE) %*% solve(chol(cov(y) * 19 / 20))
    hull <- z[chull(z), ]
    following <- hull[c(2:nrow(hull), 1), ]
    distances <- abs(
      hull[, 1] * following[, 2] - hull[, 2] * following[, 1]
    ) / sqrt(rowSums((following - hull)^2))
    supremum <- 20 * (log(2) - log(1 + min(distances)^2) / 2)
    fit <- quiet_skew_fit(y)
    expect_gt(fit$cliques$gain, supremum - 1e-4)
    if (length(fit$boundary) > 0) expect_within(fit$cliques$gain, supremum, 1e-4)
  }
})

test_that("the likelihood is never below that of sn, nor at alpha = 0", {
  skip_if_not_installed("sn")
  set.seed(3)
  for (i in 1:25) {
    y <- varied_skew_data(i)
    fit <- quiet_skew_fit(y)
    expect_gt(c(logLik(fit)), sn::msn.mle(y = y)$logL - 0.001)
    expect_gt(fit$cliques$gain, 0)
  }
})

test_that("the factorised fit equals direct constrained optimisation, and so do its errors", {
  set.seed(4)
  cases <- list(list(path_graph(4), 0), list(cycle_graph(4), 0), list(cycle_graph(5), -1))
  for (case in cases) {
    graph <- case[[1]]
    size <- graph$size
    y <- skewed_data(graph, 2:3, 400, case[[2]])
    fit <- fit_skew_normal(y, graph, tau = case[[2]])
    expect_equal(fit$skew_clique, 2:3)
    expect_equal(nrow(fit$cliques), nrow(graph$edges))
    expect_identical(ugraph(fit$distribution), graph)
    unpack <- function(x) {
      entries <- x[size + seq_len(size + nrow(graph$edges))]
      list(
        xi = x[1:size], alpha = replace(numeric(size), 2:3, utils::tail(x, 2)),
        matrix = symmetric_matrix(entries[1:size], graph$edges, entries[-(1:size)])
      )
    }
    loss <- function(x, to_scale) {
      at <- unpack(x)
      tryCatch(
        -sum(desn(y, at$xi, to_scale(at$matrix), at$alpha, case[[2]], log = TRUE)),
        error = function(e) 1e10
      )
    }
    start <- c(colMeans(y), 1 / apply(y, 2, var), numeric(nrow(graph$edges)), 1, -1)
    direct <- nlminb(start, loss, to_scale = solve, control = list(iter.max = 500, eval.max = 1000))
    expect_within(c(logLik(fit)), -direct$objective, 1e-5)
    hessian <- optimHess(unname(coef(fit)), loss, to_scale = function(x) pd_complete(x, graph))
    expect_equal(unname(vcov(fit)), solve(hessian), tolerance = 2e-3)
  }
})

test_that("covariates and tau are estimated at a point where the score vanishes", {
  set.seed(5)
  data <- data.frame(age = rnorm(3000, 40, 10), group = gl(3, 1000))
  effects <- model.matrix(~ age + group, data)[, -1] %*% matrix(
    c(0.1, 1, -1, 0, 2, 0, -0.2, 0, 1), 3
  )
  data[c("a", "b", "c")] <- skewed_data(path_graph(3), 1:2, 3000, 0.8) + effects
  for (penalty in c(FALSE, TRUE)) {
    fit <- fit_skew_normal(data, ~ a * b + b * c, NULL, ~ age + group, penalty = penalty)
    model <- working_model(fit)
    score <- skew_score(model$parameters, model)
    expect_lt(max(abs(score)), 0.2)
  }
  z <- (coef(fit)[c("xi[a,age]", "xi[b,group2]", "alpha[a]", "tau")] - c(0.1, 2, 3, 0.8))
  expect_lt(max(abs(z / sqrt(diag(vcov(fit)))[names(z)])), 3.5)
  centred <- as.matrix(data[3:5]) - model.matrix(~ age + group, data) %*% fit$coefficients
  expect_equal(sum(log_esn_density(centred, fit$distribution)), c(logLik(fit)))
  expect_equal(predict(fit, data[c(1, 2500), 1:2]), fitted(fit)[c(1, 2500), ], ignore_attr = TRUE)
  expect_within(colMeans(residuals(fit)), 0, 0.01)
  expect_equal(dim(simulate(fit)[[1]]), c(3000, 3))
})

test_that("fits follow the units, signs and order of the data, whatever the threads", {
  set.seed(6)
  y <- skewed_data(cycle_graph(4), 1:2, 200)
  colnames(y) <- letters[1:4]
  graph <- ugraph(cycle_graph(4), letters[1:4])
  fit <- fit_skew_normal(y, graph)
  expect_identical(fit_skew_normal(y, graph, threads = 1), fit)
  moved <- fit_skew_normal(
    (y * rep(c(-1e9, 1, 1e-6, 1), each = 200))[, 4:1] + rep(c(1e7, 0, 0, 0), each = 200), graph
  )
  expect_equal(
    moved$distribution$alpha[4:1], fit$distribution$alpha * c(-1, 1, 1, 1), tolerance = 1e-4
  )
})

test_that("marks narrow the cliques, and inadmissible ones are refused", {
  set.seed(7)
  y <- skewed_data(path_graph(5), 2:3, 300)
  fit <- fit_skew_normal(y, path_graph(5), gaussian = 1:2)
  expect_equal(fit$cliques$clique, "2, 3")
  expect_output(print(fit), "L(2,3) L(1|2) L(4|3) L(5|4)", fixed = TRUE)
  expect_refused(fit_skew_normal(y, path_graph(5), gaussian = c(1, 2, 5)), "inadmissible", "2--5")
  expect_refused(fit_skew_normal(cov_data(cov(y), 300)), "data", "rows")
  expect_refused(fit_skew_normal(y[1:4, ]), "no_maximum")
  expect_refused(fit_skew_normal(y, tau = 100), "argument", "`tau`")
  expect_refused(fit_skew_normal(iris, covariates = ~ Species - 1), "argument", "intercept")
  expect_refused(fit_skew_normal(iris, covariates = ~nothing), "data", "nothing")
})

test_that("predictions are those of the conditional distribution", {
  set.seed(8)
  fit <- fit_skew_normal(skewed_data(path_graph(3), 1:2, 300), path_graph(3), tau = -1)
  result <- predict(fit, cbind(V2 = c(0, 4), V3 = c(3, NA)), level = 0.8)
  for (row in 1:2) {
    d <- marginal(conditional(fit$distribution, rbind(c(NA, 0, 3), c(NA, 4, NA))[row, ]), 1)
    expect_equal(c(result$estimate[row], result$sd[row]^2), c(mean(d), vcov(d)))
    expect_equal(pesn(c(result$lower[row], result$upper[row]), d), c(0.1, 0.9), tolerance = 1e-6)
  }
  scores <- plotted(plot(fit, "qq"))
  expect_lt(sd(scores$skew_normal - scores$expected), sd(scores$gaussian - scores$expected))
  for (type in c("network", "residuals", "contour")) expect_gt(length(plotted(plot(fit, type))), 2)
})

test_that("the bootstrap rejects for skewed data, and the table explains itself", {
  set.seed(9)
  y <- skewed_data(path_graph(3), 1:2, 300)
  fit <- fit_skew_normal(y, path_graph(3))
  table <- anova(fit, nsim = 39, seed = 1)
  expect_equal(table[2, "Pr(>Boot)"], 1 / 40)
  expect_equal(table$logLik[1], c(logLik(fit_concentration(y, path_graph(3)))))
  expect_output(print(anova(fit)), "information is singular")
  full <- fit_skew_normal(y, clique = 1:2)
  expect_equal(
    anova(fit, full)[2, "Pr(>Chi)"], anova(fit$gaussian)[["Pr(>Chi)"]]
  )
  expect_true(is.na(anova(fit$gaussian, fit)[2, "Pr(>Chi)"]))
  expect_equal(deviance(fit), 2 * c(logLik(fit_skew_normal(y)) - logLik(fit)))
})

test_that("the search finds the graph and its skewed clique together", {
  set.seed(10)
  truth <- cycle_graph(6)
  y <- skewed_data(truth, 3:4, 3000)
  chosen <- select_graph(y, "skew_normal")
  expect_identical(ugraph(chosen), truth)
  expect_equal(chosen$skew_clique, 3:4)
  expect_equal(chosen$search$value, BIC(chosen))
  expect_false(all(3:4 %in% select_graph(y, "skew_normal", forbidden = cbind(3, 4))$skew_clique))
  symmetric <- simulate_data(truth, 1500)
  plain <- select_graph(rbind(symmetric, -symmetric), "skew_normal")
  expect_length(plain$skew_clique, 0)
  expect_output(print(summary(plain)), "No skewed clique improved the BIC, so alpha is zero")
})
