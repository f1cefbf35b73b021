plain_fit <- function(..., iter = 500) hushed(learn_plain(..., iter = iter, chains = 2))

flags_of <- function(data, ...) {
  checks <- check_fit(plain_fit(data, ...))
  checks[checks$flagged, ]
}

test_that("each fault is flagged with its remedy, and the remedy clears it", {
  set.seed(1)
  clean <- gaussian_rows(300, decaying(4))
  checks <- check_fit(plain_fit(clean))
  expect_named(checks, c("check", "variables", "observed", "lower", "upper", "flagged", "remedy"))
  expect_equal(checks$flagged, checks$observed < checks$lower | checks$observed > checks$upper)
  expect_false(any(checks$flagged))

  heavy <- t_rows(300, decaying(4), 4)
  flags <- flags_of(heavy)
  expect_equal(unique(flags$remedy[flags$check == "tails"]), "tails = \"t\"")
  expect_equal(nrow(flags_of(heavy, tails = "t")), 0)

  skewed <- resn(300, 0, diag(4), c(8, 0, 0, 0))
  flags <- flags_of(skewed)
  expect_equal(flags$variables[flags$check == "skewness"], "V1")
  expect_match(flags$remedy[flags$check == "skewness"], "skew_normal")
  expect_equal(nrow(flags_of(skewed, "skew_normal")), 0)

  curved <- as.data.frame(clean)
  curved$V4 <- curved$V4 + 0.4 * curved$V1^2
  flags <- flags_of(curved)
  expect_match(flags$remedy[flags$variables == "V4 ~ V1^2"], "covariates = ~ poly\\(V1, 2\\)")
  expect_equal(nrow(flags_of(curved, covariates = ~ poly(V1, 2))), 0)

  series <- series_rows(300, diag(c(0.5, 0, 0, 0)))
  flags <- flags_of(series[-1])
  expect_equal(
    unlist(flags[c("check", "variables")]), c(check = "serial dependence", variables = "V1")
  )
  expect_match(flags$remedy, "lags = 1")
  expect_equal(nrow(flags_of(series[sample(300), ], time = "time", lags = 1)), 0)
})

test_that("the statistics are the textbook ones", {
  set.seed(2)
  x <- cbind(a = stats::rexp(4000), b = stats::runif(4000), c = stats::rnorm(4000))
  checks <- check_fit(plain_fit(x), vars = 1:2)
  observed <- split(checks$observed, checks$check)
  # Hosking (1990), Table 1.
  expect_within(observed$skewness, c(1 / 3, 0), 0.025)
  expect_within(observed$tails[1:2], c(1 / 6, 0), 0.025)
  distances <- stats::mahalanobis(x[, 1:2], colMeans(x[, 1:2]), stats::cov(x[, 1:2]))
  expect_within(observed$tails[3], mean(distances^2) / 8, 0.002)
  expect_within(observed$`serial dependence`[1], stats::acf(x[, 1], plot = FALSE)$acf[2], 1e-4)
  expect_equal(checks$remedy[2], "margins = \"rank\"")
})

test_that("centring in subjects, missing values and ranks raise no flag", {
  set.seed(3)
  id <- rep(1:150, each = 3)
  data <- data.frame(gaussian_rows(450, decaying(3, 0.7)))
  expect_equal(nrow(flags_of(cbind(data + stats::rexp(150)[id], id), subject = "id")), 0)
  data$X2[data$X1 > 0] <- NA
  data$X3 <- data$X3 > 1
  checks <- check_fit(plain_fit(data))
  expect_false(any(checks$flagged))
  expect_equal(checks$variables[checks$check == "skewness"], c("X1", "X2"))
  panel <- series_rows(8, diag(0.5, 3), subjects = 60, between = 2)
  expect_equal(nrow(flags_of(panel, subject = "id", time = "time", lags = 1)), 0)
  expect_equal(flags_of(panel, subject = "id", time = "time")$check, rep("serial dependence", 3))
})

test_that("checks print and plot, and a part of them is a plain table", {
  set.seed(4)
  checks <- check_fit(plain_fit(exp(gaussian_rows(200, decaying(3)))))
  expect_output(print(checks), "skewness: 3 of 3 flagged. Try model = \"skew_normal\".*One fault")
  expect_equal(plotted(plot(checks)), as.data.frame(checks))
  expect_equal(class(checks[1:2, ]), "data.frame")
})

test_that("a fit keeps its rows only up to a stated size", {
  set.seed(5)
  data <- data.frame(gaussian_rows(60000, diag(2)), age = stats::rnorm(60000))
  fit <- learn_plain(data, covariates = ~age, iter = 100)
  expect_lt(as.double(object.size(fit)), 5e5)
  expect_output(print(check_fit(fit)), "5,000 of 60,000 rows")
  expect_refused(simulate(fit), "limit", "`newdata`")
  expect_equal(nrow(simulate(fit, newdata = data[1:3, ])[[1]]), 3)
  expect_refused(check_fit(learn_plain(cov_data(anxiety, 684))), "argument", "needs the rows")
  expect_refused(check_fit(learn_plain(trees, prior_only = TRUE)), "argument", "prior_only")
  expect_refused(check_fit(hushed(learn_plain(trees[1:8, ]))), "data", "at least 10 rows")
})
