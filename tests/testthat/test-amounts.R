# Shares and counts.

is_path <- abs(outer(1:20, 1:20, `-`)) == 1
wrong_edges <- function(fit) sum((edge_probs(fit)[1:20, 1:20] > 0.5) != is_path) / 2
logs <- with_seed(1, gaussian_rows(400, decaying(20, 0.45)) + rep(stats::rnorm(20), each = 400))
colnames(logs) <- paste0("X", 1:20)
shares <- proportions(exp(logs), 1)
reads_of <- function(logs, depth) {
  replace(logs, TRUE, stats::rpois(length(logs), exp(logs + stats::rnorm(nrow(logs), depth, 0.7))))
}
counts <- with_seed(2, reads_of(logs, 1))

test_that("shares, their logarithms and their centred log-ratios give the graph of the amounts", {
  set.seed(3)
  fit <- brief_fit(shares)
  expect_lte(wrong_edges(fit), 1)
  expect_match(printout(fit), "Shares: all columns")
  expect_within(diag(coef(fit, "covariance")), apply(logs, 2, stats::var), 0.15)
  forms <- list(100 * shares, log(shares), round(log2(100 * shares), 3), logs - rowMeans(logs))
  for (x in forms) expect_within(coef(brief_fit(x)), coef(fit), 0.03)
  # Each row's total says nothing.
  expect_within(coef(brief_fit(shares * stats::rexp(400), margins = "shares")), coef(fit), 0.03)
  expect_lte(wrong_edges(brief_fit(round(100 * shares))), 2)
})

test_that("under the complete graph, the variances of log-ratios are those of the sample", {
  set.seed(4)
  Sigma <- coef(brief_fit(shares[, 1:4], margins = "shares", edge_prior = 1), "covariance")
  contrasts <- cbind(diag(3), -1)
  expected <- stats::cov(log(shares[, 1:3] / shares[, 4]))
  expect_within(contrasts %*% Sigma %*% t(contrasts), unname(expected), 0.06)
})

test_that("ordinary tables and indicators are not taken for shares", {
  set.seed(5)
  for (x in list(exp(logs), counts, swiss, 2000 + logs[, 1:3])) {
    expect_false(grepl("Shares|Counts", printout(brief_fit(x, iter = 20))))
  }
  expect_refused(learn_graph(diag(4)[sample(4, 80, TRUE), ]), "collinear", "sum to a constant")
  expect_refused(learn_graph(shares, margins = "gaussian"), "collinear", "margin \"shares\"")
})

test_that("counts give the graph and the variances behind them, despite depths and zeros", {
  set.seed(6)
  fit <- brief_fit(counts, margins = "counts")
  expect_gt(mean(counts == 0), 0.15)
  expect_gt(mean(edge_probs(fit)[is_path]), 0.9)
  expect_lt(mean(edge_probs(fit)[!is_path]), 0.05)
  expect_within(mean(diag(coef(fit, "covariance"))), 1, 0.1)
  expect_within(mean(coef(fit, "covariance")[is_path]), 0.45, 0.07)
  again <- simulate(fit)[[1]]
  expect_equal(unname(rowSums(again)), rowSums(counts))
  expect_within(mean(again == 0), mean(counts == 0), 0.03)
  expect_false(any(check_fit(fit)$flagged))
})

test_that("shares without their rarest parts are no logarithms", {
  set.seed(10)
  means <- seq(4, -4, length.out = 30)
  whole <- proportions(exp(gaussian_rows(200, diag(30)) + rep(means, each = 200)), 1)
  fit <- brief_fit(whole[, 1:22], margins = "shares")
  expect_false(grepl("logarithms", printout(fit)))
  expect_lt(max(edge_probs(fit)), 0.9)
})

test_that("proportions and logs with a pseudo-count give the fit of the counts behind them", {
  set.seed(11)
  x <- reads_of(gaussian_rows(300, diag(20)) + rep(stats::rnorm(20), each = 300), 0)
  forms <- list(
    proportions(x, 1), log(x + 1) - rowMeans(log(x + 1)), log(proportions(x, 1) + 1e-6)
  )
  for (form in forms) {
    fit <- brief_fit(form, iter = 200)
    expect_match(printout(fit), "Counts: all columns, whose counts were won back")
    expect_gt(mean(rowSums(simulate(fit)[[1]]) == rowSums(x)), 0.9)
    expect_lt(max(edge_probs(fit)), 0.9)
  }
  rounded <- brief_fit(round(forms[[2]], 2), iter = 20)
  expect_match(printout(rounded), "zeros were won back")
  ratings <- apply(logs - rep(colMeans(logs), each = 400), 2, findInterval, c(-1, -0.3, 0.3, 1))
  expect_match(printout(brief_fit(ratings - rowMeans(ratings), iter = 20)), "as log-ratios")
})

test_that("deep counts are their shares", {
  set.seed(7)
  deep <- brief_fit(reads_of(logs, 12), margins = "counts", edge_prior = 0 + is_path)
  expect_within(coef(deep), coef(brief_fit(shares, edge_prior = 0 + is_path)), 0.02)
})

test_that("independent counts of unequal depth have no edges, even if they are Poisson", {
  set.seed(8)
  for (spread in c(0, 0.7)) {
    x <- reads_of(spread * gaussian_rows(150, diag(15)), 2)
    expect_lt(max(edge_probs(brief_fit(x, margins = "counts"))), 0.5)
  }
})

test_that("counts take covariates, other columns and gaps, and thinned ones are recognised", {
  set.seed(9)
  treated <- rep(0:1, 200)
  data <- data.frame(reads_of(logs + outer(treated, 1:20 == 3), 2), treated, acid = logs[, 20])
  data$acid <- data$acid + stats::rnorm(400)
  data$X1[1:20] <- NA
  margins <- stats::setNames(rep("counts", 20), colnames(logs))
  fit <- brief_fit(data, margins = margins, covariates = ~treated)
  expect_lte(wrong_edges(fit), 2)
  expect_equal(names(which(edge_probs(fit)["acid", ] > 0.9)), "X20")
  effects <- coef(fit, "covariates")["treated", 1:20]
  expect_within(effects[["X3"]] - stats::median(effects), 1, 0.3)
  filled <- imputations(fit, 1)[[1]]
  expect_equal(filled[-(1:20), 1:20], data[-(1:20), 1:20])
  expect_true(all(filled$X1 >= 0 & filled$X1 == round(filled$X1)))
  thinned <- t(apply(shares, 1, function(row) stats::rmultinom(1, 200, row)))
  expect_match(printout(brief_fit(thinned, iter = 20)), "Counts: all columns, with totals of 200")
})

test_that("faults of counts and shares are named", {
  refused <- function(x, kind, pattern, margins = "counts", ...) {
    expect_refused(learn_graph(x, margins = margins, ...), kind, pattern)
  }
  refused(replace(counts, 1, -99), "data", "no counts in: X1")
  refused(rbind(shares, 0), "data", "no shares above zero in row 401", "shares")
  unread <- brief_fit(rbind(counts, 0), margins = "counts", iter = 20)
  expect_match(printout(unread), "used 400 of 401 rows")
  refused(cbind(counts, total = rowSums(counts)), "data", "total of the other columns in: total")
  refused(counts, "argument", "at least 3 columns", c(X1 = "counts"))
  refused(counts, "argument", "counts cannot be combined with `lags`", lags = 1)
  refused(counts, "argument", "counts cannot be combined with all cov", model = "covariance")
  expect_refused(predict(brief_fit(shares, iter = 20), shares), "argument", "cannot take shares")
})
