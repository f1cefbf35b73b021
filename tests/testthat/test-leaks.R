# People share fits, so a fit holds what it models and nothing else of theirs.
holds <- function(object, text) length(grepRaw(text, serialize(object, NULL), fixed = TRUE)) > 0

is_plain_data <- function(x) {
  if (!is.atomic(x) && !typeof(x) %in% c("NULL", "list", "language", "pairlist", "symbol")) {
    return(FALSE)
  }
  all(vapply(c(if (is.recursive(x)) as.list(unclass(x)), attributes(x)), is_plain_data, NA))
}

# The code keeps its source, as it does at the console.
fits_in_a_frame <- eval(parse(keep.source = TRUE, text = "
  function(path) {
    secret <- 'a patient'
    settings <- list(name = secret, centre = 70)
    unit <- structure(10, made_by = secret ~ 1)
    tenth <- function(x) x / unit
    data <- structure(trees, note = secret, row.names = paste(secret, 1:31))
    attr(data$Girth, 'label') <- secret
    formula <- ~ tenth(Height - settings$centre) + sapply(Height, function(x) x^2)
    list(
      learn_graph(data, covariates = formula),
      learn_graph(data, covariates = formula, margins = 'rank', iter = 20, checkpoint = path),
      learn_graph(cbind(data, g = rep_len(1:2, 31)), covariates = formula, groups = 'g', iter = 20),
      fit_concentration(data, ~ Girth * Volume, covariates = formula),
      fit_skew_normal(data, ~ Girth * Volume, covariates = formula, penalty = TRUE),
      select_graph(data, 'skew_normal', start = ~ Girth * Volume, covariates = formula),
      select_graph(data, forced = ~ Girth * Volume, covariates = formula)
    )
  }
"))

test_that("no fit or checkpoint holds an environment, a source file or other data", {
  path <- withr::local_tempfile()
  fits <- hushed(fits_in_a_frame(path))
  for (fit in c(fits, list(file_bytes(path)))) {
    expect_false(holds(fit, "patient"))
    expect_true(is_plain_data(fit))
  }
  expect_false(is_plain_data(stats::lm(Girth ~ Height, trees)))
  line <- stats::lm(Volume ~ Height + I(Height^2), trees)
  new <- data.frame(Height = c(60, 90))
  for (fit in fits[c(1, 4, 7)]) {
    expect_equal(predict(unserialize(serialize(fit, NULL)), new, "Volume")[, 1], predict(line, new))
  }
})

test_that("other data that a term uses are not kept, so new rows are refused", {
  everyone <- data.frame(name = "a patient", Height = 1:200)
  centred <- function(x) x - mean(everyone$Height)
  lookup <- stats::setNames(everyone$Height, everyone$name)
  expected <- edge_probs(hushed(learn_graph(trees, covariates = ~Height)))
  for (formula in c(~ centred(Height), ~ everyone$Height[Height], ~ unname(lookup[Height]))) {
    fit <- hushed(learn_graph(trees, covariates = formula))
    expect_false(holds(fit, "patient"))
    expect_equal(edge_probs(fit), expected)
    expect_refused(predict(fit, trees), "argument", "Height.*does not keep")
  }
})

test_that("a stored fit loses its environments when it is continued", {
  stored <- readRDS(test_path("releases", "0.2.0", "objects.rds"))
  is_chain <- function(fit) inherits(fit, "graph_posterior") && fit$method == "mcmc"
  with_terms <- Filter(function(fit) is_chain(fit) && !is_plain_data(fit), stored)
  expect_gt(length(with_terms), 0)
  for (fit in with_terms) expect_true(is_plain_data(hushed(update(fit, iter = 2))))
})
