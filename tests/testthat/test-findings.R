scores <- with_seed(1, gaussian_rows(300, decaying(4, 0.6)))
codes <- likert_codes(scores)

expect_gross <- function(data, pattern) expect_refused(doubts_about(data), "outliers", pattern)

test_that("every function that has no remedy gives the warning, once, and changes nothing", {
  set.seed(1)
  data <- replace(matrix(rnorm(600), 200), cbind(40, 2:3), 12)
  graph <- complete_graph(3)
  uses <- list(
    select_graph, function(x) select_graph(x, "skew_normal", penalty = TRUE),
    function(x) fit_concentration(x, graph), function(x) fit_covariance(x, graph),
    function(x) fit_skew_normal(x, penalty = TRUE), function(x) update(hiw(graph), x),
    function(x) update(cov_wishart(graph), x), function(x) log_evidence(hiw(graph), x),
    function(x) log_evidence(cov_wishart(graph), x)
  )
  effect <- sprintf("%.2f, but of %.2f", cor(data)[2, 3], cor(data[-40, ])[2, 3])
  for (use in uses) {
    found <- conditions_of(use(data))
    expect_named(found, "outliers")
    expect_match(found, paste("V2 and V3 have a correlation of", effect, "without row 40[.]"))
  }
  fit <- despite("outliers", fit_concentration(data, graph))
  expect_equal(fit$Sigma, cov(data) * 199 / 200, ignore_attr = TRUE)
  expect_silent(fit_concentration(I(data), graph))
})

test_that("extreme values are named when they make or break an edge, and only then", {
  set.seed(2)
  noise <- matrix(rnorm(1000), 200)
  expect_no_doubt(replace(noise, 7, 12))
  expect_doubt(replace(scores, 7, 60), "outliers", "V1 and V2.*without row 7[.]")
  expect_gross(replace(scores, 7, 1e14), "but of 0[.][56].* without row 7[.].*I[(]data[)]")
  wild <- replace(noise, cbind(c(40, 40, 3, 3, 3, 3, 3, 9), c(2, 3, 1:5, 1)), c(12, 12, rep(NA, 6)))
  rownames(wild) <- paste0("r", 1:200)
  expect_match(doubts_about(wild)[["outliers"]], "without row 40 [(]\"r40\"[)]")
  wide <- replace(matrix(rnorm(9000), 30), cbind(4, c(17, 250)), 30)
  expect_doubt(wide[-1, ], "outliers", "V17 and V250.*row 3[.]")
})

test_that("a row that is far only from the relations between columns is found", {
  set.seed(3)
  data <- gaussian_rows(100, decaying(4, 0.99))
  data[12, ] <- c(0.7, -0.7, 0.7, -0.7)
  expect_doubt(data, "outliers", "partial correlation.*without row 12[.]")
})

test_that("well-known clean data get no warning", {
  for (data in list(swiss, attitude, exam_marks())) expect_no_doubt(data)
  skip_if_not_installed("psych")
  expect_no_doubt(psych::bfi[1:25])
})

test_that("at most 2% of clean sets get a warning, whatever their size", {
  set.seed(9)
  is_warned <- replicate(400, {
    size <- sample(c(2, 5, 12, 40), 1)
    x <- gaussian_rows(sample(c(5, 12, 30, 100, 600), 1), decaying(size, runif(1, -0.99, 0.99)))
    length(doubts_about(x)) > 0
  })
  expect_lte(mean(is_warned), 0.02)
})

test_that("the correlations without some cells are those of pairwise deletion", {
  set.seed(11)
  x <- gaussian_rows(400, decaying(4, 0.8))
  cells <- list(c(3, 9), integer(), c(9, 20, 31), 77)
  for (j in 1:4) x[cells[[j]], j] <- 7
  data <- checked_data(with_scatter(read_sample(x)))
  for (j in 1:4) x[cells[[j]], j] <- NA
  for (sums in list(
    sums_by_subtraction(data$centred, 1:4, cells, data$scatter), sums_afresh(data, 1:4, cells)
  )) {
    expect_within(correlations_without(sums, 400), cor(x, use = "pairwise.complete.obs"), 1e-4)
  }
})

test_that("a far row is found in a small table", {
  set.seed(13)
  expect_doubt(replace(matrix(rnorm(50), 10), cbind(4, 2:3), 20), "outliers", "without row 4[.]")
})

test_that("few-valued numbers get one message", {
  for (data in list(codes, (scores > 0.5) + 0)) {
    found <- conditions_of(select_graph(data))
    expect_named(found, "few_values")
    expect_match(found, "V1, V2, V3 and V4 have only [25] distinct.*Gaussian.*learn_graph")
  }
  expect_length(doubts_about(scores[1:6, ]), 0)
})

test_that("identifiers are named, and ranks and sorted measurements are not taken for them", {
  set.seed(8)
  for (column in list(list(id = 1:30), list(X = 130:101), list(code = sample(30)))) {
    data <- cbind(column, attitude)
    expect_doubt(data, "identifier", paste(names(column), "may be an identifier"))
    expect_match(printout(brief_fit(data)), paste(names(column), "may be an identifier"))
  }
  expect_doubt(cbind(id = rep(1:10, each = 3), attitude), "identifier", "id may be")
  expect_no_doubt(apply(scores, 2, rank))
  expect_no_doubt(cbind(attitude, acid = sample(99, 30)))
  expect_no_doubt(round(3 * scores[order(scores[, 1]), ]))
})

test_that("labelled codes are named if the other columns contradict their order", {
  skip_if_not_installed("haven")
  labelled <- function(values, labels) haven::labelled(values, setNames(seq_along(labels), labels))
  region <- labelled(c(2, 3, 3, 1, 1)[codes[, 4]], c("north", "east", "south"))
  data <- data.frame(scores[, 1:3], region)
  expect_doubt(data, "nominal", "codes of region seem to have no order")
  fit <- brief_fit(data)
  expect_match(printout(fit), "codes of region seem to have no order")
  checks <- check_fit(fit)
  expect_equal(checks$variables[checks$check == "nominal" & checks$flagged], "region")
  often <- labelled(codes[, 4], c("nie", "selten", "manchmal", "oft", "immer"))
  expect_no_doubt(data.frame(scores[, 1:3], often, sex = labelled(rep(1:2, 150), c("f", "m"))))
})
