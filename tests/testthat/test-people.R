# Subjects with slopes of their own, and the network between them.

arrows <- replace(diag(0.3, 4), cbind(1, 2), 0.25)
varied <- with_seed(1, people_rows(30, 100, arrows, 0.15, decaying(4, 0.5)))
fit <- with_seed(2, diary_fit(varied))
own_regressions <- vapply(split(varied[-(1:2)], varied$id), function(x) {
  stats::coef(stats::lm(as.matrix(x[-1, ]) ~ as.matrix(x[-100, ])))[-1, ]
}, arrows)

test_that("the temporal edges are the average subject's, with the error of a mean over subjects", {
  found <- as.data.frame(fit, type = "temporal")
  expect_equal(arrow_square(found, "probability") > 0.5, arrows != 0)
  is_arrow <- arrows != 0
  means <- apply(own_regressions, 1:2, mean)
  errors <- apply(own_regressions, 1:2, stats::sd) / sqrt(30)
  expect_within(arrow_square(found, "estimate")[is_arrow], means[is_arrow], 0.04)
  widths <- arrow_square(found, "upper") - arrow_square(found, "lower")
  expect_within(mean(widths[is_arrow]) / mean(3.92 * errors[is_arrow]), 1, 0.2)
  expect_match(printout(fit), "slopes vary by 0.1[3-7] between variables")
  # Their own slopes explain why the rows of a subject look alike.
  expect_lt(fit$design_effect, 1.3)
})

test_that("a subject's slopes beat both the common ones and their own regression", {
  own <- as.data.frame(fit, type = "subjects")
  expect_named(own, c("subject", "type", "from", "to", "estimate", "lower", "upper", "lag"))
  own <- own[own$type == "temporal", ]
  each <- function(column) unlist(lapply(split(own, own$subject), arrow_square, column))
  truth <- unlist(attr(varied, "own"))
  error <- function(estimates) mean((c(estimates) - truth)^2)
  expect_lt(error(each("estimate")), 0.8 * error(own_regressions))
  expect_lt(error(each("estimate")), 0.5 * error(coef(fit, "temporal")))
  expect_within(mean(each("lower") < truth & truth < each("upper")), 0.95, 0.035)
})

test_that("own slopes follow the units, the labels and the order of the data", {
  set.seed(3)
  other <- transform(varied, X2 = 100 * X2 + 7, id = paste0("p", 100 - id))
  other <- other[sample(3000), c(1:2, 6:3)]
  own <- lapply(list(fit, diary_fit(other)), function(fit) {
    own <- as.data.frame(fit, type = "subjects")
    own[own$type == "temporal" & own$from == "X1" & own$to == "X2", ]
  })
  at <- match(paste0("p", 100 - own[[1]]$subject), own[[2]]$subject)
  expect_within(own[[2]]$estimate[at] / 100, own[[1]]$estimate, 0.02)
})

test_that("subjects who do not differ keep the answer of shared slopes", {
  set.seed(4)
  alike <- people_rows(30, 100, arrows)
  shared <- diary_fit(alike, design_effect = 1, delta = 3)
  expect_match(printout(shared), "All subjects share their slopes: the textbook model")
  own <- diary_fit(alike)
  expect_within(coef(own, "temporal"), coef(shared, "temporal"), 0.01)
  expect_match(printout(own), "slopes vary by 0.0[0-4] between variables")
})

test_that("a subject's contemporaneous edges beat the common ones and their own alone", {
  set.seed(5)
  covariances <- asplit(stats::rWishart(30, 50, decaying(4, 0.5) / 50), 3)
  data <- people_rows(30, 60, 0 * arrows, within = covariances)[-2]
  partials <- function(Sigma) -stats::cov2cor(solve(Sigma))[lower.tri(Sigma)]
  truth <- unlist(lapply(covariances, partials))
  alone <- unlist(lapply(split(data[-1], data$id), function(x) partials(stats::cov(x))))
  within <- brief_fit(data, subject = "id")
  own <- as.data.frame(within, type = "subjects")
  error <- function(estimates) mean((estimates - truth)^2)
  expect_lt(error(own$estimate), 0.8 * min(error(alone), error(as.data.frame(within)$estimate)))
  expect_gt(mean(own$lower < truth & truth < own$upper), 0.88)
})

test_that("predictions and simulations use a subject's own slopes", {
  set.seed(6)
  predicted <- hushed(predict(fit, varied, names(varied)[3:6]))
  errors <- as.matrix(varied[3:6]) - as.matrix(predicted)
  expect_within(colMeans(errors^2, na.rm = TRUE), 1, 0.08)
  x <- split(simulate(fit)[[1]], varied$id)
  again <- vapply(x, function(x) stats::cor(x$X1[-1], x$X1[-100]), 0)
  seen <- vapply(split(varied$X1, varied$id), function(x) stats::cor(x[-1], x[-100]), 0)
  expect_gt(stats::cor(again, seen), 0.4)
})

