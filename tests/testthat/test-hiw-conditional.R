test_that("on a complete graph the regression has its Student and inverse gamma distributions", {
  set.seed(1)
  D <- random_covariance(3)
  slopes <- solve(D[2:3, 2:3], D[2:3, 1])
  rest <- D[1, 1] - sum(slopes * D[2:3, 1])
  prior <- hiw(complete_graph(3), 5, D)
  draws <- simulate(prior, 1500, given = 3:2)
  expect_gt(ks.test(rest / draws$residual, "pchisq", 7)$p.value, 0.001)
  scores <- (draws$slopes[1, 1, ] - slopes[2]) / sqrt(rest / 7 * solve(D[2:3, 2:3])[2, 2])
  expect_gt(ks.test(scores, "pt", 7)$p.value, 0.001)
  expect_gt(min(clique_p_values(draws$marginal, 1:2, 5, D[3:2, 3:2])), 0.001)
  table <- summary(prior, given = 2:3, nsim = 1500)
  expect_within(table$mean, c(slopes, rest / 5), 4 * table$mcse)
  table <- summary(prior, "precision", given = 2:3, nsim = 1500)
  expect_within(table$mean[3], 7 / rest, 4 * table$mcse[3])
})

test_that("the three parts put the covariance matrix together again, in the user's order", {
  prior <- hiw(ugraph(cycle_graph(5), letters[1:5]), 4, decaying(5))
  Sigma <- simulate(prior, 2, seed = 1)[, , 2]
  parts <- lapply(simulate(prior, 2, seed = 1, given = c("d", "a"))[1:3], function(x) x[, , 2])
  free <- c("b", "c", "e")
  expect_equal(parts$marginal, Sigma[c("d", "a"), c("d", "a")])
  expect_equal(parts$slopes %*% parts$marginal, Sigma[free, c("d", "a")])
  expect_equal(parts$residual + parts$slopes %*% Sigma[c("d", "a"), free], Sigma[free, free])
  inverses <- simulate(prior, 2, seed = 1, of = "precision", given = c("d", "a"))
  expect_equal(inverses$marginal[, , 2], solve(parts$marginal))
})

test_that("the regression is independent of the margin on an edge of a cycle, but not across it", {
  set.seed(2)
  prior <- hiw(cycle_graph(4), 3, decaying(4, 0.8))
  least_p_value <- function(draws) {
    ranks <- function(x) apply(matrix(x, ncol = 2000), 1, rank)
    regression <- cbind(ranks(draws$slopes), ranks(draws$residual))
    regression <- regression[, apply(regression, 2, sd) > 0]
    margin <- cbind(ranks(draws$marginal), rank(draws$marginal[1, 2, ] / draws$marginal[1, 1, ]))
    2 * pnorm(-sqrt(2000) * max(abs(cor(regression, margin))))
  }
  edge <- simulate(prior, 2000, given = 1:2)
  across <- simulate(prior, 2000, given = c(1, 3))
  expect_equal(c(edge$collapsible, across$collapsible), c(TRUE, FALSE))
  expect_gt(least_p_value(edge), 1e-4)
  expect_lt(least_p_value(across), 1e-10)
})

test_that("the margin on a collapsible set is G-Wishart, even if it is a cycle", {
  set.seed(3)
  D <- random_covariance(5)
  house <- hiw(rbind(cycle_graph(4)$edges, cbind(1:2, 5)), 3.5, D)
  draws <- simulate(house, 1500, of = "precision", given = 1:4)$marginal
  expect_gt(trace_p_value(draws, cycle_graph(4), 3.5, D[1:4, 1:4]), 0.001)
})

test_that("a summary leaves out the graph's zeros, and moments that may not exist", {
  table <- summary(hiw(~ a * b + b * c), given = c("a", "b"), nsim = 50)
  expect_equal(paste(table$parameter, table$from, table$to), c("slope b c", "covariance c c"))
  expect_equal(is.na(table$mcse), c(FALSE, TRUE))
  expect_output(print(table), "is\\s+collapsible")
  expect_refused(summary(hiw(~ a * b), given = 1:2), "argument", "leave at least one")
  expect_refused(simulate(hiw(~ a * b), given = "z"), "names", "`given`")
})
