# With the complete graph forced, the posterior is Wishart.
saturated <- lapply(c("enumerate", "mcmc"), function(method) {
  with_seed(1, learn_plain(trees, method = method, D = "variances", edge_prior = 1))
})
posterior_scale <- diag(diag(cov(trees))) + 30 * cov(trees)

test_that("estimates are on the data's scale, and match the Wishart posterior", {
  set.seed(1)
  wishart <- rWishart(20000, 35, solve(posterior_scale))
  partial <- -wishart[1, 3, ] / sqrt(wishart[1, 1, ] * wishart[3, 3, ])
  for (fit in saturated) {
    expect_equal(coef(fit, "precision")[, ], 35 * solve(posterior_scale), tolerance = 0.015)
    expect_equal(coef(fit, "covariance")[, ], posterior_scale / 31, tolerance = 0.015)
    row <- as.data.frame(fit, level = 0.8)[2, ]
    expect_within(
      unlist(row[c("estimate", "lower", "upper")]),
      c(mean(partial), quantile(partial, c(0.1, 0.9))), 0.005
    )
    variance <- confint(fit, "Height", type = "covariance")
    expect_within(
      unlist(variance[c("lower", "upper")]) * qchisq(c(0.975, 0.025), 33) / posterior_scale[2, 2],
      1, 0.03
    )
  }
})

test_that("averaged estimates weight each graph's posterior mean", {
  set.seed(2)
  fit <- learn_plain(attitude[1:3])
  graphs <- top_graphs(fit, Inf)
  means <- lapply(graphs$graph, function(graph) {
    mean(update(hiw(graph, D = diag(diag(cov(attitude[1:3])))), attitude[1:3]), of = "precision")
  })
  expect_equal(
    coef(fit, "precision")[, ], Reduce(`+`, Map(`*`, means, graphs$probability)),
    tolerance = 0.015
  )
})

test_that("sparse summaries equal those of the dense draws", {
  fit <- with_seed(3, quick_chain(attitude, iter = 200))
  for (type in entry_types) {
    draws <- posterior::as_draws_array(fit, type = type)
    expect_equal(dim(draws)[1:2], c(200, 4))
    table <- confint(fit, type = type, level = 0.9)
    dense <- unclass(posterior::as_draws_matrix(draws))[, sprintf(
      "%s[%s,%s]", type, table$from, table$to
    )]
    expect_equal(table$estimate, unname(colMeans(dense)))
    expect_equal(table$sd, unname(apply(dense, 2, sd)))
    expect_equal(rbind(table$lower, table$upper), unname(apply(dense, 2, quantile, c(0.05, 0.95))))
  }
  own <- posterior::as_draws_matrix(posterior::as_draws_array(fit))
  own <- rowSums(abs(unclass(own)[, grep("rating", colnames(own))]))
  expect_equal(
    unlist(node_strength(fit)[1, c("estimate", "upper")]), c(mean(own), quantile(own, 0.975)),
    ignore_attr = TRUE
  )
  expect_equal(
    posterior::variables(posterior::as_draws_array(fit, "edge", 1:2)),
    c("edges", "log_det", "edge[rating,complaints]")
  )
})

test_that("weights move the draws towards the posterior", {
  fit <- with_seed(4, quick_chain(attitude, iter = 200))
  fit$draws$log_weights <- -0.3 * fit$draws$edge_counts
  expected <- weighted.mean(fit$draws$edge_counts, exp(fit$draws$log_weights))
  expect_within(mean(posterior_draws(fit)$edge_counts), expected, 0.1)
})

test_that("a chain's best graphs are those of enumeration", {
  set.seed(5)
  exact <- top_graphs(learn_plain(virginica), 2)
  sampled <- top_graphs(learn_plain(virginica, method = "mcmc"), 2)
  expect_identical(sampled$graph[[1]], exact$graph[[1]])
  expect_within(sampled$probability, exact$probability, 4 * sampled$mcse)
  expect_warning(best_graph(quick_chain(mtcars, iter = 20), "map"), "chance")
})

