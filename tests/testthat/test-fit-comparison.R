small <- ~ Girth * Volume + Height
large <- ~ Girth * Volume + Height * Volume

test_that("a change in one small variable makes the data other data", {
  fine <- transform(trees, Height = Height / 1e9)
  fit <- fit_concentration(fine, small)
  other <- fit_concentration(transform(fine, Height = 2 * Height - mean(Height)), large)
  expect_refused(anova(fit, other), "argument", "same data")
  renamed <- fit_concentration(stats::setNames(fine, letters[1:3]), ~ a * b * c)
  expect_refused(anova(fit, renamed), "argument", "same data")
})

test_that("rows and their covariances are the same data, in any order", {
  fit <- fit_concentration(trees, small)
  expect_equal(
    anova(fit, fit_concentration(cov_data(cov(trees[3:1]), 31), large)),
    anova(fit, fit_concentration(trees, large))
  )
  from_covariances <- fit_concentration(cov_data(cov(trees), 31), small)
  skewed <- fit_skew_normal(trees, small, penalty = TRUE)
  expect_equal(anova(from_covariances, skewed), anova(fit, skewed))
})

test_that("fits of every model are matched by position where one has no names", {
  skewed <- function(data, graph, clique) {
    fit_skew_normal(data, graph, clique = clique, penalty = TRUE)
  }
  first <- skewed(trees, small, "Volume")
  named <- anova(first, skewed(trees, large, "Volume"))
  expect_false(is.na(named[["Pr(>Chi)"]][2]))
  expect_equal(anova(first, skewed(unname(as.matrix(trees)), cbind(1:2, 3), 3)), named)
})

test_that("nested Gaussian fits keep their test beside a skew-normal one", {
  fits <- list(fit_concentration(trees, small), fit_concentration(trees, large))
  table <- anova(fits[[1]], fits[[2]], fit_skew_normal(trees, large, penalty = TRUE))
  expect_equal(table[["Pr(>Chi)"]], c(anova(fits[[1]], fits[[2]])[["Pr(>Chi)"]], NA))
})

test_that("anova() names an argument that it cannot use", {
  gaussian <- fit_concentration(trees, large)
  skewed <- fit_skew_normal(trees, large, penalty = TRUE)
  expect_refused(anova(gaussian, gaussian, test = "Chisq"), "argument", "Unknown.*`test`")
  expect_refused(anova(skewed, nsims = 9), "argument", "`nsims`")
  expect_refused(anova(skewed, 9), "argument", "further maximum-likelihood fits")
  expect_refused(anova(skewed, gaussian, nsim = 9), "argument", "`nsim`")
  expect_refused(anova(gaussian, fit_covariance(trees, large)), "argument", "same model")
})
