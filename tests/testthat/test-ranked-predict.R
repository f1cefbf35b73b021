items <- withr::with_seed(1, {
  z <- gaussian_rows(1500, decaying(4, 0.6))
  data.frame(
    mood = cut(z[, 1], c(-Inf, -0.5, 0.7, Inf), c("low", "fair", "high"), ordered_result = TRUE),
    sleeps = z[, 2] > -0.3, pulse = 70 + 10 * z[, 3],
    smokes = factor(z[, 4] > 1, labels = c("no", "yes"))
  )
})
item_fit <- withr::with_seed(1, brief_fit(items))

test_that("levels have the probabilities of the latent normal distribution", {
  set.seed(2)
  R <- coef(item_fit, "correlation")[, ]
  cuts <- lapply(items[-3], function(x) c(-Inf, stats::qnorm(cumsum(table(x)) / 1500)))
  box <- function(level, variables) {
    lower <- c(cuts$mood[level], -Inf, cuts$smokes[2])[variables]
    upper <- c(cuts$mood[level + 1], cuts$sleeps[2], Inf)[variables]
    at <- c(1, 2, 4)[variables]
    c(mvtnorm::pmvnorm(unname(lower), unname(upper), sigma = R[at, at]))
  }
  found <- predict(item_fit, data.frame(sleeps = c(FALSE, NA), smokes = c("yes", NA)), "mood")
  expect_equal(colnames(found), c("mood=low", "mood=fair", "mood=high"))
  expect_equal(unname(rowSums(found)), c(1, 1))
  expect_within(found[1, ], vapply(1:3, box, 0, 1:3) / box(1, 2:3), 0.025)
  expect_within(found[2, ], c(table(items$mood)) / 1500, 0.025)
  expect_lt(max(attr(found, "mcse")), 0.015)
})

test_that("a Gaussian variable is predicted from levels, and each variable from the rest", {
  set.seed(3)
  found <- predict(item_fit, data.frame(smokes = c("no", "yes")), "pulse", level = 0.8)
  summaries <- vapply(
    split(items$pulse, items$smokes), stats::quantile, numeric(3), c(0.1, 0.5, 0.9)
  )
  expect_within(cbind(found$lower, found$estimate, found$upper), t(summaries), 1.5)
  each <- predict(item_fit, items[1:300, ], level = 0.9)
  expect_equal(ncol(each$estimate), 8)
  expect_true(all(is.na(each$lower[, "smokes=yes"])))
  probit <- stats::glm(smokes ~ pulse, stats::binomial("probit"), items)
  expect_within(each$estimate[, "smokes=yes"], fitted(probit)[1:300], 0.06)
  expect_refused(predict(item_fit, data.frame(mood = "fine")), "data", "unknown \"fine\"")
})

test_that("a continuous column that was ranked is predicted through its margin", {
  set.seed(4)
  z <- gaussian_rows(2000, decaying(2, 0.8))
  fit <- brief_fit(data.frame(x = z[, 1], y = exp(z[, 2])), margins = "rank", iter = 300)
  found <- predict(fit, data.frame(x = c(-1, 0.5)), level = 0.8)
  expect_within(log(found$upper), 0.8 * c(-1, 0.5) + 0.6 * stats::qnorm(0.9), 0.1)
  expect_within(log(found$estimate), 0.8 * c(-1, 0.5) + 0.18, 0.1)
})
