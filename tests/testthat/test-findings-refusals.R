scores <- with_seed(1, gaussian_rows(300, decaying(4, 0.6)))
codes <- likert_codes(scores)

# The refusal holds under any margins, and I() lifts it.
expect_fault <- function(data, kind, pattern) {
  for (margins in c("auto", if (!inherits(data, "cov_data")) "rank")) {
    expect_refused(learn_graph(data, margins = margins), kind, pattern)
  }
  expect_taken(I(data))
}

expect_taken <- function(data) testthat::expect_no_error(hushed(sample_of(data)))

test_that("every function that takes data refuses them", {
  data <- rbind(swiss, colSums(swiss))[1:3]
  graph <- complete_graph(3)
  uses <- list(
    learn_graph, learn_plain, select_graph, function(x) fit_concentration(x, graph),
    function(x) fit_covariance(x, graph), fit_skew_normal, function(x) update(hiw(graph), x),
    function(x) log_evidence(cov_wishart(graph, U = "variances"), x)
  )
  for (use in uses) expect_refused(use(data), "totals", "row 48 holds the totals")
})

test_that("the line of code in a refusal is a way on", {
  frame <- data.frame(scores)
  tables <- list(
    rbind(frame + 5, colSums(frame + 5)), transform(frame, total = X1 + X2 + X3),
    transform(frame, copy = X2), replace(frame, cbind(1:9, 2), -999), t(attitude),
    cbind(scores, rowMeans(scores)), replace(scores, 1:9, 999)
  )
  for (given in tables) {
    text <- tryCatch(learn_graph(given), wishgraph_error_data = conditionMessage)
    lines <- setdiff(gsub("`", "", regmatches(text, gregexpr("`[^`]+`", text))[[1]]), "data")
    expect_length(lines, 2)
    for (line in lines) {
      data <- given
      result <- eval(str2lang(line))
      expect_taken(if (grepl("<-", line, fixed = TRUE)) data else result)
    }
  }
})

test_that("a row of totals is recognised wherever it stands", {
  totalled <- rbind(swiss, colSums(swiss))
  expect_fault(totalled, "totals", "row 48 holds the totals")
  expect_fault(rbind(Sum = round(colSums(swiss[1:8, ])), swiss[1:8, ]), "totals", "1 .\"Sum")
  expect_fault(rbind(totalled, colMeans(swiss)), "totals", "row 48 holds the totals")
  expect_fault(totalled[c(1:20, 48, 21:47), ], "totals", "row 21 .*totals")
})

test_that("codes for missing values are recognised, also when near, many or ordered", {
  coded <- function(rows, code) replace(codes, cbind(rows, rep(c(1, 4), each = length(rows))), code)
  expect_fault(coded(1:6, -99), "codes", "V1 and V4 hold -99 .*rows 1, 2, 3, 4, 5 and 6.*NA")
  set.seed(4)
  expect_fault(coded(sample(300, 30), 9), "codes", "hold 9 ")
  many <- coded(sample(300, 170), 999)
  expect_fault(many, "codes", "hold 999")
  expect_fault(data.frame(lapply(data.frame(many), ordered)), "codes", "hold 999")
})

test_that("codes are recognised beside any kind of column", {
  set.seed(12)
  put <- function(values, code, count = 25) {
    replace(matrix(values, 300), cbind(sample(300, count), rep(1:2, each = count)), code)
  }
  for (count in c(160, 240)) expect_fault(put(rnorm(1500, 50, 10), -999, count), "codes", "-999 ")
  for (code in list(8, 8:9, -2)) expect_fault(put(sample(5, 1500, TRUE), code, 40), "codes", "code")
  expect_fault(put(sample(0:10, 1500, TRUE), -9), "codes", "hold -9 ")
  expect_fault(put(pmax(round(rnorm(1500, 45, 15)), 0), -9), "codes", "hold -9 ")
  expect_fault(put(runif(1500), -999.9, 40), "codes", "hold -999.9 ")
  expect_fault(put(rnorm(1500), -9), "codes", "hold -9 ")
  expect_fault(put(round(exp(rnorm(1500, 8))), -99), "codes", "hold -99 ")
  for (count in c(10, 75)) expect_fault(put(sample(7, 1500, TRUE), 9, count), "codes", "hold 9 ")
  expect_fault(put(codes - 1, -1, 40), "codes", "hold -1 ")
  for (data in list(codes - 2, round(scores + 1.5) + (scores < -3), 3^pmin(codes - 1, 2))) {
    expect_taken(data)
  }
  cylinders <- cbind(scores, sample(c(4, 4, 5, 6, 6, 8, 8), 300, TRUE))
  for (data in list(mtcars, trees, cylinders)) expect_taken(data)
})

