scores <- with_seed(1, gaussian_rows(300, decaying(4, 0.6)))
codes <- likert_codes(scores)
series <- function(n, size, ar) replicate(size, c(arima.sim(list(ar = ar), n)))

test_that("every function that takes data gives the warning, once, and changes nothing", {
  set.seed(1)
  data <- replace(matrix(rnorm(600), 200), cbind(40, 2:3), 14)
  graph <- complete_graph(3)
  uses <- list(
    learn_graph, function(x) learn_graph(x, "covariance"), select_graph,
    function(x) select_graph(x, "skew_normal", penalty = TRUE),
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
  expect_output(print(despite("outliers", learn_graph(data))), "Doubtful data: outlying values")
})

test_that("extreme values are named when they make or break an edge, and only then", {
  set.seed(2)
  noise <- matrix(rnorm(1000), 200)
  expect_no_doubt(replace(noise, 7, 12))
  expect_doubt(replace(scores, 7, 60), "outliers", "V1 and V2.*without row 7[.]")
  expect_doubt(replace(scores, 7, 1e14), "outliers", "but of 0[.][56].* without row 7[.]")
  wild <- replace(noise, cbind(c(40, 40, 3, 3, 3, 3, 3, 9), c(2, 3, 1:5, 1)), c(14, 14, rep(NA, 6)))
  rownames(wild) <- paste0("r", 1:200)
  expect_match(doubts_about(wild)[["outliers"]], "without row 40 [(]\"r40\"[)]")
  expect_no_doubt(replace(noise, cbind(40, 2:3), 14), "rank")
  wide <- replace(matrix(rnorm(9000), 30), cbind(4, c(17, 250)), 30)
  expect_doubt(wide, "outliers", "V17 and V250.*row 4[.]")
})

test_that("a row that is far only from the relations between columns is found", {
  set.seed(3)
  data <- gaussian_rows(100, decaying(4, 0.99))
  data[12, ] <- c(0.7, -0.7, 0.7, -0.7)
  expect_doubt(data, "outliers", "partial correlation.*without row 12[.]")
})

test_that("a row of totals is recognised", {
  expect_doubt(rbind(swiss, colSums(swiss)), "outliers", "row 48 holds the totals")
  expect_doubt(rbind(Sum = round(colSums(swiss[1:8, ])), swiss[1:8, ]), "outliers", "1 .\"Sum")
  expect_doubt(rbind(swiss, colSums(swiss)), "outliers", "totals", "rank")
})

test_that("codes for missing values are recognised, also when near, many or ranked", {
  coded <- function(rows, code) replace(codes, cbind(rows, rep(c(1, 4), each = length(rows))), code)
  expect_doubt(coded(1:6, -99), "outliers", "V1 and V4.*rows 1, 2, 3, 4, 5 and 6.*-99.*NA")
  set.seed(4)
  expect_doubt(coded(sample(300, 30), 9), "outliers", "such as 9 ")
  many <- coded(sample(300, 170), 999)
  expect_doubt(many, "outliers", "such as 999")
  expect_doubt(many, "outliers", "such as 999", "rank")
  expect_doubt(data.frame(lapply(data.frame(many), ordered)), "outliers", "such as 999")
})

test_that("dependent rows get a warning where they matter", {
  set.seed(5)
  expect_doubt(series(200, 8, 0.9), "dependent_rows", "0[.][89]. in V.*worth only about [12].\\b")
  expect_doubt(series(200, 3, -0.8), "dependent_rows", "-0[.]")
  expect_doubt(series(50000, 2, 0.7), "dependent_rows", "50,000 rows")
  expect_doubt(series(60, 100, 0.9), "dependent_rows", "time series", "rank")
  subjects <- matrix(rnorm(240), 40)[rep(1:40, each = 5), ]
  expect_doubt(subjects + rnorm(1200), "dependent_rows", "repeated measures")
  expect_no_doubt(series(5000, 4, 0.2))
  expect_no_doubt(cbind(series(300, 1, 0.9), scores))
})

test_that("rows that were only sorted get none", {
  expect_no_doubt(scores[order(rowSums(scores)), ])
  expect_no_doubt(codes[do.call(order, data.frame(codes)), ])
})

test_that("a skew-normal fit checks what its covariates leave", {
  set.seed(6)
  data <- data.frame(scores[, 1:2] + cbind(sin(1:300 / 20), cos(1:300 / 20)) * 3, day = 1:300)
  expect_named(conditions_of(fit_skew_normal(data[1:2], penalty = TRUE)), "dependent_rows")
  expect_silent(fit_skew_normal(data, covariates = ~ sin(day / 20) + cos(day / 20), penalty = TRUE))
})

test_that("columns that nearly sum to a constant, or to another column, are named", {
  set.seed(7)
  amounts <- exp(matrix(rnorm(600, sd = 0.5), 120))
  shares <- amounts / rowSums(amounts)
  named <- "V1, V2, V3, V4 and V5 nearly sum to a constant"
  expect_doubt(round(100 * shares, 1), "collinear", named)
  expect_doubt(cbind(round(100 * shares), scores[1:120, ] * 1e3), "collinear", named)
  expect_doubt(replace(round(shares, 2), 1:10, NA), "collinear", named, "rank")
  expect_doubt(cov_data(cov(round(shares, 3)), 120), "collinear", named)
  wide <- exp(matrix(rnorm(1500, sd = 0.2), 30))
  expect_doubt(round(100 * wide / rowSums(wide), 1), "collinear", "42 more nearly sum")
  expect_doubt(cbind(scores, round(rowSums(scores[, 1:3]), 1)), "collinear", "V5 is nearly a sum")
  expect_doubt(cbind(scores, round(rowMeans(scores), 2)), "collinear", "V5 is nearly a sum")
  expect_no_doubt(gaussian_rows(100, decaying(6, -0.99)))
})

test_that("identifiers are named, and ranks are not taken for them", {
  set.seed(8)
  for (column in list(list(id = 1:30), list(X = 130:101), list(code = sample(30)))) {
    expect_doubt(cbind(column, attitude), "identifier", paste0(", ", names(column), " may be"))
  }
  expect_doubt(cbind(attitude, patientID = sample(9999, 30)), "identifier", "patientID")
  expect_no_doubt(apply(scores, 2, rank))
  expect_no_doubt(cbind(attitude, acid = sample(99, 30)))
})

test_that("levels that were left in alphabetical order are named", {
  with_item <- function(labels, ...) {
    data.frame(scores[, 1:3], item = ordered(labels[codes[, 4]], ...))
  }
  agreement <- c("strongly disagree", "disagree", "neutral", "agree", "strongly agree")
  expect_doubt(with_item(agreement), "level_order", "of item.*agree < disagree < neutral.*levels =")
  expect_doubt(with_item(c("1", "2", "5", "10", "20")), "level_order", "1 < 10 < 2")
  expect_no_doubt(with_item(agreement, agreement))
  for (labels in list(1:5, LETTERS[1:5], c("ant", "bee", "cat", "dog", "elk"))) {
    expect_no_doubt(with_item(labels))
  }
  unrelated <- ordered(with_seed(1, sample(c("mild", "moderate", "severe"), 300, TRUE)))
  expect_no_doubt(data.frame(scores, unrelated))
})

test_that("labelled codes are named unless their labels grade something", {
  skip_if_not_installed("haven")
  labelled <- function(values, labels) haven::labelled(values, setNames(seq_along(labels), labels))
  region <- labelled(rep(1:3, 100), c("north", "east", "south"))
  expect_doubt(data.frame(scores, region), "nominal", "in region.*1 = north")
  expect_doubt(data.frame(scores, region), "nominal", "region", "rank")
  often <- labelled(codes[, 4], c("never", "rarely", "sometimes", "often", "always"))
  expect_no_doubt(data.frame(scores[, 1:3], often, sex = labelled(rep(1:2, 150), c("f", "m"))))
  german <- c("nie", "selten", "manchmal", "oft", "immer")
  expect_no_doubt(data.frame(a = labelled(codes[, 1], german), b = labelled(codes[, 2], german)))
})

test_that("few-valued numbers get one message, unless they are ranked", {
  for (data in list(codes, (scores > 0.5) + 0)) {
    found <- conditions_of(learn_graph(data, iter = 1))
    expect_named(found, "few_values")
    expect_match(found, "V1, V2, V3 and V4 have only [25] distinct.*Gaussian.*margins = \"rank\"")
    expect_length(doubts_about(data, "rank"), 0)
  }
  expect_length(doubts_about(scores[1:6, ]), 0)
})

test_that("well-known clean data get no warning", {
  for (data in list(swiss, attitude, exam_marks())) {
    for (margins in c("auto", "rank")) expect_no_doubt(data, margins)
  }
  skip_if_not_installed("psych")
  expect_no_doubt(psych::bfi[1:25])
  expect_no_doubt(data.frame(lapply(psych::bfi[1:25], ordered)))
})

test_that("at most 2% of clean sets get a warning, whatever their size", {
  set.seed(9)
  is_warned <- replicate(400, {
    size <- sample(c(2, 5, 12, 40), 1)
    x <- gaussian_rows(sample(c(5, 12, 30, 100, 600), 1), decaying(size, runif(1, -0.99, 0.99)))
    if (nrow(x) >= 30 && runif(1) < 0.3) x[sample(length(x), length(x) / 10)] <- NA
    any(!names(doubts_about(x)) %in% "rows")
  })
  expect_lte(mean(is_warned), 0.02)
})

test_that("data with no complete row are checked without harm", {
  set.seed(10)
  expect_no_doubt(replace(matrix(rnorm(6000), 60), cbind(1:60, 1:60), NA))
})

test_that("the correlations without some cells are those of pairwise deletion", {
  set.seed(11)
  x <- gaussian_rows(400, decaying(4, 0.8))
  cells <- list(c(3, 9), integer(), c(9, 20, 31), 77)
  for (j in 1:4) x[cells[[j]], j] <- 7
  data <- checked_data(with_scatter(sample_of(x)))
  for (j in 1:4) x[cells[[j]], j] <- NA
  for (sums in list(
    sums_by_subtraction(data$centred, 1:4, cells, data$scatter), sums_afresh(data, 1:4, cells)
  )) {
    expect_within(correlations_without(sums, 400), cor(x, use = "pairwise.complete.obs"), 1e-4)
  }
})

test_that("codes are recognised beside any kind of column", {
  set.seed(12)
  put <- function(values, code, count = 25) {
    replace(matrix(values, 300), cbind(sample(300, count), rep(1:2, each = count)), code)
  }
  for (count in c(160, 240)) {
    expect_doubt(put(rnorm(1500, 50, 10), -999, count), "outliers", "such as -999 ")
  }
  for (code in list(8, 8:9, -2)) {
    expect_doubt(put(sample(5, 1500, TRUE), code, 40), "outliers", "like codes")
  }
  expect_doubt(put(sample(0:10, 1500, TRUE), -9), "outliers", "such as -9 ")
  expect_doubt(put(pmax(round(rnorm(1500, 45, 15)), 0), -9), "outliers", "such as -9 ")
  expect_doubt(put(runif(1500), -999.9, 40), "outliers", "such as -999.9 ", "rank")
  for (data in list(mtcars, trees)) expect_no_doubt(data)
})

test_that("a far row is found in a small table, and totals wherever they stand", {
  set.seed(13)
  expect_doubt(replace(matrix(rnorm(50), 10), cbind(4, 2:3), 20), "outliers", "without row 4[.]")
  expect_doubt(rbind(swiss, colSums(swiss), colMeans(swiss)), "outliers", "row 48 holds the totals")
  expect_doubt(rbind(swiss, colSums(swiss))[c(1:20, 48, 21:47), ], "outliers", "row 21 .*totals")
})

test_that("seasons and running counts are dependent rows too", {
  set.seed(14)
  expect_doubt(series(300, 8, c(0, 0, 0, 0.9)), "dependent_rows", "at lag 4 is")
  expect_doubt(apply(matrix(rpois(600, 2), 200), 2, cumsum), "dependent_rows", "time series")
})

test_that("parts of any whole are named, and columns that agree by luck are not", {
  set.seed(15)
  amounts <- exp(matrix(rnorm(600, sd = 0.5), 120))
  expect_doubt(round(24 * amounts / rowSums(amounts)), "collinear", "sum to a constant")
  expect_doubt(amounts / rowSums(amounts), "collinear", "sum to a constant")
  expect_doubt(cbind(codes, codes[, 2]), "collinear", "V2 and V5 duplicate")
  for (set in 1:15) {
    expect_no_doubt(replace(round(matrix(rnorm(2000), 100), 1), runif(2000) < 0.15, NA))
    binary <- matrix(rbinom(5000, 1, 0.2), 25)
    expect_no_doubt(binary[, colSums(binary) > 0])
  }
})

test_that("subjects' numbers are identifiers when repeated, and an index with ties is not", {
  expect_doubt(cbind(id = rep(1:6, each = 5), attitude), "identifier", "id may be")
  expect_no_doubt(cbind(attitude[-1], index = attitude$rating))
})
