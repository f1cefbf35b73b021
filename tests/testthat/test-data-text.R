expect_cause <- function(data, pattern) {
  for (use in list(learn_graph, select_graph, fit_skew_normal)) {
    expect_refused(use(data), "data", pattern)
  }
}
rows <- "170,65,30\n182,80,41\n165,59,25\n175,77,52"

test_that("one triangle of a correlation matrix gets the error of the whole", {
  R <- round(cor(swiss), 2)
  tables <- list(
    R * lower.tri(R, TRUE), as.data.frame(R * upper.tri(R, TRUE)), replace(R, upper.tri(R), NA),
    data.frame(name = rownames(R), R * lower.tri(R, TRUE)), cov(swiss) * lower.tri(R, TRUE)
  )
  for (table in tables) expect_cause(table, "correlation matrix, not like measurements[.] Pass")
  expect_cause(replace(R, !lower.tri(R), NA), "ones on its diagonal")
  expect_s3_class(learn_graph(swiss[1:4, 1:4], iter = 1), "graph_posterior")
})

test_that("thousands separators are told from decimal commas, and the remedies work", {
  values <- c(950, 1234.5, 63594, 1200300)
  for (marks in list(c(",", "."), c(".", ","), c(" ", ","), c("'", "."))) {
    x <- format(values, big.mark = marks[1], decimal.mark = marks[2])
    error <- expect_refused(learn_graph(data.frame(a = 4:1, x)), "data", "thousands sep.* in: x")
    remedy <- regmatches(error$message, regexpr("as.numeric[^`]*", error$message))
    expect_equal(eval(str2lang(remedy)), values)
  }
  expect_cause(data.frame(a = 4:1, x = c("0,125", "1,250", "2,500", "3,125")), "decimal commas")
  expect_cause(data.frame(a = 4:1, x = paste0(1:4, "%")), "percent or currency signs in: x")
})

test_that("rows of units, titles and notes are named, with the way to read the file", {
  read <- function(..., options = NULL) do.call(read.csv, c(list(text = paste0(...)), options))
  for (options in list(NULL, list(stringsAsFactors = TRUE), list(check.names = FALSE))) {
    expect_cause(read("h,m,a\ncm,kg,years\n", rows, options = options), "units.*\"cm\".*\\[-1, ")
    expect_cause(read("Survey,,\nh,m,a\n", rows, options = options), "title.*`skip = 1`")
  }
  expect_cause(read("h,m,a\ncm,,\n", rows), "units")
  expect_cause(read("Survey,,\n,,\nh,m,a\n", rows), "`skip = 2`")
  expect_cause(read("h,m,a\n", rows, options = list(header = FALSE)), "`header = TRUE`[.]")
  expect_cause(read("h,m,a\n", rows, "\nSource: clinic,,"), "notes below.*`nrows = 4`")
  expect_cause(read("h,m,a\nn/a,61,33\n", rows), "\"n/a\".*na.strings")
})

test_that("a wrong separator is named, wherever the unsplit lines end up", {
  lines <- function(sep) gsub(",", sep, paste0("h,m,a\n", rows))
  expect_cause(read.csv(text = lines(";")), "semicolons.*sep = \";\"")
  expect_cause(read.csv(text = lines(";"), row.names = 1), "semicolons")
  expect_cause(read.csv(text = "h;m\n170;65,5\n182;80,1\n165;59,2"), "semicolons.*read.csv2")
  expect_cause(read.csv(text = lines("\t")), "tabs")
  expect_cause(read.csv(text = lines(" ")), "spaces.*sep = \"\"")
  expect_cause(read.csv2(text = lines(",")), "commas.*sep = \",\"")
})

test_that("integer64 columns are read from their bits, without package bit64", {
  # Two's complement, least byte first.
  as_bits <- function(values) {
    bytes <- sapply(values, function(value) {
      if (is.na(value)) c(rep(0, 7), 128) else floor(value / 256^(0:7)) %% 256
    })
    bits <- readBin(as.raw(bytes), "double", length(values), endian = "little")
    structure(bits, class = "integer64")
  }
  values <- c(0, 1, -1, 2^31, -2^31, 2^32 + 5, -7e15, NA)
  expect_identical(without_integer64(as_bits(values)), values)
  plain <- transform(swiss[1:4], Education = (Education - 20) * 1e10)
  wide <- list2DF(replace(as.list(plain), "Education", list(as_bits(plain$Education))))
  fit <- with_seed(1, learn_graph(plain))
  expect_equal(with_seed(1, learn_graph(wide))$log_odds, fit$log_odds)
  expect_equal(predict(fit, wide[-1]), predict(fit, plain[-1]), ignore_attr = TRUE)
  skewed <- function(data) coef(fit_skew_normal(data[-3], covariates = ~Education, penalty = TRUE))
  expect_equal(skewed(wide), skewed(plain))
})

test_that("factors and row names that only look like a fault in the file are still taken", {
  set.seed(1)
  x <- data.frame(matrix(rnorm(120), 40))
  for (levels in list(c("5%", "10%"), c("[0;5)", "[5;10]"), c("0", "1+"))) {
    expect_silent(read_data(cbind(x, g = factor(rep(levels, c(35, 5)))), margins = "auto"))
  }
  expect_silent(read_data(data.frame(y = rexp(30), row.names = paste0("gi|", 1:30))))
})

test_that("the cause is found in the less tidy forms too", {
  R <- round(cor(swiss), 2)
  expect_cause(data.frame(ifelse(lower.tri(R, TRUE), format(R), "")), "correlation matrix")
  expect_cause((R * lower.tri(R))[-1, -6], "correlation matrix")
  expect_cause(ifelse(lower.tri(R), R, cor(swiss, method = "spearman")), "Make it symmetric")
  expect_cause(data.frame(a = 1:3, x = format(c(NA, 1234, 5e5), big.mark = ",")), "thousands")
  expect_cause(data.frame(a = 1:2, x = c("1,23,456", "12,345")), "thousands")
  expect_cause(read.delim(text = "h,m\n170,65\n182,80\n165,59"), "wrong separator.*commas")
  expect_cause(read.csv(text = "h m\n170 65\n182 80\n165 59"), "wrong separator.*spaces")
  expect_cause(read.csv(text = "Survey\nh,m\n170,65\n182,80\n165,59"), "title.*`skip = 1`")
  expect_cause(read.csv(text = paste0("Survey,,\n2024,,\nh,m,a\n", rows)), "`skip = 2`")
  expect_cause(read.csv(text = paste0("h,m,a\ncm,kg,1\n", rows)), "units")
})