test_that("sums, means and copies of columns are named", {
  expect_fault(transform(trees, Total = Girth + Height), "collinear", "Total is a sum.*Girth and H")
  expect_fault(cbind(scores, round(rowSums(scores[, 1:3]), 1)), "collinear", "V5 is a sum")
  expect_fault(cbind(scores, round(rowMeans(scores), 2)), "collinear", "V5 is a sum or a mean")
  expect_fault(cbind(round(rowMeans(codes[, 1:3]), 1), codes), "collinear", "V1 is.* V2, V3 and V4")
  expect_fault(cbind(codes, round(rowMeans(codes))), "collinear", "V5 is a sum or a mean")
  expect_fault(cbind(codes, codes[, 2]), "collinear", "V2 and V5 duplicate")
  set.seed(6)
  wide <- matrix(rnorm(1200), 20)
  expect_fault(cbind(wide, rowSums(wide)), "collinear", "V61 is a sum")
  # A gross row hides neither an identity, nor makes one.
  expect_fault(rbind(cbind(scores, rowSums(scores)), c(1e5, 0, 1e5, 0, 0)), "collinear", "V5")
  expect_taken(rbind(scores, c(1e8, 0, 1e8, 1e8)))
  expect_taken(gaussian_rows(100, decaying(6, -0.99)))
  expect_taken(volcano)
})

test_that("one identity in I() does not excuse another", {
  data <- transform(data.frame(scores), first = I(X1 + X2))
  expect_taken(data)
  expect_refused(learn_graph(transform(data, second = X3 + X4)), "collinear", "second is a sum")
})

test_that("parts of any whole are named, and columns that agree by luck are not", {
  set.seed(7)
  amounts <- exp(matrix(rnorm(600, sd = 0.5), 120))
  shares <- amounts / rowSums(amounts)
  wide <- exp(matrix(rnorm(1500, sd = 0.2), 30))
  tables <- list(
    shares, round(100 * shares, 1), round(24 * shares), replace(round(shares, 2), 1:10, NA),
    cbind(round(100 * shares), scores[1:120, ] * 1e3), cov_data(cov(round(shares, 3)), 120)
  )
  named <- "V1, V2, V3, V4 and V5 sum to a constant"
  for (data in tables[5:6]) expect_fault(data, "collinear", named)
  for (data in tables[1:4]) {
    expect_match(printout(brief_fit(data, iter = 20)), "Shares: all columns")
    expect_refused(learn_graph(data, margins = "gaussian"), "collinear", named)
  }
  wide <- round(100 * wide / rowSums(wide), 1)
  expect_refused(learn_graph(wide, margins = "gaussian"), "collinear", "42 more sum")
  for (set in 1:15) {
    expect_taken(replace(round(matrix(rnorm(2000), 100), 1), runif(2000) < 0.15, NA))
    binary <- matrix(rbinom(5000, 1, 0.2), 25)
    expect_taken(binary[, colSums(binary) > 0])
  }
})

test_that("alphabetical levels are refused if the data contradict them, in any language", {
  with_item <- function(labels, ...) {
    data.frame(scores[, 1:3], item = ordered(labels[codes[, 4]], ...))
  }
  agreement <- c("strongly disagree", "disagree", "neutral", "agree", "strongly agree")
  expect_fault(with_item(agreement), "level_order", "of item.*agree < disagree < neutral.*levels =")
  expect_fault(with_item(c("1", "2", "5", "10", "20")), "level_order", "1 < 10 < 2")
  often <- c("jamais", "rarement", "parfois", "souvent", "assez")
  all_items <- data.frame(lapply(data.frame(codes), function(x) ordered(often[x])))
  expect_fault(all_items, "level_order", "X1, X2, X3 and X4")
  expect_taken(with_item(agreement, agreement))
  for (labels in list(1:5, LETTERS[1:5], c("elk", "dog", "cat", "bee", "ant"))) {
    expect_taken(with_item(labels))
  }
  expect_taken(data.frame(lapply(data.frame(codes), function(x) ordered(letters[x]))))
  expect_taken(data.frame(scores, unrelated = ordered(with_seed(1, sample(agreement, 300, TRUE)))))
})

test_that("a table on its side is recognised, and a wide one is not taken for it", {
  set.seed(8)
  genes <- matrix(rnorm(8000, rnorm(1000, 8, 2), 0.5), 1000, dimnames = list(paste0("g", 1:1000)))
  tables <- list(
    t(swiss), t(mtcars), t(iris[1:4]), t(attitude), t(data.frame(scores)), genes,
    t(scores) * c(1, 3, 10, 0.1) + c(-20, 0, 50, 1)
  )
  for (data in tables) expect_fault(data, "transposed", "t[(]data[)]")
  one_factor <- matrix(rnorm(600), 12) + 2 * rnorm(12)
  tables <- list(
    matrix(rnorm(800), 20, dimnames = list(state.name[1:20], paste0("item", 1:40))),
    matrix(stats::rpois(800, exp(3 + 0.6 * rnorm(20))), 20),
    t(genes[1:100, ]), USJudgeRatings[1:8, ], one_factor, gaussian_rows(5, decaying(40, 0.99))
  )
  for (data in tables) expect_taken(data)
})

test_that("no clean table is refused, whatever its size", {
  set.seed(9)
  for (set in 1:200) {
    size <- sample(c(2, 5, 12, 40), 1)
    x <- gaussian_rows(sample(c(5, 12, 30, 100, 600), 1), decaying(size, runif(1, -0.99, 0.99)))
    if (nrow(x) >= 30 && runif(1) < 0.3) x[sample(length(x), length(x) / 10)] <- NA
    expect_taken(x)
  }
  expect_taken(replace(matrix(rnorm(6000), 60), cbind(1:60, 1:60), NA))
})
