two <- withr::with_seed(1, grouped_rows(
  c(40, 70), list(ring_covariance(c(0.4, 0.3, 0.3, 0.2)), ring_covariance(c(0.4, 0, -0.3, 0.2)))
))
two_tables <- even_tables(two)
two_fit <- withr::with_seed(1, learn_graph(two, groups = "group"))

test_that("two groups on four variables match enumeration over pairs of graphs", {
  set.seed(2)
  expected <- enumerated_groups(two_tables, dirichlet_log_prior)
  expect_within(group_probabilities(two_fit), expected, 0.01)
  expect_gt(max(abs(expected - enumerated_groups(two_tables, function(x) 0))), 0.1)
  sparse <- learn_graph(two, groups = "group", edge_prior = beta_bernoulli(0.5, 3))
  expected <- enumerated_groups(two_tables, function(x) dirichlet_log_prior(x, 0.5, 3))
  expect_within(group_probabilities(sparse), expected, 0.01)
})

test_that("a group's Bayes factor compares an edge with its absence, under one prior on the rest", {
  for (edge in c(2, 3)) {
    # The same prior on all else, and even odds on this edge of the second group.
    even <- function(x) {
      log(sum(vapply(0:1, function(has) exp(dirichlet_log_prior(replace(x, 6 + edge, has))), 0)))
    }
    probability <- enumerated_groups(two_tables, even)[edge, 2]
    expect_within(log(bayes_factors(two_fit[["b"]])[edge]), stats::qlogis(probability), 0.05)
  }
})

test_that("fixed edge probabilities hold in each group, with forced and forbidden edges", {
  set.seed(3)
  chances <- c(0.3, 0, 0.6, 0.5, 1, 0.2)
  prior <- replace(matrix(0, 4, 4), upper.tri(diag(4)), chances)
  log_prior <- function(x) {
    alone <- chances^rowSums(x) * (1 - chances)^(2 - rowSums(x))
    at_once <- (x[, 1] == x[, 2]) * ifelse(x[, 1] == 1, chances, 1 - chances)
    log(mean(vapply(1:20 / 20 - 0.025, function(u) prod(u * at_once + (1 - u) * alone), 0)))
  }
  fit <- learn_graph(two, groups = "group", edge_prior = prior + t(prior))
  expect_within(group_probabilities(fit), enumerated_groups(two_tables, log_prior), 0.01)
})

test_that("three groups match enumeration, over concentration and over covariance graphs", {
  set.seed(4)
  data <- grouped_rows(c(30, 50, 20), list(decaying(3), decaying(3, 0.3), diag(3)))
  expected <- enumerated_groups(even_tables(data), dirichlet_log_prior)
  expect_within(group_probabilities(learn_graph(data, groups = "group")), expected, 0.01)
  tables <- even_tables(data, "covariance", graphs = "all", iter = 20000, thin = 2)
  fit <- learn_plain(data, "covariance", graphs = "all", groups = "group")
  expect_within(group_probabilities(fit), enumerated_groups(tables, dirichlet_log_prior), 0.015)
})

effects <- rep(0.3, 12)
changed <- withr::with_seed(5, grouped_rows(
  c(600, 600), list(
    ring_covariance(effects), ring_covariance(replace(effects, c(1, 5), c(0, 0.58)))
  )
))
changed_fit <- withr::with_seed(5, brief_fit(changed, groups = "group"))

test_that("a missing edge and a stronger one are found, and the rest are the same", {
  changes <- differences(changed_fit)
  expect_named(
    changes[1:8], c("from", "to", "first", "second", "probability", "estimate", "lower", "upper")
  )
  found <- changes[changes$verdict == "different", ]
  expect_equal(paste(found$from, found$to, found$first), c("X1 X2 a", "X5 X6 a"))
  expect_within(found$estimate, c(0.3, -0.28), 0.08)
  # Of the others, about one in eight cannot rule out a difference of 0.2.
  expect_gt(mean(changes$verdict == "same"), 0.8)
  gaps <- coef(changed_fit[["a"]]) - coef(changed_fit[["b"]])
  expect_equal(changes$estimate, gaps[cbind(changes$from, changes$to)])
  overall <- attr(changes, "overall")
  expect_true(overall$differing_lower <= 2 && overall$differing_upper >= 2 && overall$none < 0.01)
  expect_true(overall$strength_lower < 0.02 && overall$strength_upper > 0.02)
  expect_output(print(changed_fit), "a against b: the networks differ.*2 different")
  expect_output(print(summary(changed_fit)), "Differences:")
})

test_that("the scores are those of Fisher's z, given the neighbours", {
  x <- as.matrix(changed[1:600, 1:5])
  scatter <- crossprod(scale(x, scale = FALSE))
  packed <- cbind(scatter[upper.tri(scatter, diag = TRUE)])
  found <- core_blanket_correlations(packed, list(2L, c(3L, 1L), 2L, 5L, 4L), 30L, 1L)
  given <- function(i, j, others) stats::cor(residuals(stats::lm(x[, c(i, j)] ~ x[, others])))[1, 2]
  expect_equal(found$values[c(1, 2, 5)], c(given(1, 2, 3), given(1, 3, 2), given(2, 4, c(1, 3, 5))))
  expect_equal(found$given[c(1, 2, 5)], c(1, 1, 3))
})