test_that("an edge within subjects is none between them, and one between is found", {
  set.seed(7)
  within <- one_correlation(4, 1:2, 0.7)
  between <- one_correlation(4, 3:4, 0.5) / 2
  expect_between <- function(fit) {
    found <- as.data.frame(fit, type = "between")
    expect_equal(found$probability > 0.5, found$from == "X3")
    expect_true(found$lower[6] < 0.5 && found$upper[6] > 0.5)
  }
  panel <- people_rows(400, 4, 0 * arrows, 0, within, between)[-2]
  expect_gt(edge_probs(learn_graph(rowsum(panel[-1], panel$id)))[1, 2], 0.99)
  plain <- brief_fit(panel, subject = "id")
  expect_between(plain)
  seed <- .Random.seed
  expect_identical(as.data.frame(plain, type = "between"), as.data.frame(plain, type = "between"))
  expect_identical(.Random.seed, seed)

  # Rows in time leave more of their edges in the means, with or without `lags`.
  serial <- people_rows(150, 10, diag(0.5, 4), 0, within, between * 2)
  expect_between(diary_fit(serial))
  expect_between(brief_fit(serial, subject = "id", time = "time"))
})

test_that("with many rows each, the network between subjects is that of their means", {
  set.seed(8)
  data <- people_rows(60, 100, 0 * arrows, between = 9 * decaying(4, 0.7))[-2]
  found <- as.data.frame(brief_fit(data, subject = "id"), type = "between")
  partials <- -stats::cov2cor(solve(stats::cov(rowsum(data[-1], data$id))))
  is_edge <- c(TRUE, FALSE, FALSE, TRUE, FALSE, TRUE)
  expect_within(found$estimate[is_edge], partials[lower.tri(partials)][is_edge], 0.12)
  expect_gt(min(found$probability[is_edge]), 0.9)
})

test_that("subjects whose means do not differ have no edges between them", {
  set.seed(9)
  data <- people_rows(60, 10, 0 * arrows, 0, decaying(4, 0.7), diag(1e-8, 4))
  expect_lt(max(as.data.frame(diary_fit(data, iter = 2000), type = "between")$probability), 0.6)
})

test_that("ratings and missed prompts give all three networks", {
  set.seed(10)
  within <- one_correlation(4, 2:3, 0.5)
  data <- people_rows(50, 40, arrows, 0.1, within, one_correlation(4, 3:4, 0.8))
  data[3:6] <- lapply(data[3:6], findInterval, c(-1.5, -0.5, 0.5, 1.5))
  data[stats::runif(2000) < 0.2, 3:6] <- NA
  data$X4[sample(2000, 100)] <- NA
  rated <- diary_fit(data, margins = "rank", iter = 300)
  probable <- function(type) {
    with(as.data.frame(rated, type = type), paste(from, to)[probability > 0.9 & from != to])
  }
  expect_equal(
    lapply(c("temporal", "contemporaneous", "between"), probable), list("X1 X2", "X2 X3", "X3 X4")
  )
  expect_false(anyNA(as.data.frame(rated, type = "subjects")))
})

test_that("in- and out-strength sum the arrows between variables, in standard units", {
  strengths <- node_centrality(fit, type = "temporal")
  expect_equal(strengths$measure, rep(c("in_strength", "out_strength"), each = 4))
  slopes <- abs(arrow_square(as.data.frame(fit, type = "temporal"), "standardised")) * (1 - diag(4))
  expect_within(strengths$estimate, c(colSums(slopes), rowSums(slopes)), 0.02)
  expect_refused(node_centrality(learn_graph(swiss), type = "temporal"), "argument", "`lags = 1`")
})

test_that("the plots return what they draw, and loops do not set the scale of the arrows", {
  own <- as.data.frame(fit, type = "subjects")
  shown <- plotted(plot(fit, "temporal", subject = "17"))
  expect_equal(nrow(merge(shown, own[own$subject == 17, ])), nrow(shown))
  expect_true(all(c("X1 X2", "X4 X4") %in% paste(shown$from, shown$to)))
  expect_equal(plotted(plot(fit, subject = 17))$to[1:3], c("X2", "X3", "X4"))
  expect_equal(nrow(plotted(plot(fit, "between", threshold = 0))), 6)
  set.seed(11)
  sticky <- diary_fit(people_rows(20, 200, replace(diag(0.8, 2), 3, 0.1), 0))
  expect_true("+0.15 or more" %in% text_drawn(plot(sticky, "temporal")))
})

test_that("too few subjects or rows for a network are an error that says which", {
  set.seed(12)
  few <- diary_fit(varied[varied$id <= 5, ], iter = 20)
  expect_refused(as.data.frame(few, type = "between"), "argument", "10 subjects.* only 5")
  expect_null(summary(few)$between)
  short <- diary_fit(varied[varied$time <= 4, ], iter = 20)
  expect_refused(as.data.frame(short, type = "subjects"), "argument", "too few rows")
  expect_refused(plot(fit, subject = 31), "argument", "`subject` must be one of 1, 2")
  expect_refused(plot(learn_graph(swiss), "between"), "argument", "needs `subject`")
  centred <- brief_fit(transform(varied[-2], X2 = X2 - stats::ave(X2, id)), subject = "id")
  expect_refused(as.data.frame(centred, type = "between"), "argument", "same mean of X2")
  uneven <- diary_fit(transform(varied, arm = ifelse(id > 4, "a", "b")), groups = "arm", iter = 20)
  expect_refused(as.data.frame(uneven, type = "between"), "argument", "arm is b.* only 4")
})