test_that("predictions follow the posterior regression", {
  new <- data.frame(Height = c(70, 85, NA), Girth = c(10, 18, 12))
  centred <- t(t(new[c("Girth", "Height")]) - colMeans(trees)[1:2])
  slopes <- solve(posterior_scale[1:2, 1:2], posterior_scale[1:2, 3])
  expected <- mean(trees$Volume) + c(
    centred[1:2, ] %*% slopes, centred[3, 1] * posterior_scale[1, 3] / posterior_scale[1, 1]
  )
  residual <- posterior_scale[3, 3] - sum(slopes * posterior_scale[1:2, 3])
  leverage <- sum(centred[2, ] * solve(posterior_scale[1:2, 1:2], centred[2, ]))
  half_width <- qt(0.95, 35) * sqrt(residual / 35 * (1 + 1 / 31 + leverage))
  for (fit in saturated) {
    result <- predict(fit, new, level = 0.9)
    expect_equal(colnames(result$estimate), "Volume")
    expect_within(c(result$estimate), expected, 0.2)
    expect_within((result$upper - result$lower)[2] / 2 / half_width, 1, 0.02)
    expect_equal(predict(fit, trees)[, "Volume"], predict(fit, trees, vars = "Volume")[, 1])
  }
  expect_refused(predict(saturated[[1]], data.frame(girth = 1)), "names", "girth")
})

test_that("simulated data have the posterior's covariance", {
  sets <- simulate(saturated[[1]], nsim = 600, seed = 1)
  expect_equal(dim(sets[[1]]), dim(trees))
  expect_equal(Reduce(`+`, lapply(sets, cov)) / 600, posterior_scale / 31, tolerance = 0.05)
  expect_equal(rowMeans(sapply(sets, colMeans)), colMeans(trees), tolerance = 0.01)
  expect_identical(simulate(saturated[[1]], seed = 2), simulate(saturated[[1]], seed = 2))
})

test_that("new data match by name, also the names that an unnamed fit was given", {
  fit <- learn_plain(unname(as.matrix(virginica)))
  new <- simulate(fit, n = 3, seed = 1)[[1]]
  expect_equal(predict(fit, cbind(new[4:1], label = "a")), predict(fit, new))
  expect_equal(dim(predict(fit, replace(new[1, ], 2, NA))), c(1, 4))
  expect_equal(compare_graph(fit, ugraph(best_graph(fit), paste0("V", c(3, 1, 4, 2))))$f1, 1)
  expect_refused(as.data.frame(fit, levl = 0.5), "argument", "`levl`")
  expect_equal(data.frame(fit), as.data.frame(fit))
})

test_that("a list or plot of graphs warns when the chain's counts are noise", {
  fit <- with_seed(1, quick_chain(USJudgeRatings, iter = 300))
  expect_warning(top_graphs(fit), "largely chance", class = "wishgraph_warning_accuracy")
  expect_warning(plotted(plot(fit, "graphs")), "largely chance")
  expect_null(expect_silent(summary(fit))$graphs)
  expect_silent(top_graphs(with_seed(1, quick_chain(virginica, iter = 300))))
})

test_that("the errors of estimates, intervals and predictions match the spread between runs", {
  new <- attitude[1:3, 2:5]
  runs <- lapply(1:40, function(seed) {
    fit <- with_seed(seed, quick_chain(attitude[1:5], iter = 250))
    means <- lapply(list(coef(fit), coef(fit, "covariance"), predict(fit, new)), function(x) {
      list(c(x), c(attr(x, "mcse")))
    })
    tables <- list(
      confint(fit, type = "precision"), node_strength(fit), predict(fit, new, level = 0.9)
    )
    pairs <- list(c("estimate", "mcse"), c("lower", "mcse_lower"), c("upper", "mcse_upper"))
    c(means, unlist(lapply(tables, function(x) lapply(pairs, function(pair) x[pair])), FALSE))
  })
  for (k in seq_along(runs[[1]])) {
    spreads <- apply(sapply(runs, function(run) run[[k]][[1]]), 1, sd)
    errors <- sqrt(rowMeans(sapply(runs, function(run) run[[k]][[2]])^2))
    expect_within(median(errors / spreads, na.rm = TRUE), 1.05, 0.3)
  }
  expect_null(attr(predict(fit_concentration(trees, complete_graph(3)), trees[1:2]), "mcse"))
})
