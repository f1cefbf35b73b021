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

test_that("one error shows what is not a number, and points to the reader's arguments", {
  lines <- function(sep) gsub(",", sep, paste0("h,m,a\n", rows))
  read <- function(..., as_factors) read.csv(text = paste0(...), stringsAsFactors = as_factors)
  for (as_factors in c(FALSE, TRUE)) {
    faults <- list(
      'h.m.a [(]"170;65;30", "182;80;41", "165;59;25"[)]' =
        read(lines(";"), as_factors = as_factors),
      'h.m.a [(]"170.t65.t30"' = read(lines("\t"), as_factors = as_factors),
      'h [(]"cm"[)], m [(]"kg"[)] and a [(]"years"[)]' =
        read("h,m,a\ncm,kg,years\n", rows, as_factors = as_factors),
      'Survey [(]"h"[)]' = read("Survey,,\nh,m,a\n", rows, as_factors = as_factors),
      'h [(]"Source: clinic"[)]' = read(lines(","), "\nSource: clinic,,", as_factors = as_factors),
      'h [(]"n/a"[)]' = read("h,m,a\nn/a,61,33\n", rows, as_factors = as_factors),
      'x [(]"0,125", "1,250"' =
        data.frame(a = 3:1, x = c("0,125", "1,250", "2"), stringsAsFactors = as_factors)
    )
    Map(expect_cause, faults, paste0(names(faults), ".*`sep`, `dec`, `skip`"))
  }
  expect_cause(read.csv(text = lines(";"), row.names = 1), "`sep`")
  expect_cause(read.csv(text = "Survey,,\nh,m,a\n1,2,3", check.names = FALSE), "`skip`")
  expect_cause(cbind(trees, x = as.character(1:31)), "x [(]numbers stored as text[)]")
  expect_cause(cbind(trees, day = Sys.Date() + 1:31), "day [(]Date[)]")
  expect_cause(cbind(trees, town = c("K\xf6ln", 1:30)), 'town [(]"K')
  expect_refused(learn_graph(read.csv(text = lines(";")), subject = "h"), "names", "h.m.a.*`sep`")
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
  expect_equal(with_seed(1, learn_graph(wide))$edges$log_odds, fit$edges$log_odds)
  expect_equal(predict(fit, wide[-1]), predict(fit, plain[-1]), ignore_attr = TRUE)
  skewed <- function(data) coef(fit_skew_normal(data[-3], covariates = ~Education, penalty = TRUE))
  expect_equal(skewed(wide), skewed(plain))
})

test_that("factors and row names that only look like a fault in the file are still taken", {
  set.seed(1)
  x <- data.frame(matrix(rnorm(120), 40))
  for (levels in list(c("5%", "10%"), c("[0;5)", "[5;10]"), c("0", "1+"))) {
    expect_silent(sample_of(cbind(x, g = factor(rep(levels, c(35, 5))))))
  }
  expect_silent(sample_of(data.frame(y = rexp(30), row.names = paste0("gi|", 1:30))))
})

test_that("a correlation matrix is recognised in the less tidy forms too", {
  R <- round(cor(swiss), 2)
  expect_cause(data.frame(ifelse(lower.tri(R, TRUE), format(R), "")), "correlation matrix")
  expect_cause((R * lower.tri(R))[-1, -6], "correlation matrix")
  expect_cause(ifelse(lower.tri(R), R, cor(swiss, method = "spearman")), "Make it symmetric")
})