test_that("the share of differing edges is integrated out", {
  factors <- c(40, 0.2, 0.5, 3)
  mass <- function(f) {
    likelihood <- function(share) prod(1 - share + share * factors) * f(share) / sqrt(share)
    stats::integrate(Vectorize(likelihood), 0, 1)$value
  }
  found <- differing_edges(log(factors), rep(1, 4), 0.5)
  expected <- mass(function(share) 3 * share / (1 + 2 * share)) / mass(function(share) 1)
  expect_within(found$probability[4], expected, 0.003)
  none <- mass(function(share) prod((1 - share) / (1 - share + share * factors)))
  expect_within(count_differing(found, 0.95)$none, none / mass(function(share) 1), 0.003)
})

test_that("means and units are no difference, and few rows are too few to tell", {
  set.seed(6)
  data <- grouped_rows(c(1500, 3000), rep(list(ring_covariance(effects[1:6])), 2))
  run <- function(data) with_seed(1, brief_fit(data, groups = "group"))
  expected <- differences(run(data))
  data[data$group == "b", 1:6] <- 100 + t(t(data[data$group == "b", 1:6]) * 10^(1:6 - 3))
  expect_equal(differences(run(data)), expected, tolerance = 1e-6)
  expect_output(print(run(data)), "the networks look the same")
  few <- run(data[c(1:25, 1501:1525), ])
  expect_equal(unique(as.character(differences(few)$verdict)), "undecided")
  expect_output(print(few), "too few data to tell")
})

test_that("long tails are no difference", {
  set.seed(9)
  inflation <- function(x) variance_inflation(list(x = scale(x), r = stats::cor(x)))
  # Under t rows, a correlation's variance grows by (nu - 2) / (nu - 4).
  expect_within(inflation(t_rows(1e5, decaying(3, 0.7), 12)), 10 / 8, 0.06)
  expect_within(inflation(gaussian_rows(1e5, decaying(3, 0.7))), 1, 0.03)
  data <- data.frame(t_rows(2000, ring_covariance(effects), 3), group = 1:2)
  expect_lt(max(differences(brief_fit(data, groups = "group"))$probability), 0.9)
})

test_that("a group with gaps in every column keeps the posterior that it has alone", {
  set.seed(10)
  data <- grouped_rows(c(200, 200), rep(list(decaying(4, 0.6)), 2))
  for (j in 1:4) data[sample(200, 80), j] <- NA
  fit <- brief_fit(data, groups = "group", edge_prior = 1, iter = 2000)
  alone <- brief_fit(data[1:200, 1:4], edge_prior = 1, iter = 2000)
  expect_within(coef(fit[["a"]], "covariance"), coef(alone, "covariance"), 0.03)
  expect_lt(max(differences(fit)$probability), 0.9)
})

test_that("correlations that err together are not so many differences", {
  set.seed(11)
  r <- 0.6 + 0.4 * diag(8)
  errors <- replicate(3000, stats::cor(gaussian_rows(200, r))[upper.tri(r)])
  first <- eigen(stats::cor(t(errors)), TRUE, TRUE)$values[1]
  own <- list(rows = list(r = r), df = 100)
  expect_within(1 + sum(error_loadings(list(own, own), rep(1, 28))^2), first, 0.5)
  x <- gaussian_rows(300, 0.6 + 0.4 * diag(12))
  # The split that makes the correlations differ most, of 30.
  splits <- replicate(30, sample(300) <= 150)
  gaps <- apply(
    splits, 2, function(is_in) abs(mean(stats::cor(x[is_in, ]) - stats::cor(x[!is_in, ])))
  )
  data <- data.frame(x, group = splits[, which.max(gaps)])
  fit <- brief_fit(data, "covariance", graphs = "all", groups = "group", iter = 100)
  expect_lt(attr(differences(fit), "overall")$differing, 3)
})

test_that("a checkpoint knows every group's data", {
  path <- withr::local_tempfile()
  run <- function(data, ...) brief_fit(data, ..., method = "mcmc", iter = 20, checkpoint = path)
  run(two, groups = "group")
  expect_refused(
    run(replace(two, cbind(100, 1), 0), groups = "group"), "checkpoint", "other groups"
  )
  expect_refused(run(two[1:40, 1:4]), "checkpoint", "groups' labels")
})

test_that("labels may have accents, and a fit may be renamed", {
  labels <- c("M\xc3\xa4nner", "Frauen")
  fit <- with_seed(
    1, brief_fit(transform(two, group = labels[1 + (group == "b")]), groups = "group")
  )
  expect_equal(names(fit), rev(labels))
  names(fit) <- c("F", "M")
  expect_named(hushed(update(fit, iter = 20)), c("F", "M"))
  fit$M <- NULL
  expect_refused(print(fit), "argument", "all its groups")
})

