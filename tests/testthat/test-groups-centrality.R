test_that("a missing hub is found, at the size that it has", {
  set.seed(5)
  covariances <- list(ring_covariance(rep(0.35, 6)), ring_covariance(c(0, rep(0.35, 4), 0)))
  fit <- brief_fit(grouped_rows(c(2000, 4000), covariances), groups = "group")
  sets <- c(1, 1, 2, 2, 2, 2)
  found <- node_centrality(fit, sets, level = 0.999, compare = "groups")
  expect_named(found, c(
    "variable", "measure", "first", "second", "estimate", "mcse", "lower", "upper",
    "greater", "less"
  ))
  truths <- sapply(covariances, function(Sigma) {
    plain_centralities(round(-cov2cor(solve(Sigma)), 9), Sigma, sets)
  })
  truth <- truths[, 1] - truths[, 2]
  expect_true(all(found$lower <= truth & truth <= found$upper))
  expect_true(all(found$greater[truth > 0.2] > 0.95))
  gaps <- plain_centrality_draws(fit[["a"]], sets) - plain_centrality_draws(fit[["b"]], sets)
  margins <- ifelse(found$measure == "degree", 0.2, (found$upper - found$lower) / 4)
  expect_within(found$estimate, rowMeans(gaps), margins)
})

test_that("on a complete graph the differences are those of the plain estimates", {
  set.seed(1)
  Sigma <- 0.6 + 0.4 * diag(3)
  rows <- grouped_rows(c(1500, 6000), list(Sigma, Sigma))
  own <- split(rows[1:3], rows$group)
  plain <- function(x) {
    adjusted <- function(j) summary(lm(x[[j]] ~ ., x[-j]))$adj.r.squared
    c(1 - rowSums(cov2cor(solve(cov(x)))), sapply(1:3, adjusted))
  }
  # The bootstrap's standard errors, which are independent between the groups.
  errors <- sapply(own, function(x) {
    apply(replicate(150, plain(x[sample(nrow(x), replace = TRUE), ])), 1, sd)
  })
  # A prior that shrinks the two groups unequally changes nothing.
  for (effect_size in c(0.5, 0.1)) {
    fit <- brief_fit(rows, groups = "group", effect_size = effect_size)
    found <- node_centrality(fit, measures = c("strength", "predictability"), compare = "groups")
    spreads <- (found$upper - found$estimate) / 1.96
    expect_within(found$estimate, plain(own$a) - plain(own$b), 0.25 * spreads)
    expect_within(spreads / sqrt(rowSums(errors^2)), 1, 0.2)
  }
})

test_that("groups of unequal size differ no more than chance allows, where the posterior's do", {
  set.seed(2)
  Sigma <- 0.7 * diag(12) + 0.3 * decaying(12, 0.9)
  shares <- rowMeans(replicate(10, {
    rows <- grouped_rows(c(80, 3000), list(Sigma, Sigma))
    fit <- brief_fit(rows, groups = "group", iter = 100)
    found <- node_centrality(fit, compare = "groups")
    wide <- brief_fit(rows, groups = "group", iter = 100, delta = 3)
    degrees <- lapply(wide, function(own) centrality_draws(own, "degree")$degree)
    c(mean(found$lower > 0 | found$upper < 0), mean(rowMeans(degrees$a < degrees$b) > 0.975))
  }))
  expect_lt(shares[1], 0.06)
  expect_gt(shares[2], 0.3)
})

test_that("every kind of groups' fit is compared, and each two of three groups", {
  set.seed(3)
  rows <- grouped_rows(c(60, 90, 120), rep(list(decaying(4)), 3))
  gaps <- replace(rows, cbind(1:40, 1:4), NA)
  fits <- list(
    brief_fit(gaps, groups = "group", margins = "rank", iter = 100),
    brief_fit(rows, groups = "group", tails = "t", lags = 1, iter = 100),
    brief_fit(rows, "covariance", graphs = "all", groups = "group", iter = 100),
    brief_fit(rows, groups = "group", edge_prior = 0, iter = 100)
  )
  for (fit in fits) {
    found <- node_centrality(fit, c(1, 1, 2, 2), compare = "groups")
    expect_equal(unique(paste(found$first, found$second)), c("a b", "a c", "b c"))
    expect_true(all(is.finite(as.matrix(found[5:10])), found$greater + found$less < 1 + 1e-9))
    expect_lt(mean(found$lower > 0 | found$upper < 0), 0.2)
  }
  # The last has no edges.
  expect_true(all(found[5:10] == 0))
})

test_that("rare answers give wide intervals, and no impossible or false difference", {
  set.seed(3)
  rows <- grouped_rows(c(500, 150), rep(list(decaying(5)), 2))
  rows[1:5] <- 1 * (rows[1:5] > 1.6)
  fit <- brief_fit(rows, groups = "group", margins = "rank", iter = 300)
  found <- node_centrality(fit, measures = "predictability", compare = "groups")
  expect_true(all(-1 <= found$lower & found$lower < -0.1 & 0.1 < found$upper & found$upper <= 1))
})