test_that("each group's fit is an ordinary posterior", {
  set.seed(7)
  own <- changed_fit[["b"]]
  expect_identical(changed_fit[[2]], own)
  expect_output(print(own), "Group: group = b")
  expect_equal(c(nobs(own), nobs(changed_fit)), c(600, 1200))
  rows <- changed[601:1200, 1:12]
  alone <- brief_fit(rows, effect_size = own$effect_size)
  expect_within(coef(own)[cbind(2:11, 3:12)], coef(alone)[cbind(2:11, 3:12)], 0.02)
  expect_equal(dim(simulate(own, n = 7)[[1]]), c(7, 12))
  expect_equal(nrow(check_fit(own)), 49)
  # A learned prior may allow tiny edges, on which the other group has a say. A wide one does not.
  wide <- brief_fit(changed, groups = "group", delta = 3)[["b"]]
  expect_within(predict(wide, rows[1:5, ]), predict(brief_fit(rows, delta = 3), rows[1:5, ]), 0.1)
  expect_equal(nrow(plotted(plot(wide))), 11)
  expect_equal(table(as.data.frame(changed_fit)$group), table(rep(c("a", "b"), 66)))
  expect_refused(changed_fit[["c"]], "names", "Its groups are \"a\" and \"b\"")
  for (verb in list(edge_probs, coef, confint, predict, simulate, weights, check_fit)) {
    expect_refused(verb(changed_fit), "argument", "fit\\[\\[\"a\"\\]\\]")
  }
  expect_refused(update(own), "argument", "all of them")
  expect_refused(differences(own), "argument", "`groups`")
})

test_that("the plot has every group and the differences, on one layout", {
  shown <- plotted(plot(changed_fit, threshold = 0.9))
  expect_equal(c(table(shown$edges$group)), c(a = 12, b = 11))
  expect_equal(nrow(shown$differences), 2)
  expect_equal(rownames(shown$layout), paste0("X", 1:12))
  species <- with_seed(1, brief_fit(iris, groups = "Species"))
  expect_equal(nrow(differences(species)), 18)
  expect_gt(nrow(plotted(plot(species, "differences"))$differences), 0)
  expect_equal(nrow(plotted(plot(species, threshold = 1))$edges), 0)
})

test_that("groups take missing values, ranks and every kind of row", {
  set.seed(8)
  arrows <- diag(0.4, 3)
  part <- function(Sigma) series_rows(12, arrows, Sigma, subjects = 40, between = 1)
  data <- rbind(cbind(part(decaying(3, 0.6)), arm = "x"), cbind(part(diag(3)), arm = "y"))
  data <- transform(data, id = paste(arm, id), V3 = ordered(likert_codes(cbind(V3))))
  data$V1[sample(960, 80)] <- NA
  # One group never gives the top answer.
  data$V3[data$arm == "y" & data$V3 == 5] <- 4
  data <- data[sample(960), ]
  fit <- brief_fit(
    data,
    groups = "arm", subject = "id", time = "time", lags = 1, covariates = ~time, tails = "t"
  )
  changes <- differences(fit)
  expect_equal(changes$probability > 0.9, c(TRUE, FALSE, TRUE))
  expect_within(diag(coef(fit[["y"]], "temporal")[, , 1]), 0.4, 0.17)
  expect_equal(unname(is.na(weights(fit[["x"]]))), data$arm == "y" | data$time == 1)
  expect_equal(nrow(imputations(fit[["y"]], 1)[[1]]), 480)
})

test_that("faults of the groups are named", {
  refused <- function(data, kind, pattern, ...) {
    expect_refused(learn_graph(data, ..., groups = "group"), kind, pattern)
  }
  refused(two[1:43, ], "data", "too few with group = b")
  refused(two[1:40, ], "data", "2 to 10 groups, and group has 1")
  refused(transform(two, group = 1:110 %% 11), "limit", "has 11")
  refused(
    transform(two, X2 = ifelse(group == "b", 1, X2)), "data", "Where group is b: .*constant.*X2"
  )
  refused(
    transform(two, X2 = ifelse(group == "b", NA, X2)), "data", "Where group is b: .*missing.*X2"
  )
  refused(two, "argument", "also a covariate", covariates = ~group)
  refused(two, "argument", "combined with homogeneous", "covariance", graphs = "homogeneous")
  refused(two, "argument", "`groups` cannot be combined", "skew_normal")
  refused(two, "argument", "Enumeration cannot take `groups`", method = "enumerate")
  refused(cov_data(anxiety, 684), "data", "needs the rows")
  unlabelled <- replace(two, cbind(c(3, 50), 5), c(NA, ""))
  refused(unlabelled, "data", "no label in group for 2 rows: 3 and 50")
  expect_message(fit <- learn_graph(unlabelled, groups = "group", na = "omit"), "left out")
  expect_equal(nobs(fit), 108)
  expect_message(learn_graph(rbind(two, NA), groups = "group"), "1 row: 111")
  coded <- replace(two, cbind(60:62, 1), -999)
  refused(coded, "codes", "^Where group is b: .*rows 60, 61 and 62")
})
